"""Who is in the trial: accrual, populations and baseline characteristics."""

import re
from datetime import date

import pandas as pd

from app.analysis.groups import Arms, ByArm, by_arm, count
from app.analysis.record import Record
from app.intake.trial_data import TrialData
from app.intake.values import comparable_value
from app.plans.plan import Plan
from app.plans.tables import Characteristic
from app.stats.descriptive import Summary, summarise

_MOST_DECIMALS = 4


class Accrual(Record):
    cumulative: list[tuple[date, int]]
    undated: int
    sites: dict[str, int]
    """Largest first."""


class Level(Record):
    name: str
    subjects: ByArm[int]


class BaselineRow(Record):
    label: str
    summary: ByArm[Summary] | None = None
    decimals: int = 0
    """As many as the data has."""
    levels: list[Level] = []
    missing: ByArm[int]


def accrual(plan: Plan, data: TrialData) -> Accrual:
    subjects = data.subjects[data.in_population(None)]
    daily = subjects["enrolled"].value_counts().sort_index().cumsum()
    sites = subjects["site"].fillna("Not recorded").value_counts() if plan.subjects.site else pd.Series()
    return Accrual(
        cumulative=list(zip(pd.DatetimeIndex(daily.index).date, daily.tolist(), strict=True)),
        undated=int(subjects["enrolled"].isna().sum()),
        sites={site: int(sites[site]) for site in sorted(sites.index, key=lambda site: (-sites[site], _natural(site)))},
    )


def baseline(plan: Plan, data: TrialData, arms: Arms) -> list[BaselineRow]:
    enrolled = data.in_population(None)
    arms = {name: flags[enrolled] for name, flags in arms.items()}
    return [_row(row, values[enrolled], arms) for row, values in zip(plan.baseline, data.baseline, strict=True)]


def _row(row: Characteristic, values: pd.Series, arms: Arms) -> BaselineRow:
    label, missing = row.label or row.column, count(values.isna(), arms)
    if row.type == "category":
        levels = [Level(name=name, subjects=count(flags, arms)) for name, flags in _levels(row, values).items()]
        return BaselineRow(label=label, levels=levels, missing=missing)
    present = values.dropna()
    decimals = next((n for n in range(_MOST_DECIMALS) if present.round(n).equals(present)), _MOST_DECIMALS)
    summary = by_arm(lambda flags: summarise(values[flags]), pd.Series(True, index=values.index), arms)
    return BaselineRow(label=label, summary=summary, decimals=decimals, missing=missing)


def _levels(row: Characteristic, values: pd.Series) -> dict[str, pd.Series]:
    """The plan's levels in its order, then any others. Codes that share a name are pooled."""
    names = {comparable_value(code): name for code, name in row.levels.items()}
    named = values.map({code: names.get(comparable_value(code), code) for code in values.dropna().unique()})
    ordered = dict.fromkeys([*names.values(), *sorted(named.dropna().unique(), key=_natural)])
    return {name: named == name for name in ordered}


def _natural(text: str) -> list[tuple[int, str]]:
    """Sorts site 9 before site 10."""
    parts = re.split(r"([0-9]+)", text)
    return [(len(part), part) if index % 2 else (0, part.casefold()) for index, part in enumerate(parts)]

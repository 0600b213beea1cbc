"""Who is in the trial: their baseline characteristics."""

import pandas as pd

from app.language.tables import Characteristic
from app.plans.plan import Plan
from app.record import Record
from app.stats.descriptive import Summary, summarise
from app.tables.groups import Arms, ByArm, by_arm, count, natural
from app.tables.trial_data import TrialData
from app.tables.values import comparable_value

_MOST_DECIMALS = 4


class CategoryCount(Record):
    name: str
    subjects: ByArm[int]


class BaselineRow(Record):
    label: str
    summary: ByArm[Summary] | None = None
    decimals: int = 0
    """As many as the data has."""
    levels: list[CategoryCount] = []
    missing: ByArm[int]


def baseline(plan: Plan, data: TrialData, arms: Arms) -> list[BaselineRow]:
    enrolled = data.in_population(None)
    arms = {name: flags[enrolled] for name, flags in arms.items()}
    return [_row(row, values[enrolled], arms) for row, values in zip(plan.baseline, data.baseline, strict=True)]


def baseline_values(plan: Plan, data: TrialData, subject: str) -> dict[str, str | float]:
    """Return one subject's baseline characteristics by their labels, leaving out those that are missing."""
    found = {}
    for row, values in zip(plan.baseline, data.baseline, strict=True):
        if pd.notna(value := values[subject]):
            found[row.label or row.column] = _name(row, value) if row.type == "category" else float(value)
    return found


def _row(row: Characteristic, values: pd.Series, arms: Arms) -> BaselineRow:
    if row.type == "number":
        return measured(row.label or row.column, values, arms)
    levels = [CategoryCount(name=name, subjects=count(flags, arms)) for name, flags in _levels(row, values).items()]
    return BaselineRow(label=row.label or row.column, levels=levels, missing=count(values.isna(), arms))


def measured(label: str, values: pd.Series, arms: Arms) -> BaselineRow:
    present = values.dropna()
    decimals = next((n for n in range(_MOST_DECIMALS) if present.round(n).equals(present)), _MOST_DECIMALS)
    summary = by_arm(lambda flags: summarise(values[flags]), pd.Series(True, index=values.index), arms)
    return BaselineRow(label=label, summary=summary, decimals=decimals, missing=count(values.isna(), arms))


def _levels(row: Characteristic, values: pd.Series) -> dict[str, pd.Series]:
    """Flag the subjects at each level of a category.

    The plan's levels come in its order, then any others. Codes that share a name are pooled.
    """
    named = named_levels(row, values)
    ordered = dict.fromkeys([*row.levels.values(), *sorted(named.dropna().unique(), key=natural)])
    return {name: named == name for name in ordered}


def named_levels(row: Characteristic, values: pd.Series) -> pd.Series:
    return values.map({code: _name(row, code) for code in values.dropna().unique()})


def _name(row: Characteristic, code: str) -> str:
    return next((name for each, name in row.levels.items() if comparable_value(each) == comparable_value(code)), code)

"""Disposition, deviations and exposure. The same code gives the pooled counts, from what the allow-list leaves."""

import pandas as pd

from app.analysis.groups import Arms, ByArm, count
from app.analysis.record import Record
from app.analysis.subjects import BaselineRow, Level, measured
from app.intake.trial_data import TrialData

_DAYS_ON_TREATMENT = "Days on treatment, so far"


class Disposition(Record):
    """Of all enrolled subjects. A count that the data, or the allow-list, does not give is None."""

    completed: ByArm[int] | None = None
    ongoing: ByArm[int] | None = None
    stopped: ByArm[int] | None = None
    reasons: list[Level] = []
    died: ByArm[int] | None = None


class Deviating(Record):
    name: str
    subjects: ByArm[int]
    major: ByArm[int]
    """Subjects with a major one."""
    deviations: ByArm[int]


class DeviationResults(Record):
    overall: Deviating
    categories: list[Deviating]


class ExposureResults(Record):
    at_risk: ByArm[int]
    rows: list[BaselineRow]


def disposition(data: TrialData, arms: Arms) -> Disposition:
    stopping, deaths, enrolled = data.conduct.stopping, data.conduct.deaths, data.in_population(None)
    died = None if deaths is None else count(enrolled & deaths["died"], arms)
    if stopping is None:
        return Disposition(died=died)
    stopped, completed = stopping["reason"].notna(), stopping.get("completed")
    over = stopped if deaths is None else stopped | deaths["died"]
    return Disposition(
        completed=None if completed is None else count(enrolled & completed, arms),
        ongoing=None if completed is None else count(enrolled & ~completed & ~over, arms),
        stopped=count(enrolled & stopped, arms),
        reasons=levels(stopping["reason"][enrolled], arms),
        died=died,
    )


def levels(values: pd.Series, arms: Arms) -> list[Level]:
    """How many of these subjects have each value, commonest first."""
    by_arms = {arm: values[flags.loc[values.index]].value_counts() for arm, flags in arms.items()}
    found = [
        Level(
            name=str(name),
            subjects=ByArm(arms={arm: int(each.get(name, 0)) for arm, each in by_arms.items()}, total=total),
        )
        for name, total in values.value_counts().items()
    ]
    return sorted(found, key=lambda level: (-level.subjects.total, level.name))


def deviations(data: TrialData, arms: Arms, *, only_open: bool = False) -> DeviationResults | None:
    rows = data.conduct.deviations
    if rows is None:
        return None
    flags = pd.DataFrame({"": data.in_population(None), **arms}).loc[rows["subject"]].set_axis(rows.index)
    rows = rows[flags[""] & (rows["is_open"] | (not only_open))]

    def counted(name: str, part: pd.DataFrame) -> Deviating:
        def among(chosen: pd.DataFrame) -> ByArm[int]:
            totals = flags.loc[chosen.index].sum()
            return ByArm(arms={arm: int(totals[arm]) for arm in arms}, total=len(chosen))

        subjects, major = (each.drop_duplicates("subject") for each in (part, part[part["major"]]))
        return Deviating(name=name, subjects=among(subjects), major=among(major), deviations=among(part))

    categories = [counted(str(name), part) for name, part in rows.groupby("category")]
    categories.sort(key=lambda each: (-each.subjects.total, each.name))
    return DeviationResults(overall=counted("Any deviation", rows), categories=categories)


def exposure(
    days: pd.Series | None, doses: dict[str, pd.Series], members: pd.Series, arms: Arms
) -> ExposureResults | None:
    columns = ({} if days is None else {_DAYS_ON_TREATMENT: days}) | doses
    if not columns:
        return None
    within = {arm: flags[members] for arm, flags in arms.items()}
    rows = [measured(label, values[members], within) for label, values in columns.items()]
    return ExposureResults(at_risk=count(members, arms), rows=rows)

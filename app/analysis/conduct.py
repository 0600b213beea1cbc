"""Disposition, deviations and exposure. The same code gives the pooled counts, from what the allow-list leaves."""

import numpy as np
import pandas as pd

from app.analysis.subjects import BaselineRow, CategoryCount, measured
from app.record import Record
from app.tables.groups import Arms, ByArm, count, count_at
from app.tables.trial_data import TrialData

DAYS_ON_TREATMENT = "Days on treatment, so far"


class Disposition(Record):
    """Of all enrolled subjects. A count that the data, or the allow-list, does not give is None."""

    completed: ByArm[int] | None = None
    ongoing: ByArm[int] | None = None
    stopped: ByArm[int] | None = None
    reasons: list[CategoryCount] = []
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


def fates(data: TrialData) -> dict[str, pd.Series]:
    """Flag the subjects of each count of a `Disposition` that the data can give, by the name of its field."""
    stopping, deaths = data.conduct.stopping, data.conduct.deaths
    found = {} if deaths is None else {"died": deaths["died"]}
    if stopping is not None:
        found["stopped"] = stopping["reason"].notna()
        if "completed" in stopping:
            over = found["stopped"] | found.get("died", False)
            found |= {"completed": stopping["completed"], "ongoing": ~stopping["completed"] & ~over}
    return found


def disposition(data: TrialData, arms: Arms) -> Disposition:
    stopping, enrolled = data.conduct.stopping, data.in_population(None)
    counts = {name: count(enrolled & flags, arms) for name, flags in fates(data).items()}
    return Disposition(**counts, reasons=[] if stopping is None else levels(stopping["reason"][enrolled], arms))


def levels(values: pd.Series, arms: Arms) -> list[CategoryCount]:
    """Count how many of these subjects have each value, commonest first."""
    codes, names = values.factorize()
    within = {arm: flags.reindex(values.index) for arm, flags in arms.items()}
    found = [
        CategoryCount(name=name, subjects=count_at(np.flatnonzero(codes == code), within))
        for code, name in enumerate(names)
    ]
    return sorted(found, key=lambda level: (-level.subjects.total, level.name))


def deviations(data: TrialData, arms: Arms) -> DeviationResults | None:
    rows = data.conduct.deviations
    if rows is None:
        return None
    places, major = data.subjects.index.get_indexer(pd.Index(rows["subject"])), rows["major"].to_numpy()
    counts = data.in_population(None).to_numpy()[places]
    codes, names = rows["category"].factorize()

    def counted(name: str, chosen: np.ndarray) -> Deviating:
        subjects, grave = (count_at(np.unique(places[each]), arms) for each in (chosen, chosen & major))
        return Deviating(name=name, subjects=subjects, major=grave, deviations=count_at(places[chosen], arms))

    categories = [counted(str(names[code]), counts & (codes == code)) for code in np.unique(codes[counts])]
    categories.sort(key=lambda each: (-each.subjects.total, each.name))
    return DeviationResults(overall=counted("Any deviation", counts), categories=categories)


def exposure(
    days: pd.Series | None, doses: dict[str, pd.Series], members: pd.Series, arms: Arms
) -> ExposureResults | None:
    columns = ({} if days is None else {DAYS_ON_TREATMENT: days}) | doses
    if not columns:
        return None
    within = {arm: flags[members] for arm, flags in arms.items()}
    rows = [measured(label, values[members], within) for label, values in columns.items()]
    return ExposureResults(at_risk=count(members, arms), rows=rows)

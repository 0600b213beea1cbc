"""Measurements at each visit, their changes from the baseline, their shifts and their outliers."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

from app.analysis.laboratory import Share, shifts_of
from app.analysis.supporting.displays import AtVisit, MeasureFound, OverVisits
from app.analysis.supporting.measurements import at_visits, judged_results, placed, results_by_measure, with_limits
from app.analysis.supporting.rows import Rows
from app.analysis.supporting.study import JudgedStudy
from app.document.numbers import plain
from app.plans.analyses.safety import Measured, Outlier, OverVisitsAnalysis
from app.plans.references import filled_in
from app.stats.descriptive import summarise
from app.stats.estimable import InvalidInput
from app.stats.shifts import mean_estimate
from app.tables.groups import ByArm, count, natural

T = TypeVar("T")

_MOST_VISITS, _MOST_DECIMALS = 60, 3
_FIGURES = {
    "value": ("", ""),
    "change": ("change ", ""),
    "percent-change": ("change ", "%"),
    "times-upper": ("", " times the upper limit"),
}


def over_visits(study: JudgedStudy, analysis: OverVisitsAnalysis) -> OverVisits:
    rows = Rows(study, analysis)
    timed = placed(rows, analysis)
    visits = _visits(rows, analysis, timed[timed["is_later"]])
    found = list(results_by_measure(rows, analysis, timed))
    return OverVisits(
        population=rows.described,
        sizes=count(rows.everyone, rows.arms),
        measures=[_measure(rows, each, results, visits) for each, results, _ in found],
        unplaced=sum(unplaced for _, _, unplaced in found),
    )


def _visits(rows: Rows, analysis: OverVisitsAnalysis, later: pd.DataFrame) -> list[str]:
    """List the visits to show: those that the plan lists, or else all, by the median of their days."""
    if listed := filled_in(rows.study.plan, analysis.table, analysis.visit).levels:
        return list(dict.fromkeys(listed.values()))
    days = later.groupby("visit")["order"].median()
    if len(days) > _MOST_VISITS:
        raise InvalidInput(analysis.visit.column, f"names {len(days):,} visits, so choose some with its `levels`")
    return sorted(days.index, key=lambda name: (days[name], natural(name)))


def _measure(rows: Rows, measure: Measured, results: pd.DataFrame, visits: list[str]) -> MeasureFound:
    later, values = dict(list(at_visits(results).groupby("visit"))), results["value"].dropna()
    first = results.drop_duplicates("subject")
    baseline = AtVisit(name="Baseline", values=_mapped(summarise, _by_arm(rows, first, "baseline")))
    limited = with_limits(results)
    return MeasureFound(
        label=measure.label,
        decimals=next((n for n in range(_MOST_DECIMALS) if values.round(n).equals(values)), _MOST_DECIMALS),
        visits=[baseline, *(_at_visit(rows, name, later[name]) for name in visits if name in later)],
        outliers=[_outliers(rows, rule, judged_results(results, rule)) for rule in measure.outliers],
        shifts=shifts_of(measure.label, limited, rows.everyone, rows.arms) if len(limited) else None,
        beyond_range=len(results) - len(values),
    )


def _by_arm(rows: Rows, subjects: pd.DataFrame, column: str) -> tuple[dict[str, np.ndarray], np.ndarray]:
    known = subjects[subjects[column].notna()]
    places, values = rows.members.get_indexer(pd.Index(known["subject"])), known[column].to_numpy(dtype=float)
    return {arm: np.sort(values[flags.to_numpy()[places]]) for arm, flags in rows.arms.items()}, np.sort(values)


def _mapped(measure: Callable[[np.ndarray], T], values: tuple[dict[str, np.ndarray], np.ndarray]) -> ByArm[T]:
    return ByArm(arms={arm: measure(each) for arm, each in values[0].items()}, total=measure(values[1]))


def _at_visit(rows: Rows, name: str, subjects: pd.DataFrame) -> AtVisit:
    changes = _by_arm(rows, subjects, "change")
    return AtVisit(
        name=name,
        values=_mapped(summarise, _by_arm(rows, subjects, "value")),
        changes=_mapped(summarise, changes),
        mean_changes=_mapped(mean_estimate, changes),
    )


def _outliers(rows: Rows, rule: Outlier, judged: pd.DataFrame) -> Share:
    subjects, of = (rows.subjects_among(each["subject"]) for each in (judged[judged["is_outlier"]], judged))
    return Share(name=rule.label or _in_words(rule), subjects=subjects, of=of)


def _in_words(rule: Outlier) -> str:
    limits = {"above": rule.above, "at least": rule.at_least, "below": rule.below, "at most": rule.at_most}
    before, after = _FIGURES[rule.of]
    text = " and ".join(f"{words} {plain(limit)}{after}" for words, limit in limits.items() if limit is not None)
    return (before + text).capitalize()

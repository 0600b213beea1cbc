"""The rows behind a display over visits: each result, placed against its subject's baseline."""

import operator
from collections.abc import Iterator

import numpy as np
import pandas as pd

from app.analysis.supporting.dates import dates_in
from app.analysis.supporting.rows import Rows
from app.plans.analyses.describing import as_number, as_text
from app.plans.analyses.safety import Measured, Outlier, OverVisitsAnalysis
from app.plans.references import filled_in
from app.stats.estimable import InvalidInput
from app.tables.groups import natural
from app.tables.values import comparable, comparable_value

_MOST_TESTS = 60
# Rounded, so that 3.3 over a limit of 1.1 is three times it and no more.
_PLACES = 10


def placed(rows: Rows, analysis: OverVisitsAnalysis) -> pd.DataFrame:
    """Return each row's `subject`, `visit` and `order` in time, and whether it `is_early` or `is_later`.

    An early row may be a baseline. One that is neither comes before the baseline, or `is_unplaced`.
    """
    study, found = rows.study, pd.DataFrame({"subject": rows.whose, "visit": rows.text(analysis.visit)})
    assert study.data.conduct.first_dose is not None
    days = pd.Series(np.nan, index=found.index)
    if analysis.date:
        dates = dates_in(study, analysis.table, analysis.date).earliest.loc[found.index]
        days = (dates - rows.spread(study.data.conduct.first_dose)).dt.days
    if analysis.baseline is None:
        return found.assign(order=days, is_early=days <= 0, is_later=days > 0, is_unplaced=days.isna())
    is_early = study.meets(analysis.baseline, analysis.table).loc[found.index]
    listed = dict.fromkeys(filled_in(study.plan, analysis.table, analysis.visit).levels.values())
    place = found["visit"].map({name: place for place, name in enumerate(listed)}).astype(float)
    # Without a date, a visit is later if the plan lists it after the subject's baseline, or else after the first one.
    start = rows.spread(place[is_early].groupby(found["subject"]).max().reindex(rows.members))
    start = start.fillna(place[is_early].min()).fillna(-1)
    is_later = ~is_early & (days >= 0).where(days.notna(), place > start).astype(bool)
    is_unplaced = ~is_early & days.isna() & place.isna()
    order = days if analysis.date else place
    return found.assign(order=order, is_early=is_early, is_later=is_later, is_unplaced=is_unplaced)


def measures_of(rows: Rows, analysis: OverVisitsAnalysis) -> list[Measured]:
    if analysis.measures or analysis.test is None:
        return list(analysis.measures) or [
            Measured(label=rows.study.label(as_text(analysis.value or ""), analysis.table))
        ]
    codes = sorted(rows.values(as_text(analysis.test)).dropna().unique(), key=natural)
    if len(codes) > _MOST_TESTS:
        raise InvalidInput(analysis.test, f"has {len(codes):,} tests, so choose at most {_MOST_TESTS} under `measures`")
    return [Measured.model_construct(label=code, code=code) for code in codes]


def results_by_measure(
    rows: Rows, analysis: OverVisitsAnalysis, timed: pd.DataFrame
) -> Iterator[tuple[Measured, pd.DataFrame, int]]:
    """Yield each measure with its results, and the number of others that cannot be placed in time.

    The results are those of the baseline, flagged by `is_baseline`, and all later ones. Beside the columns of `timed`,
    each has its `value`, its limits of normal and its subject's `baseline`, which is the mean of that day's results.
    One that lies beyond the assay's range has no value, and only a `bound`.
    """
    codes = comparable(rows.values(as_text(analysis.test))) if analysis.test else None
    columns = {name: _numbers(rows, name) for name in analysis.value_columns()}
    limits = {
        side: rows.values(as_number(name)) if name else np.nan
        for side, name in (("lower", analysis.lower), ("upper", analysis.upper))
    }
    timed = timed.assign(**limits)
    for measure in measures_of(rows, analysis):
        numbers = columns[measure.value or analysis.value or ""]
        chosen = numbers["bound"].notna()
        if codes is not None:
            chosen &= codes == comparable_value(measure.code or "")
        stated = {side: limit for side in limits if (limit := getattr(measure, side)) is not None}
        yield (
            measure,
            _from_baseline(timed[chosen].join(numbers[chosen]).assign(**stated)),
            int(timed["is_unplaced"][chosen].sum()),
        )


def _numbers(rows: Rows, column: str) -> pd.DataFrame:
    """Return each `value`, and its `bound`: the same, or a hair beyond the limit of a result such as >500."""
    return rows.study.read.results[rows.analysis.table, column].loc[rows.whose.index]


def _from_baseline(results: pd.DataFrame) -> pd.DataFrame:
    # Sorted, so that the order of a file's rows cannot change a mean's last digit.
    results = results.sort_values(["bound", "subject"])
    order = results["order"].fillna(-np.inf).where(results["is_early"])
    results["is_baseline"] = results["is_early"] & (order == order.groupby(results["subject"]).transform("max"))
    results = results[results["is_baseline"] | results["is_later"]]
    baseline = results["value"].where(results["is_baseline"]).groupby(results["subject"]).transform("mean")
    return results.assign(baseline=baseline)


def judged_results(results: pd.DataFrame, rule: Outlier) -> pd.DataFrame:
    """Return the results after the baseline that a rule for outliers can judge, each with whether it `is_outlier`."""
    later = results[~results["is_baseline"]]
    change = later["bound"] - later["baseline"]
    figure = {
        "value": later["bound"],
        "change": change,
        "percent-change": 100 * change / later["baseline"].abs().replace(0, np.nan),
        "times-upper": later["bound"] / later["upper"].where(later["upper"] > 0),
    }[rule.of].round(_PLACES)
    tests = {operator.gt: rule.above, operator.ge: rule.at_least, operator.lt: rule.below, operator.le: rule.at_most}
    passed = [test(figure, limit) for test, limit in tests.items() if limit is not None]
    return later.assign(is_outlier=np.logical_and.reduce(passed))[figure.notna()]


def with_limits(results: pd.DataFrame) -> pd.DataFrame:
    """Return the results that can shift, since they have a limit of normal. The `bound` stands as the value."""
    return results[results["lower"].notna() | results["upper"].notna()].assign(value=lambda each: each["bound"])


def at_visits(results: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each subject and later visit, with the mean `value` there and its `change` from baseline."""
    later = results[~results["is_baseline"] & results["value"].notna()]
    means = later.groupby(["visit", "subject"], as_index=False)[["value", "baseline"]].mean()
    return means.assign(change=(means["value"] - means["baseline"]).round(_PLACES))

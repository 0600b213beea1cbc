"""A score at four visits. At a look, many subjects have had only the early ones, and some have left."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.stats.repeated.compare import compare_repeated_measures
from app.stats.repeated.reml import StandardError
from benchmarks.type_one.monitored import Case, Look

_MONTHS = np.array([0.5, 1, 2, 3])
_ROOT = np.linalg.cholesky(0.75 ** np.abs(np.arange(5)[:, None] - np.arange(5)))


def _visits(subjects: int, tested: list[int], error: StandardError, random: np.random.Generator) -> Iterator[Look]:
    """Enrol for 12 months, and look at months 7, 11 and 15. Those with a bad score are likelier to leave after it."""
    treated, enrolled = random.random(subjects) < 0.5, random.uniform(0, 12, subjects)
    scores = random.normal(size=(subjects, 5)) @ _ROOT.T
    has_left = np.cumsum(random.random((subjects, 4)) < np.where(scores[:, :-1] > 0, 0.08, 0.02), axis=1) > 0
    for month in (7, 11, 15):
        values = np.where(has_left | (enrolled[:, None] + _MONTHS > month), np.nan, scores[:, 1:])
        found = compare_repeated_measures(
            values=values,
            treated=treated,
            baseline=scores[:, 0],
            better="lower",
            tested_visits=tested,
            standard_error=error,
        )
        yield Look(found.comparison.statistic)


CASES = [
    Case("Repeated measures, at the last visit, 300 subjects", partial(_visits, 300, [3], "model")),
    Case("Repeated measures, over the last two visits, 100 subjects", partial(_visits, 100, [2, 3], "model")),
    Case("Repeated measures, the same 100 with Kenward-Roger", partial(_visits, 100, [2, 3], "kenward-roger")),
]

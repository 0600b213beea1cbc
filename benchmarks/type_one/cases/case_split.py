"""A vaccine whose efficacy is just the null of 30%, in 3,000 subjects, with looks at 30, 60 and 90 cases."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.stats.comparison import SuperiorityMargin
from app.stats.event_rates import Exposure
from app.stats.exact.split_comparison import compare_case_split
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 3_000


def _trial(random: np.random.Generator, *, strata: int) -> Iterator[Look]:
    """Enrol for 12 months. Risk starts half a month after the dose, and the strata differ in risk and in allocation."""
    stratum = random.integers(strata, size=SUBJECTS)
    treated, start = random.random(SUBJECTS) < 0.5 + 0.1 * stratum, random.uniform(0, 12, SUBJECTS) + 0.5
    case = start + random.exponential(1 / (0.004 * (1 + stratum) * np.where(treated, 0.7, 1)))
    for cases in (30, 60, 90):
        cutoff = np.partition(case, cases - 1)[cases - 1]
        time, has_case = np.maximum(np.minimum(case, cutoff) - start, 0), case <= cutoff
        treatment, control = (
            [Exposure(has_case[own].sum(), time[own].sum()) for own in (arm & (stratum == s) for s in range(strata))]
            for arm in (treated, ~treated)
        )
        found = compare_case_split(treatment=treatment, control=control, margin=SuperiorityMargin(0.3))
        yield Look(found.statistic, cases)


CASES = [
    Case("Split of cases, against an efficacy of 30%", partial(_trial, strata=1)),
    Case("Split of cases, in three strata", partial(_trial, strata=3)),
]

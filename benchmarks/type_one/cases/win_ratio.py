"""A hierarchy of death, admissions and a score in 400 subjects, who enter over two years and share a proneness."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.stats.wins.compare import compare_hierarchy
from app.stats.wins.levels import Level
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 400
_WINDOW, _LOOKS = 6.0, (13, 22, 36)


def _trial(random: np.random.Generator, *, sites: int | None = None) -> Iterator[Look]:
    """Count admissions, and measure the score, over six months. Follow deaths until the look."""
    treated, entered = random.random(SUBJECTS) < 0.5, random.uniform(0, 24, SUBJECTS)
    site, proneness = random.integers(0, sites or 1, SUBJECTS), random.gamma(1.25, 0.8, SUBJECTS)
    death = random.exponential(60 / proneness)
    admissions = random.exponential(20 / proneness[:, None], (SUBJECTS, 12)).cumsum(axis=1)
    score = np.where(random.random(SUBJECTS) < 0.05, np.nan, random.normal(-4 * proneness, 16))
    for month in _LOOKS:
        followed, is_in = np.minimum(death, month - entered), entered < month
        counts = (admissions <= np.minimum(followed, _WINDOW)[:, None]).sum(axis=1)
        levels = [
            Level(followed[is_in], is_exact=(death == followed)[is_in]),
            Level(counts[is_in], "lower", is_exact=(followed >= _WINDOW)[is_in]),
            Level(np.where(followed >= _WINDOW, score, np.nan)[is_in], least_difference=5),
        ]
        result = compare_hierarchy(levels=levels, treated=treated[is_in], stratum=site[is_in] if sites else None)
        yield Look(result.comparison.statistic)


CASES = [
    Case("Win ratio", _trial, spends_the_lesser=True),
    Case("Win ratio, within 30 small strata", partial(_trial, sites=30), spends_the_lesser=True),
]

"""The levels of a hierarchy, and what it takes to win on each."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, flag_column
from app.stats.covariates import numeric_column
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.statistic import Better
from app.stats.wins.pairs import Ranges, count_pairs

MOST_LEVELS = 20

# In binary, 0.3 - 0.1 falls short of 0.2. A difference that is short by no more than rounding is enough.
_ENOUGH = 1 - 1e-9


@dataclass(frozen=True)
class Level:
    """One outcome of a hierarchy, with an entry for each subject. A value that is NaN ties with every other."""

    values: ArrayLike
    better: Better = "higher"
    is_exact: ArrayLike | None = None
    """Where this is false, the true value is at least the one given, as a censored time is."""
    least_difference: float = 0.0
    """The least by which two values must differ to decide a pair. Equal values never do."""


def ranges_of(levels: Sequence[Level]) -> Ranges:
    """Return each subject's range on each level, turned so that higher is better."""
    if not 1 <= len(levels) <= MOST_LEVELS:
        raise InvalidInput("levels", f"must number from 1 to {MOST_LEVELS}")
    low, high = zip(*(_range(level, np.size(levels[0].values)) for level in levels), strict=True)
    return Ranges(np.array(low), np.array(high))


def _range(level: Level, size: int) -> tuple[Floats, Floats]:
    if not (isfinite(level.least_difference) and level.least_difference >= 0):
        raise InvalidInput("least_difference", "must be 0 or more")
    values = numeric_column(level.values, "values", size)
    is_exact = True if level.is_exact is None else flag_column(level.is_exact, "is_exact", size=size)
    low, high = values, np.where(is_exact, values + _ENOUGH * level.least_difference, np.inf)
    if level.better == "lower":
        low, high = -high, -low
    return np.where(np.isnan(values), -np.inf, low), np.where(np.isnan(values), np.inf, high)


def share_of_ties(levels: Sequence[Level]) -> float | NotEstimable:
    """Return the share of all pairs of these subjects that no level decides. It needs no arms.

    >>> round(share_of_ties([Level([1, 2, 4, 9], least_difference=3)]), 3)
    0.333
    """
    ranges = ranges_of(levels)
    if ranges.size < 2:
        return NotEstimable("there are not two subjects to compare")
    return 1 - int(count_pairs(ranges, ranges).sum()) / (ranges.size * (ranges.size - 1))

"""Intervals for a location: a mean, a Hodges-Lehmann pseudomedian, and the shift between two arms."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from app.stats.columns import Floats, finite_column
from app.stats.comparison import EMPTY_ARM, Estimate, Interval, Margin, critical_z, null_value, two_sided_p
from app.stats.estimable import NotEstimable
from app.stats.rank_sum import hodges_lehmann_shift, rank_sum_z, ranked_sum
from app.stats.statistic import Better

_METHOD = "Wilcoxon rank-sum test (normal approximation); Hodges-Lehmann shift and the interval that inverts the test"
_NO_VALUES = NotEstimable("there are no values")
_TOO_FEW = NotEstimable("there are too few subjects for an interval at this level")


@dataclass(frozen=True)
class RankComparison:
    """The rank-sum test of two arms, and the shift between them.

    Positive z favours treatment. The shift is treatment minus control.
    """

    z: float | NotEstimable
    p: float | NotEstimable
    shift: Estimate
    method: str = _METHOD


def compare_ranks(
    *, treatment: ArrayLike, control: ArrayLike, better: Better, margin: Margin = 0.0, alpha: float = 0.025
) -> RankComparison:
    """Compare two arms by the Wilcoxon rank-sum test, and estimate the Hodges-Lehmann shift between them.

    A margin is tested by crediting it to every treated subject.

    >>> result = compare_ranks(treatment=[12, 15, 19, 22, 30, 34], control=[5, 8, 11, 14, 20], better="higher")
    >>> round(result.p, 3), result.shift.value, tuple(result.shift.interval)
    (0.055, 10.0, (-1.0, 23.0))
    """
    critical = critical_z(alpha)
    treated, untreated = finite_column(treatment, "treatment"), finite_column(control, "control")
    pairs, n = treated.size * untreated.size, treated.size + untreated.size
    if pairs == 0:
        return RankComparison(EMPTY_ARM, EMPTY_ARM, Estimate(EMPTY_ARM, EMPTY_ARM))
    null = null_value(measure="mean-difference", better=better, margin=margin)
    # Rounding keeps the ties that the margin makes, such as 7.5 - 0.3 with 7.2.
    tested = ((treated - null).round(10), untreated.round(10)) if margin else (treated, untreated)
    z = rank_sum_z(treatment=tested[0], control=tested[1], better=better)
    # Once one arm is shifted, ties remain only within the arms.
    variance = pairs / 12 * (n + 1 - (_ties(treated) + _ties(untreated)) / (n * (n - 1)))
    rows, columns = sorted((np.sort(treated), np.sort(-untreated)), key=len)
    interval = _between_ranks(lambda rank: ranked_sum(rows, columns, rank), pairs, critical * sqrt(variance))
    shift = Estimate(hodges_lehmann_shift(treatment=treated, control=untreated), interval)
    return RankComparison(z, z if isinstance(z, NotEstimable) else two_sided_p(z), shift)


def pseudomedian(values: ArrayLike, *, alpha: float = 0.025) -> Estimate:
    """Return the median of the averages of all pairs, with the interval that inverts the signed-rank test."""
    critical = critical_z(alpha)
    halves = np.sort(finite_column(values, "values")) / 2
    pairs = halves.size * (halves.size + 1) // 2
    if pairs == 0:
        return Estimate(_NO_VALUES, _NO_VALUES)

    def average(rank: int) -> float:
        return ranked_sum(halves, halves, rank, first=np.arange(halves.size))

    variance = pairs * (2 * halves.size + 1) / 12 - _ties(halves) / 48
    middle = (average((pairs - 1) // 2) + average(pairs // 2)) / 2
    return Estimate(middle, _between_ranks(average, pairs, critical * sqrt(variance)))


def mean_estimate(values: ArrayLike, *, alpha: float = 0.025) -> Estimate:
    """Estimate a mean, with the t interval."""
    critical_z(alpha)
    column = finite_column(values, "values")
    if column.size == 0:
        return Estimate(_NO_VALUES, _NO_VALUES)
    mean = float(column.mean())
    if np.ptp(column) == 0:
        return Estimate(mean, NotEstimable("the values do not vary, so the standard error is zero"))
    reach = -float(stdtrit(column.size - 1, alpha) * column.std(ddof=1)) / sqrt(column.size)
    return Estimate(mean, Interval(mean - reach, mean + reach))


def _between_ranks(ranked: Callable[[int], float], count: int, reach: float) -> Interval | NotEstimable:
    """Return the values that the continuity-corrected test does not reject.

    `reach` is its critical distance in ranks.
    """
    outside = ceil(count / 2 - 0.5 - reach) - 1
    return Interval(ranked(outside), ranked(count - 1 - outside)) if outside >= 0 else _TOO_FEW


def _ties(values: Floats) -> float:
    tied = np.unique(values, return_counts=True)[1].astype(float)
    return float(np.sum(tied**3 - tied))

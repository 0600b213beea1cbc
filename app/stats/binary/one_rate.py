"""One rate: its intervals, and the score test against a fixed rate."""

from math import sqrt

from scipy.special import betainccinv, betaincinv

from app.stats.binary.counts import Counts
from app.stats.comparison import Interval, critical_z, make_statistic
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.statistic import Better, Statistic

_NO_SUBJECTS = NotEstimable("there are no subjects")


def clopper_pearson_interval(counts: Counts, *, alpha: float = 0.025) -> Interval | NotEstimable:
    """Return the exact interval for a rate, which leaves at most `alpha` in each tail."""
    critical_z(alpha)
    if counts.n == 0:
        return _NO_SUBJECTS
    lower = betaincinv(counts.events, counts.non_events + 1, alpha) if counts.events else 0.0
    upper = betainccinv(counts.events + 1, counts.non_events, alpha) if counts.non_events else 1.0
    return Interval(float(lower), float(upper))


def wilson_interval(counts: Counts, *, alpha: float = 0.025) -> Interval | NotEstimable:
    """Return the interval for a rate that inverts the score test, with no continuity correction."""
    z = critical_z(alpha)
    if counts.n == 0:
        return _NO_SUBJECTS
    return wilson_limits(counts.rate, counts.n, z)


def wilson_limits(rate: float, n: float, z: float) -> Interval:
    """Return Wilson's limits for a rate, at the critical value `z`.

    `n` need not be whole.
    """
    centre, reach = n * rate + z**2 / 2, z * sqrt(n * rate * (1 - rate) + z**2 / 4)
    lower = (centre - reach) / (n + z**2) if rate > 0 else 0.0
    upper = (centre + reach) / (n + z**2) if rate < 1 else 1.0
    return Interval(lower, upper)


def wald_interval(counts: Counts, *, alpha: float = 0.025) -> Interval | NotEstimable:
    """Return the normal-approximation interval for a rate.

    It is not truncated to [0, 1], so that its width is the one a plan's precision rule refers to.
    """
    z = critical_z(alpha)
    if counts.n == 0:
        return _NO_SUBJECTS
    if counts.variance == 0:
        return NotEstimable("no subject has the event or every subject has it, so the standard error is zero")
    return Interval(counts.rate - z * sqrt(counts.variance), counts.rate + z * sqrt(counts.variance))


def one_rate_statistic(counts: Counts, *, null_rate: float, better: Better) -> Statistic | NotEstimable:
    """Test a rate against a fixed one, by the score test.

    `estimate` is the observed rate, `null` the null rate, and the standard error is at the null.
    """
    if not 0 < null_rate < 1:
        raise InvalidInput("null_rate", "must lie strictly between 0 and 1")
    if counts.n == 0:
        return _NO_SUBJECTS
    standard_error = sqrt(null_rate * (1 - null_rate)) / sqrt(counts.n)
    return make_statistic(
        estimate=counts.rate, standard_error=standard_error, null=null_rate, measure="difference", better=better
    )

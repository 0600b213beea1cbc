"""The signal of a design that compares two negative binomial rates, as planned and from blinded data."""

from math import isfinite, log, sqrt

from app.stats.comparison import Margin, benefit_sign, null_value
from app.stats.estimable import InvalidInput
from app.stats.sizing.signal import Signal, arm_shares, check_positive
from app.stats.statistic import Better


def counts_signal(
    *,
    rate_ratio: float,
    control_rate: float,
    dispersion: float,
    follow_up: float,
    better: Better,
    margin: Margin = 0.0,
    allocation_ratio: float = 1.0,
) -> Signal:
    """Return the signal of a design that compares two rates of events. Its sizes are numbers of subjects.

    An arm with a share r of the subjects adds (1 / (rate * follow_up) + dispersion) / r to n times the variance of
    the log rate ratio. The Wald test estimates that same variance, so it serves under the null too. Every subject
    is taken to be followed for `follow_up`; times that vary around it give somewhat less power.

    References: Keene, Jones, Lane and Anderson (2007), Pharmaceutical Statistics 6, 89-97; the second of the
    variances of Zhu and Lakkis (2014), Statistics in Medicine 33, 376-387.

    >>> signal = counts_signal(rate_ratio=0.75, control_rate=1.2, dispersion=0.6, follow_up=1, better="lower")
    >>> round(signal.size(power=0.9), 1)
    798.4
    """
    for field, value in (("rate_ratio", rate_ratio), ("control_rate", control_rate), ("follow_up", follow_up)):
        check_positive(value, field)
    if not (isfinite(dispersion) and dispersion >= 0):
        raise InvalidInput("dispersion", "must be 0 or more")
    gap = log(rate_ratio) - null_value(measure="rate-ratio", better=better, margin=margin)
    arms = zip((rate_ratio * control_rate, control_rate), arm_shares(allocation_ratio), strict=True)
    sd = sqrt(sum((1 / (rate * follow_up) + dispersion) / share for rate, share in arms))
    return Signal(benefit_sign(better) * gap, sd, sd)


def blinded_counts_signal(
    *,
    pooled_rate: float,
    dispersion: float,
    rate_ratio: float,
    follow_up: float,
    better: Better,
    margin: Margin = 0.0,
    allocation_ratio: float = 1.0,
) -> Signal:
    """Return the design's signal with its `rate_ratio` kept and its rates moved to average to the pooled rate.

    With a share r on treatment, the control rate is pooled_rate / (r * rate_ratio + 1 - r). The pooled dispersion is
    used as it is. Any real difference between the arms adds a little to it, which errs toward a larger trial.

    Reference: Friede and Schmidli (2010), Methods of Information in Medicine 49, 618-624.

    >>> signal = blinded_counts_signal(pooled_rate=0.84, dispersion=0.7, rate_ratio=0.75, follow_up=1, better="lower")
    >>> round(signal.size(power=0.9), 1)
    972.7
    """
    check_positive(pooled_rate, "pooled_rate")
    check_positive(rate_ratio, "rate_ratio")
    treated, untreated = arm_shares(allocation_ratio)
    return counts_signal(
        rate_ratio=rate_ratio,
        control_rate=pooled_rate / (treated * rate_ratio + untreated),
        dispersion=dispersion,
        follow_up=follow_up,
        better=better,
        margin=margin,
        allocation_ratio=allocation_ratio,
    )

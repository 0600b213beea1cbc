"""Events for each unit of exposure, taken to be Poisson: one rate, and two compared."""

from dataclasses import dataclass
from math import hypot, isfinite
from typing import Literal

from scipy.special import gammainccinv, gammaincinv

from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import clopper_pearson_interval, wilson_interval
from app.stats.comparison import Estimate, Interval, critical_z
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.significance import Significance, chi_square_test

RateMethod = Literal["exact", "score"]

_NO_EXPOSURE = NotEstimable("there is no time at risk")
_NO_EVENTS = NotEstimable("neither arm has an event")


@dataclass(frozen=True)
class Exposure:
    """The events counted over a total time at risk."""

    events: int
    time: float

    def __post_init__(self) -> None:
        if not isfinite(self.events) or self.events < 0 or self.events != int(self.events):
            raise InvalidInput("events", "must be a whole number, 0 or more")
        if not isfinite(self.time) or self.time < 0:
            raise InvalidInput("time", "must be 0 or more")
        object.__setattr__(self, "events", int(self.events))
        object.__setattr__(self, "time", float(self.time))


@dataclass(frozen=True)
class RateComparison:
    ratio: Estimate
    difference: Estimate
    test: Significance | NotEstimable
    method: str


def event_rate(exposure: Exposure, *, method: RateMethod = "exact", per: float = 1.0, alpha: float = 0.025) -> Estimate:
    """Events for each `per` units of time. The exact interval is Garwood's."""
    _check(per, alpha)
    if exposure.time == 0:
        return Estimate(_NO_EXPOSURE, _NO_EXPOSURE)
    return Estimate(*_rate(exposure, method, per, alpha))


def compare_event_rates(
    *, treatment: Exposure, control: Exposure, method: RateMethod = "exact", per: float = 1.0, alpha: float = 0.025
) -> RateComparison:
    """Given the total of events, the treatment's share is binomial; the ratio and the test follow from that."""
    _check(per, alpha)
    name = f"Poisson rates; {method} test and interval for the ratio; the arms' limits combined for the difference"
    if treatment.time == 0 or control.time == 0:
        absent = Estimate(_NO_EXPOSURE, _NO_EXPOSURE)
        return RateComparison(absent, absent, _NO_EXPOSURE, name)
    (first, around_first), (second, around_second) = (_rate(arm, method, per, alpha) for arm in (treatment, control))
    below = hypot(first - around_first.lower, around_second.upper - second)
    above = hypot(around_first.upper - first, second - around_second.lower)
    difference = Estimate(first - second, Interval(first - second - below, first - second + above))
    return RateComparison(
        _ratio(treatment, control, method, alpha), difference, _test(treatment, control, method), name
    )


def _rate(exposure: Exposure, method: RateMethod, per: float, alpha: float) -> tuple[float, Interval]:
    events, time = exposure.events, exposure.time / per
    if method == "exact":
        lower, upper = gammaincinv(max(events, 1), alpha), gammainccinv(events + 1, alpha)
    else:
        from statsmodels.stats.rates import confint_poisson  # slow to load

        lower, upper = confint_poisson(events, 1.0, method="score", alpha=2 * alpha)
    return events / time, Interval(float(lower) / time if events else 0.0, float(upper) / time)


def _ratio(treatment: Exposure, control: Exposure, method: RateMethod, alpha: float) -> Estimate:
    share = Counts(treatment.events, treatment.events + control.events)
    limits = (clopper_pearson_interval if method == "exact" else wilson_interval)(share, alpha=alpha)
    if isinstance(limits, NotEstimable) or control.events == 0:
        why = NotEstimable("the control arm has no events") if treatment.events else _NO_EVENTS
        return Estimate(why, why)
    value, lower, upper = (part / (1 - part) * control.time / treatment.time for part in (share.rate, *limits))
    return Estimate(value, Interval(lower, upper))


def _test(treatment: Exposure, control: Exposure, method: RateMethod) -> Significance | NotEstimable:
    from scipy.stats import binomtest  # slow to load

    events, share = treatment.events + control.events, treatment.time / (treatment.time + control.time)
    if events == 0:
        return _NO_EVENTS
    if method == "exact":
        return Significance("Exact conditional test", float(binomtest(treatment.events, events, share).pvalue))
    return chi_square_test("Score test", (treatment.events - events * share) ** 2 / (events * share * (1 - share)), 1)


def _check(per: float, alpha: float) -> None:
    critical_z(alpha)
    if not (isfinite(per) and per > 0):
        raise InvalidInput("per", "must be more than 0")

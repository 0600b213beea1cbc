"""The exact test of efficacy from the split of cases, within strata, as a z for the sequential core.

Given each stratum's cases, the treated arm's total is a sum of binomials that depends on the rate ratio alone. The
working scale is minus the log of that ratio, so that it rises with efficacy.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from math import exp, log, log1p, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtri_exp

from app.stats.columns import Floats
from app.stats.comparison import (
    Comparison,
    Estimate,
    Interval,
    Margin,
    critical_z,
    natural_scale,
    no_comparison,
    null_value,
)
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.binomial import binomial_chances
from app.stats.exact.case_split import NO_CASES, NO_CONTROL_CASES, NO_TIME
from app.stats.roots import increasing_root
from app.stats.statistic import Statistic

_NO_SHARED_TIME = NotEstimable("no stratum has time at risk in both arms")
_METHOD = "The split of cases given their total{}, by the exact test and interval; z is the normal deviate of its p"
_FURTHEST = 600.0


def exact_z(log_so_few: ArrayLike, log_so_many: ArrayLike) -> Floats:
    """Return the normal deviate of the smaller exact tail, or 0 if neither is below a half.

    Each tail includes the count seen. So neither a bound for efficacy nor one for harm is crossed more often than
    its nominal p says, and z is finite even when one arm has every case.
    """
    few, many = (ndtri_exp(np.minimum(each, log(0.5))) for each in (log_so_few, log_so_many))
    return np.asarray(many - few)


def compare_case_split(
    *, treatment: Sequence[Exposure], control: Sequence[Exposure], margin: Margin = 0.0, alpha: float = 0.025
) -> Comparison:
    """Compare the arms' cases, given as one `Exposure` for each stratum. The effect is efficacy, 1 - rate ratio.

    The estimate maximises the conditional likelihood, and with one stratum the interval is Clopper and Pearson's.
    The statistic's standard error is that at the null, and its estimate is the one that z then implies.

    >>> found = compare_case_split(treatment=[Exposure(8, 2214)], control=[Exposure(162, 2222)])
    >>> [round(each, 3) for each in (found.estimate.value, *found.estimate.interval)]
    [0.95, 0.9, 0.979]
    """
    critical_z(alpha)
    null = null_value(measure="efficacy", better="higher", margin=margin)
    method = _METHOD.format(" in each stratum" if len(treatment) > 1 else "")
    pairs = list(zip(treatment, control, strict=True))
    timed = [(one, other) for one, other in pairs if one.time and other.time]
    lost = sum(one.events + other.events for one, other in pairs if not (one.time and other.time))
    notes = (f"Cases left out, in strata where an arm has no time at risk: {lost:,}.",) if lost and timed else ()
    if not (strata := [(one, other) for one, other in timed if one.events + other.events]):
        is_apart = all(any(each.time for each in arm) for arm in (treatment, control))
        return no_comparison(NO_CASES if timed else _NO_SHARED_TIME if is_apart else NO_TIME, method, notes)
    total = _TreatedTotal(strata)
    z, error = float(exact_z(*total.log_tails(null))), 1 / sqrt(total.variance(null))
    statistic = Statistic(z, null + z * error, error, null, "efficacy", "higher")
    return Comparison(statistic, total.efficacy(alpha), method, notes)


class _TreatedTotal:
    """The distribution of the treated arm's cases, at any effect on the working scale."""

    def __init__(self, strata: Sequence[tuple[Exposure, Exposure]]) -> None:
        self._seen = sum(one.events for one, _ in strata)
        self._cases = np.array([one.events + other.events for one, other in strata])
        self._log_times = np.array([log(one.time / other.time) for one, other in strata])
        self._all = int(self._cases.sum())
        # The strata are convolved once, where the count seen is likely. Tails far from there then do not underflow.
        self._centre = self._effect_with_mean(min(max(self._seen, 0.5), self._all - 0.5))
        chances = map(binomial_chances, self._cases.tolist(), expit(self._log_times - self._centre))
        with np.errstate(divide="ignore"):
            self._log_chances = np.log(reduce(np.convolve, chances))

    def mean(self, effect: float) -> float:
        return float(self._cases @ expit(self._log_times - effect))

    def variance(self, effect: float) -> float:
        return float(self._cases @ (expit(self._log_times - effect) * expit(effect - self._log_times)))

    def log_tails(self, effect: float) -> tuple[float, float]:
        """Return the log chances of at most, and of at least, the count seen."""
        scale = np.logaddexp(0, self._log_times - self._centre) - np.logaddexp(0, self._log_times - effect)
        chances = self._log_chances + np.arange(self._all + 1) * (self._centre - effect) + self._cases @ scale
        is_low, here = self._seen < self.mean(effect), chances[self._seen]
        beyond = np.logaddexp.reduce(chances[: self._seen] if is_low else chances[self._seen + 1 :])
        outer, inner = float(np.logaddexp(beyond, here)), log1p(-exp(beyond))
        return (outer, inner) if is_low else (inner, outer)

    def efficacy(self, alpha: float) -> Estimate:
        if self._seen == self._all:
            return Estimate(NO_CONTROL_CASES, NO_CONTROL_CASES)
        lower = natural_scale(_root(lambda effect: self.log_tails(effect)[0] - log(alpha), self._centre), "efficacy")
        if not self._seen:
            return Estimate(1.0, Interval(lower, 1.0))
        upper = natural_scale(_root(lambda effect: log(alpha) - self.log_tails(effect)[1], self._centre), "efficacy")
        return Estimate(natural_scale(self._centre, "efficacy"), Interval(lower, upper))

    def _effect_with_mean(self, mean: float) -> float:
        return _root(lambda effect: mean - self.mean(effect), 0.0)


def _root(function: Callable[[float], float], guess: float) -> float:
    return increasing_root(function, guess=guess, step=0.5, low=-_FURTHEST, high=_FURTHEST, tolerance=1e-12)

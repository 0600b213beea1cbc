"""One group's Kaplan-Meier curve as one number: the area under it, or its height at a fixed time."""

from dataclasses import dataclass
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.survival.kaplan_meier import KaplanMeier, kaplan_meier
from app.stats.survival.risk_sets import follow_up

NOT_FOLLOWED = NotEstimable("no subject has been followed for this long")


@dataclass(frozen=True)
class CurveSummary:
    """A summary of one survival curve, with its standard error."""

    value: float
    standard_error: float


def restricted_mean(*, time: ArrayLike, event: ArrayLike, horizon: float) -> CurveSummary | NotEstimable:
    """Estimate the mean time free of the event up to `horizon`, which is the area under the Kaplan-Meier curve.

    The variance is the sum over event times of A^2 d / (Y (Y - d)), where Y are at risk, d have the event, and A is
    the area from that time to the horizon. A horizon after the last follow-up is not estimable.

    Reference: Klein and Moeschberger (2003), Survival Analysis, section 4.5.

    >>> mean = restricted_mean(time=[3, 5, 8, 9, 12, 15, 20], event=[1, 1, 0, 1, 1, 0, 1], horizon=15)
    >>> round(mean.value, 3), round(mean.standard_error, 3)
    (10.25, 1.75)
    """
    check_horizon(horizon)
    curve = kaplan_meier(time=time, event=event)
    if curve.times.size == 0 or horizon > curve.times[-1]:
        return NOT_FOLLOWED
    # Time is in units of the horizon, so that no square can overflow.
    steps = np.minimum(curve.times, horizon) / horizon
    area_after = np.cumsum((curve.survival * np.diff(steps, append=1.0))[::-1])[::-1]
    variance = float(area_after**2 @ _greenwood_terms(curve))
    return CurveSummary(horizon * float(steps[0] + area_after[0]), horizon * sqrt(variance))


def survival_at(*, time: ArrayLike, event: ArrayLike, horizon: float) -> CurveSummary | NotEstimable:
    """Estimate the chance of being free of the event at `horizon`, counting the events at that time.

    The variance is Greenwood's: S^2 times the sum over event times so far of d / (Y (Y - d)).
    """
    check_horizon(horizon)
    curve = kaplan_meier(time=time, event=event)
    survival = curve.at([horizon])[0].value
    if isinstance(survival, NotEstimable):
        return survival
    return CurveSummary(survival, survival * sqrt(_greenwood_terms(curve)[curve.times <= horizon].sum()))


def restricted_sd(*, time: ArrayLike, event: ArrayLike, horizon: float) -> float:
    """Estimate the standard deviation of a subject's time free of the event, up to `horizon`, had none been censored.

    >>> round(restricted_sd(time=[2, 4, 9, 12], event=[1, 1, 1, 0], horizon=6), 3)
    1.658
    """
    check_horizon(horizon)
    curve = kaplan_meier(time=time, event=event)
    times, chances = np.append(np.minimum(curve.times / horizon, 1), 1), -np.diff(curve.survival, prepend=1, append=0)
    return horizon * sqrt(float(chances @ (times - chances @ times) ** 2))


def pseudo_values(*, time: ArrayLike, event: ArrayLike, horizon: float, of_area: bool) -> Floats:
    """Return each subject's pseudo-value of the curve's height at `horizon`, or of the area up to it.

    It is the estimate plus n times the subject's influence on it, which is the infinitesimal jackknife. Without
    censoring it is the subject's own outcome. The variance of their mean is Greenwood's.

    Reference: Andersen and Pohar Perme (2010), Statistical Methods in Medical Research 19, 71-99.

    >>> pseudo_values(time=[2, 4, 9, 12], event=[1, 1, 1, 0], horizon=6, of_area=True).round(3).tolist()
    [2.0, 4.0, 6.0, 6.0]
    """
    check_horizon(horizon)
    (times, events), curve = follow_up(time, event), kaplan_meier(time=time, event=event)
    if of_area:
        steps = np.minimum(curve.times, horizon)
        affected = np.cumsum((curve.survival * np.diff(steps, append=horizon))[::-1])[::-1]
        estimate = steps[0] + affected[0]
    else:
        estimate = curve.survival[curve.times <= horizon].min(initial=1.0)
        affected = estimate * (curve.times <= horizon)
    pull, own = affected / np.maximum(curve.at_risk - curve.events, 1), np.searchsorted(curve.times, times)
    influence = np.cumsum(pull * curve.events / curve.at_risk)[own] - events * pull[own]
    return np.asarray(estimate + times.size * influence)


def followed_to(*, time: ArrayLike, event: ArrayLike, horizon: float) -> float:
    """Estimate how many subjects have been followed long enough to reach `horizon`, with the event or without.

    It is the number at risk there, over the share still free of the event. With no censoring before it, that is all.

    >>> followed_to(time=[2, 4, 9, 12], event=[1, 0, 1, 0], horizon=6)
    2.6666666666666665
    """
    curve = kaplan_meier(time=time, event=event)
    before = curve.times < horizon
    if not curve.censored[before].any():
        return float(curve.at_risk.max(initial=0))
    at_risk = curve.number_at_risk([horizon])[0]
    return at_risk / float(curve.survival[before][-1]) if at_risk else 0.0


def check_horizon(horizon: float) -> None:
    """Refuse a horizon that is not a positive number."""
    if not (isfinite(horizon) and horizon > 0):
        raise InvalidInput("horizon", "must be more than 0")


def _greenwood_terms(curve: KaplanMeier) -> Floats:
    # Where all at risk have the event the curve falls to 0, and so does whatever multiplies the term.
    return np.asarray(curve.events / curve.at_risk / np.maximum(curve.at_risk - curve.events, 1))

"""One group's Kaplan-Meier curve as one number: the area under it, or its height at a fixed time."""

from dataclasses import dataclass
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.survival.kaplan_meier import KaplanMeier, kaplan_meier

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


def check_horizon(horizon: float) -> None:
    """Refuse a horizon that is not a positive number."""
    if not (isfinite(horizon) and horizon > 0):
        raise InvalidInput("horizon", "must be more than 0")


def _greenwood_terms(curve: KaplanMeier) -> Floats:
    # Where all at risk have the event the curve falls to 0, and so does whatever multiplies the term.
    return np.asarray(curve.events / curve.at_risk / np.maximum(curve.at_risk - curve.events, 1))

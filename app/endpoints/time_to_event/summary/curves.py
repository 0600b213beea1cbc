"""Kaplan-Meier curves by arm, thinned to what a figure can show."""

from collections.abc import Mapping
from math import hypot, sqrt

import numpy as np
import pandas as pd

from app.endpoints.base.curves import landmark_of, round_times, thinned_curve
from app.endpoints.base.results import Curve, Curves
from app.stats.comparison import Estimate, wald_estimate
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import KaplanMeier, kaplan_meier


def kaplan_meier_curves(groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
    """Estimate each group's Kaplan-Meier curve, and its difference from control while enough are followed.

    Each group has `time` and `value`. Return None if there is no follow-up.
    """
    fits = {arm: kaplan_meier(time=rows["time"], event=rows["value"]) for arm, rows in groups.items() if len(rows)}
    longest = max((float(fit.times[-1]) for fit in fits.values()), default=0.0)
    if longest == 0:
        return None
    times = round_times(longest)
    arms = {arm: _curve(fit, times, longest) for arm, fit in fits.items()}
    if control not in fits or (landmark := landmark_of(times, arms)) is None:
        return Curves(times=times, arms=arms)
    differences = {arm: _difference(fit, fits[control], landmark) for arm, fit in fits.items() if arm != control}
    return Curves(times=times, arms=arms, landmark=landmark, differences=differences)


def _curve(fit: KaplanMeier, times: list[float], longest: float) -> Curve:
    steps = np.column_stack([fit.times, fit.survival, fit.lower, fit.upper])
    curve = thinned_curve(steps, fit.censored > 0, longest, fit.number_at_risk(times))
    return curve.model_copy(update={"event_free": fit.at(times)})


def _difference(treatment: KaplanMeier, control: KaplanMeier, time: float) -> Estimate:
    (treated, treated_error), (untreated, untreated_error) = _greenwood(treatment, time), _greenwood(control, time)
    error = hypot(treated_error, untreated_error)
    if error == 0:
        return Estimate(untreated - treated, NotEstimable("no subject has had the event by then, or every one has"))
    return wald_estimate(estimate=untreated - treated, standard_error=error, measure="difference", alpha=0.025)


def _greenwood(fit: KaplanMeier, time: float) -> tuple[float, float]:
    """Return survival at this time, and its standard error by Greenwood's formula."""
    events, at_risk = fit.events[fit.times <= time], fit.at_risk[fit.times <= time]
    survival = float(np.prod(1 - events / at_risk))
    return survival, survival * sqrt(np.sum(events / at_risk / np.maximum(at_risk - events, 1)))

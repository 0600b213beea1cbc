"""Kaplan-Meier curves by arm, thinned to what a figure can show."""

from collections.abc import Mapping
from math import floor, hypot, log10, sqrt

import numpy as np
import pandas as pd

from app.endpoints.base.results import Curve, Curves
from app.stats.comparison import Estimate, wald_estimate
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import KaplanMeier, kaplan_meier

_MOST_STEPS, _MOST_TICKS = 400, 8
_FOLLOWED_SHARE = 0.1


def kaplan_meier_curves(groups: Mapping[str, pd.DataFrame], control: str | None) -> Curves | None:
    """Estimate each group's Kaplan-Meier curve, and its difference from control while enough are followed.

    Each group has `time` and `value`. Return None if there is no follow-up.
    """
    fits = {arm: kaplan_meier(time=rows["time"], event=rows["value"]) for arm, rows in groups.items() if len(rows)}
    longest = max((float(fit.times[-1]) for fit in fits.values()), default=0.0)
    if longest == 0:
        return None
    times = _round_times(longest)
    arms = {arm: _curve(fit, times, longest) for arm, fit in fits.items()}
    followed = [
        time
        for place, time in enumerate(times)
        if place and all(curve.at_risk[place] >= _FOLLOWED_SHARE * curve.at_risk[0] for curve in arms.values())
    ]
    if control not in fits or not followed:
        return Curves(times=times, arms=arms)
    differences = {arm: _difference(fit, fits[control], followed[-1]) for arm, fit in fits.items() if arm != control}
    return Curves(times=times, arms=arms, landmark=followed[-1], differences=differences)


def _round_times(longest: float) -> list[float]:
    unit = 10.0 ** floor(log10(longest / _MOST_TICKS))
    step = next(unit * each for each in (1, 2, 3, 5, 10) if longest / (unit * each) < _MOST_TICKS)
    return [float(f"{step * place:.6g}") for place in range(floor(longest / step + 1e-9) + 1)]


def _curve(fit: KaplanMeier, times: list[float], longest: float) -> Curve:
    # The last step in each sliver of the axis stands for all in it.
    slivers = np.floor(fit.times / longest * _MOST_STEPS)
    kept = np.append(np.diff(slivers) > 0, True)
    steps = np.column_stack([fit.times, fit.survival, fit.lower, fit.upper])
    censored = steps[fit.censored > 0, :2]
    return Curve(
        steps=steps[kept].round(6).tolist(),
        censored=censored.round(6).tolist() if len(censored) <= _MOST_STEPS // 2 else [],
        at_risk=fit.number_at_risk(times),
        event_free=fit.at(times),
    )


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

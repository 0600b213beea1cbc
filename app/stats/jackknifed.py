"""Comparisons and estimates, with the variance that the jackknife over clusters gives them."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, isclose

import numpy as np

from app.stats.comparison import Comparison, Estimate, Interval, make_statistic, natural_scale, working_scale
from app.stats.estimable import NotEstimable
from app.stats.jackknife import Jackknife, Spread
from app.stats.means import t_widening
from app.stats.statistic import Statistic


def working_estimate(comparison: Comparison) -> float | NotEstimable:
    """Return a comparison's own estimate on the working scale.

    A score test's `Statistic.estimate` may be defined by its z, and so is not used.
    """
    statistic, value = comparison.statistic, comparison.estimate.value
    if isinstance(statistic, NotEstimable):
        return statistic
    return value if isinstance(value, NotEstimable) else working_scale(value, statistic.measure)


def jackknifed(
    whole: Comparison, refitted: Sequence[Comparison], refits: Jackknife
) -> tuple[Comparison, Spread | NotEstimable]:
    """Give a comparison of independent subjects the jackknife's variance, and a t test in place of its own test.

    As in `compare_means`, z is the normal deviate with the same p-value as t.
    """
    estimate, others = working_estimate(whole), [working_estimate(each) for each in refitted]
    method = f"{refits.method}. Only the estimate comes from the method for independent subjects ({whole.method})"
    failed = next((each for each in others if isinstance(each, NotEstimable)), None)
    if isinstance(estimate, NotEstimable):
        spread: Spread | NotEstimable = estimate
    elif failed is not None:
        spread = NotEstimable(f"the result rests on one cluster: without it, {failed.reason}")
    else:
        spread = refits.spread(estimate, [each for each in others if not isinstance(each, NotEstimable)])
    if isinstance(spread, NotEstimable):
        return Comparison(spread, Estimate(whole.estimate.value, spread), method, whole.notes), spread
    test = whole.statistic
    assert isinstance(test, Statistic) and not isinstance(estimate, NotEstimable)
    error = spread.standard_error
    widened = error * t_widening((estimate - test.null) / error, spread.degrees_of_freedom)
    statistic = make_statistic(
        estimate=estimate, standard_error=widened, null=test.null, measure=test.measure, better=test.better
    )
    limits = t_interval(replace(test, estimate=estimate), spread, 0.025)
    return replace(whole, statistic=statistic, estimate=Estimate(whole.estimate.value, limits), method=method), spread


def t_interval(statistic: Statistic, spread: Spread, alpha: float) -> Interval | NotEstimable:
    """Return the interval of level 1 - 2 alpha about a statistic's estimate, on the natural scale."""
    reach, measure = spread.reach(alpha), statistic.measure
    try:
        lower, upper = (natural_scale(statistic.estimate + step, measure) for step in (-reach, reach))
    except OverflowError:
        return NotEstimable("the data set no upper limit on the ratio")
    return Interval(max(lower, -1.0), min(upper, 1.0)) if measure == "difference" else Interval(lower, upper)


def jackknifed_estimate(
    whole: Estimate, refitted: Sequence[Estimate | None], refits: Jackknife | NotEstimable
) -> Estimate:
    """Give a further estimate the jackknife's 95% interval.

    It is taken on the log scale if the ordinary interval was, and otherwise on the estimate's own.
    """
    value, limits = whole.value, whole.interval
    if isinstance(value, NotEstimable) or isinstance(limits, NotEstimable):
        return whole
    if isinstance(refits, NotEstimable):
        return Estimate(value, refits)
    is_ratio = limits.lower > 0 and isclose(limits.lower * limits.upper, value**2, rel_tol=1e-9)
    values = np.array([each.value if each and not isinstance(each.value, NotEstimable) else -inf for each in refitted])
    if not values.size or (values <= (0 if is_ratio else -inf)).any():
        return Estimate(value, NotEstimable("it cannot be estimated without one of the clusters"))
    centre = float(np.log(value)) if is_ratio else value
    spread = refits.spread(centre, (np.log(values) if is_ratio else values).tolist())
    if isinstance(spread, NotEstimable):
        return Estimate(value, spread)
    about = Statistic(0.0, centre, spread.standard_error, 0.0, "ratio" if is_ratio else "mean-difference", "higher")
    return Estimate(value, t_interval(about, spread, 0.025))

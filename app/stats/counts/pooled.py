"""The rate and dispersion of one sample of counts. Nothing here takes an arm."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.comparison import Estimate, critical_z, wald_estimate
from app.stats.counts.columns import NO_EVENTS, count_columns
from app.stats.counts.negative_binomial import NOT_CONVERGED, CountFit, fit_negative_binomial
from app.stats.estimable import NotEstimable
from app.stats.stratified_matrix import StratifiedMatrix


@dataclass(frozen=True)
class PooledCounts:
    """The events for each unit of time, and the k of the variance mu + k mu^2."""

    rate: Estimate
    dispersion: float | NotEstimable


def fit_pooled_counts(*, events: ArrayLike, time: ArrayLike, alpha: float = 0.025) -> PooledCounts:
    """Fit one negative binomial rate and dispersion to all the subjects.

    The interval is Wald's on the log scale, where the variance is 1 / sum(mu / (1 + k mu)). With unequal times the
    rate is not quite the total of events over the total of time, because a long time counts for less than its length.

    Reference: Friede and Schmidli (2010), Methods of Information in Medicine 49, 618-624.

    >>> pooled = fit_pooled_counts(
    ...     events=[0, 1, 0, 4, 0, 2, 3, 0, 9, 1, 6, 2], time=[1, 1, 0.5, 1, 0.8, 1, 1, 0.6, 1, 1, 0.9, 1]
    ... )
    >>> round(pooled.rate.value, 3), round(pooled.dispersion, 3)
    (2.478, 0.873)
    """
    critical_z(alpha)
    counts, times = count_columns(events, time)
    if not counts.any():
        return _no_fit(NO_EVENTS)
    counts, times = counts[times > 0], times[times > 0]
    intercept = StratifiedMatrix(np.zeros(counts.size, dtype=np.int64), np.zeros((0, counts.size)))
    fit = fit_negative_binomial(intercept, events=counts, time=times)
    if not isinstance(fit, CountFit):
        return _no_fit(NOT_CONVERGED)
    log_rate, error = float(fit.log_means[0] - np.log(times[0])), float(fit.weights.sum() ** -0.5)
    rate = wald_estimate(estimate=log_rate, standard_error=error, measure="rate-ratio", alpha=alpha)
    return PooledCounts(rate, fit.dispersion)


def _no_fit(why: NotEstimable) -> PooledCounts:
    return PooledCounts(Estimate(why, why), why)

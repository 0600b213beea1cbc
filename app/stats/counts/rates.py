"""Comparing two arms' rates of events, where subjects differ in how prone they are to them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, flag_column
from app.stats.comparison import (
    Comparison,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
    wald_estimate,
)
from app.stats.counts.columns import ARM_WITHOUT_EVENTS, NO_EVENTS, count_columns
from app.stats.counts.negative_binomial import Separated, fit_negative_binomial
from app.stats.covariates import CONFOUNDED, Covariates, model_columns
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better
from app.stats.stratified_matrix import StratifiedMatrix, stratified_matrix

_NO_TIME = NotEstimable("an arm has no time at risk")
_SEPARATED = NotEstimable("the covariates leave the rate ratio with no finite estimate (separation)")
_POISSON = "The counts vary no more than Poisson counts would, so the dispersion is 0 and the model is Poisson's."
# Rounding can hide separation where a covariate all but determines the arm. The fit then ends beyond these.
_LARGEST_LOG_RATIO = 700
_LEAST_INFORMATION = 1e-6
_SUBJECTS_PER_TERM = 10
_SMALL_SAMPLE = (
    "There are so few subjects for the model that it tends to underestimate the dispersion, which overstates z."
)


@dataclass(frozen=True)
class CountAnalysis:
    """A comparison of rates, with the fitted k of the variance mu + k mu^2."""

    comparison: Comparison
    dispersion: float | NotEstimable


@dataclass(frozen=True)
class _Effect:
    log_ratio: float
    standard_error: float
    dispersion: float
    subjects: int
    terms: int


def compare_counts(
    *,
    events: ArrayLike,
    time: ArrayLike,
    treated: ArrayLike,
    better: Better,
    covariates: Covariates | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare two arms' rates of events by the Wald test of a negative binomial model.

    A subject's count has mean mu = time * exp(x'b) and variance mu + k mu^2. The standard error comes from the
    expected information, X' diag(mu / (1 + k mu)) X, at the fitted k. Where the likelihood is greatest at k = 0,
    the model is Poisson's. To stratify, give the stratum as a factor among the covariates. A margin is the worst
    acceptable rate ratio.

    Reference: Lawless (1987), Canadian Journal of Statistics 15, 209-225.

    >>> result = compare_counts(
    ...     events=[0, 1, 0, 4, 0, 2, 3, 0, 9, 1, 6, 2],
    ...     time=[1, 1, 0.5, 1, 0.8, 1, 1, 0.6, 1, 1, 0.9, 1],
    ...     treated=[1] * 6 + [0] * 6,
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.74, 0.344)
    >>> [round(limit, 3) for limit in result.estimate.interval]
    [0.103, 1.145]
    """
    return analyse_counts(
        events=events, time=time, treated=treated, better=better, covariates=covariates, margin=margin, alpha=alpha
    ).comparison


def analyse_counts(
    *,
    events: ArrayLike,
    time: ArrayLike,
    treated: ArrayLike,
    better: Better,
    covariates: Covariates | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> CountAnalysis:
    """Make the comparison that `compare_counts` describes, and give the fitted dispersion beside it."""
    null = null_value(measure="rate-ratio", better=better, margin=margin)
    critical_z(alpha)
    covariates = covariates or Covariates()
    counts, times = count_columns(events, time)
    columns = model_columns(covariates, size=counts.size)
    arm = flag_column(treated, "treated", size=counts.size)[columns.complete]
    counts, times = counts[columns.complete], times[columns.complete]
    adjustment = f", adjusted for {', '.join(covariates.names)}" if covariates.names else ""
    method, notes = f"Negative binomial model{adjustment}; Wald test and interval", list(columns.notes)
    if not times.all():
        notes.append(f"Subjects with no time at risk are left out ({np.sum(times == 0)}).")
    effect = _why_no_ratio(counts, times, arm) or _fit(counts, times, arm.astype(float), stratified_matrix(columns))
    if isinstance(effect, NotEstimable):
        return CountAnalysis(no_comparison(effect, method, tuple(notes)), effect)
    if set_aside := np.count_nonzero(times) - effect.subjects:
        notes.append(f"Subjects whose fitted rate is 0, as in a stratum with no events, are set aside ({set_aside}).")
    if effect.dispersion == 0:
        notes.append(_POISSON)
    value, error = effect.log_ratio, effect.standard_error
    statistic = make_statistic(estimate=value, standard_error=error, null=null, measure="rate-ratio", better=better)
    estimate = wald_estimate(estimate=value, standard_error=error, measure="rate-ratio", alpha=alpha)
    caution = _SMALL_SAMPLE if effect.subjects < _SUBJECTS_PER_TERM * effect.terms else None
    return CountAnalysis(Comparison(statistic, estimate, method, tuple(notes), caution), effect.dispersion)


def _why_no_ratio(events: Floats, time: Floats, arm: Flags) -> NotEstimable | None:
    if not (time[arm].any() and time[~arm].any()):
        return _NO_TIME
    if not events.any():
        return NO_EVENTS
    return None if events[arm].any() and events[~arm].any() else ARM_WITHOUT_EVENTS


def _fit(events: Floats, time: Floats, arm: Floats, matrix: StratifiedMatrix) -> _Effect | NotEstimable:
    """Fit the model, at its limit if some coefficient other than the arm's is infinite."""
    used, if_determined = time > 0, CONFOUNDED
    while True:
        basis = matrix.rows(used).independent()
        if basis.determines(arm[used]):
            return if_determined
        design = basis.with_column(arm[used])
        fit = fit_negative_binomial(design, events=events[used], time=time[used])
        if not isinstance(fit, Separated):
            break
        used[np.flatnonzero(used)[fit.escaping]], if_determined = False, _SEPARATED
    if isinstance(fit, NotEstimable):
        return fit
    log_ratio, weights = design.solve(fit.log_means - np.log(time[used]))[-1], fit.weights
    information = basis.unexplained(arm[used], weights) ** 2 @ weights
    if abs(log_ratio) > _LARGEST_LOG_RATIO or information < _LEAST_INFORMATION:
        return _SEPARATED
    return _Effect(float(log_ratio), float(information**-0.5), fit.dispersion, int(used.sum()), design.width)

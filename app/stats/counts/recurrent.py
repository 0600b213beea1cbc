"""Comparing two arms' rates of recurrent events, however a subject's events depend on each other."""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.clusters import FEW_CLUSTERS, cluster_codes, few_units_caution, fewest_in_an_arm
from app.stats.columns import Flags, Whole, flag_column
from app.stats.comparison import (
    EMPTY_ARM,
    Comparison,
    Estimate,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
    wald_estimate,
)
from app.stats.counts.columns import ARM_WITHOUT_EVENTS, NO_EVENTS
from app.stats.counts.histories import EventTimes, Histories, event_histories
from app.stats.covariates import Covariates, model_columns
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.cox import CoxLikelihood
from app.stats.statistic import Better
from app.stats.survival.risk_sets import stratum_codes
from app.stats.survival.risk_sums import Spells

_NOT_CONVERGED = NotEstimable("the proportional rates model did not converge")
_UNSEEN = NotEstimable("the arm's effect cannot be told from those of the strata, the covariates and time")
_SEPARATED = NotEstimable("the rate ratio is 0 or infinite, as when an arm has no events while the other is followed")
_NO_VARIANCE = NotEstimable("the outcomes do not vary, so the standard error is zero")
_LARGEST_LOG_RATIO = 700
_NEGLIGIBLE_VARIANCE = 1e-13


def compare_recurrent_events(
    *,
    follow_up: ArrayLike,
    event_times: EventTimes,
    treated: ArrayLike,
    better: Better,
    stratum: ArrayLike | None = None,
    covariates: Covariates | None = None,
    cluster: ArrayLike | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare two arms' rates of recurrent events by the Wald test of the proportional rates model.

    A subject's rate at time t is exp(x'b) times their stratum's baseline rate at t. They are at risk from 0 to the
    end of their follow-up, both included. b solves the Cox model's equations with Breslow's ties. Its variance is
    the sandwich I^-1 (sum of U U') I^-1, where U is the score of one subject, or of one `cluster` if that is given.
    A margin is the worst acceptable rate ratio.

    Reference: Lin, Wei, Yang and Ying (2000), Journal of the Royal Statistical Society B 62, 711-730.

    >>> result = compare_recurrent_events(
    ...     follow_up=[12, 9, 12, 11, 12, 10, 6, 12],
    ...     event_times=[[5], [], [3, 10], [], [2, 7], [], [3], [1, 4, 9]],
    ...     treated=[1] * 4 + [0] * 4,
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.143, 0.468)
    """
    null = null_value(measure="rate-ratio", better=better, margin=margin)
    critical_z(alpha)
    covariates, histories = covariates or Covariates(), event_histories(follow_up, event_times)
    size = histories.follow_up.size
    columns = model_columns(covariates, size=size)
    kept = columns.complete
    arm, strata = flag_column(treated, "treated", size=size)[kept], stratum_codes(stratum, size)[kept]
    unit = (np.arange(size) if cluster is None else cluster_codes(cluster, size))[kept]
    method = _method(stratum is not None, covariates, "subject" if cluster is None else "cluster")
    fit = _fit(histories.of(kept), arm, columns.matrix, strata, unit)
    if isinstance(fit, NotEstimable):
        return no_comparison(fit, method, columns.notes)
    (value, variance), fewest = fit, fewest_in_an_arm(unit, arm)
    estimate = wald_estimate(estimate=value, standard_error=sqrt(variance), measure="rate-ratio", alpha=alpha)
    if fewest < 2 or variance < _NEGLIGIBLE_VARIANCE:
        why = FEW_CLUSTERS if fewest < 2 else _NO_VARIANCE
        return Comparison(why, Estimate(estimate.value, why), method, columns.notes)
    statistic = make_statistic(
        estimate=value, standard_error=sqrt(variance), null=null, measure="rate-ratio", better=better
    )
    caution = few_units_caution(fewest, "subjects" if cluster is None else "clusters")
    return Comparison(statistic, estimate, method, columns.notes, caution)


def _method(is_stratified: bool, covariates: Covariates, unit: str) -> str:
    strata = ", stratified" if is_stratified else ""
    adjustment = f", adjusted for {', '.join(covariates.names)}" if covariates.names else ""
    return f"Proportional rates model{strata}{adjustment}; Wald test and interval with a variance robust by {unit}"


def _fit(
    histories: Histories, arm: Flags, matrix: ModelMatrix, stratum: Whole, unit: Whole
) -> tuple[float, float] | NotEstimable:
    """Return the log rate ratio and its robust variance."""
    if arm.all() or not arm.any():
        return EMPTY_ARM
    if np.unique(arm[histories.subject]).size < 2:
        return ARM_WITHOUT_EVENTS if histories.time.size else NO_EVENTS
    # One row keeps each subject at risk throughout. Each event is a further row that lasts no time, so that it adds
    # to no risk set, and a subject can have several at once.
    subject = np.concatenate([np.arange(arm.size), histories.subject])
    spells = Spells(
        start=np.concatenate([np.full(arm.size, -1.0), histories.time]),
        stop=np.concatenate([histories.follow_up, histories.time]),
        event=np.arange(subject.size) >= arm.size,
        stratum=stratum[subject],
    )
    design = ModelMatrix(matrix.with_column(arm.astype(float)).columns[subject])
    likelihood, effect = CoxLikelihood(spells, unit[subject], "breslow"), np.eye(1, design.width, design.width - 1)[0]
    fit = likelihood.fit(design, "sandwich")
    if isinstance(fit, NotEstimable):
        return _NOT_CONVERGED
    if not fit.span.sees(effect) or abs(fit.coefficients[-1]) > _LARGEST_LOG_RATIO:
        return _SEPARATED if likelihood.span(design).sees(effect) else _UNSEEN
    return float(fit.coefficients[-1]), fit.covariance.variance(effect) or 0.0

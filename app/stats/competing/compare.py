"""Comparing two arms on an event that a competing event can prevent."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole, flag_column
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
from app.stats.competing.fine_gray import FineGrayModel
from app.stats.competing.gray import gray_sums
from app.stats.competing.incidence import OF_INTEREST, follow_up_by_cause
from app.stats.competing.weighted_risk_sets import WeightedRiskSets
from app.stats.covariates import Covariates, ModelColumns, model_columns
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better, Measure, Statistic
from app.stats.strata import rows_by_stratum, strata_with_both_arms
from app.stats.survival.risk_sets import stratum_codes

_MEASURE: Measure = "subdistribution-hazard-ratio"
_NO_INFORMATION = NotEstimable("no event has occurred that could tell the arms apart")


def compare_incidence(
    *,
    time: ArrayLike,
    cause: ArrayLike,
    treated: ArrayLike,
    better: Better,
    stratum: ArrayLike | None = None,
    covariates: Covariates | None = None,
    test: Literal["gray", "wald"] = "gray",
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare the cumulative incidence in two arms, by Gray's test or the Wald test of Fine and Gray's model.

    `cause` is 1 for the event of interest, 2 for a competing one and 0 if censored. The estimate shown is always the
    model's subdistribution hazard ratio. Each stratum has its own baseline hazard and its own curve of censoring.

    Gray's test takes neither a margin nor covariates, so with either the test is Wald's. The information of Gray's
    test is its score's variance, and its statistic's estimate is score / variance.

    References: Gray (1988), Annals of Statistics 16, 1141-1154; Fine and Gray (1999), JASA 94, 496-509.

    >>> result = compare_incidence(
    ...     time=[6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20],
    ...     cause=[2, 0, 1, 2, 0, 1, 1, 1, 2, 1, 0, 1],
    ...     treated=[1] * 6 + [0] * 6,
    ...     better="lower",
    ... )
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.915, 0.246)
    """
    null = null_value(measure=_MEASURE, better=better, margin=margin)
    critical_z(alpha)
    covariates = covariates or Covariates()
    by_gray = test == "gray" and null == 0 and not covariates.names
    method = _method(by_gray, stratum is not None, covariates)
    times, causes = follow_up_by_cause(time, cause)
    columns = model_columns(covariates, size=times.size)
    arm = flag_column(treated, "treated", size=times.size)[columns.complete]
    codes = None if stratum is None else stratum_codes(stratum, times.size)[columns.complete]
    times, causes = times[columns.complete], causes[columns.complete]
    if arm.all() or not arm.any():
        return no_comparison(EMPTY_ARM, method, columns.notes)
    if not (causes == OF_INTEREST).any():
        return no_comparison(_NO_INFORMATION, method, columns.notes)

    counted, notes = _at_levels_with_events(causes, columns)
    strata = [WeightedRiskSets(times, causes, rows) for rows in rows_by_stratum(codes, times.size)]
    terms = np.vstack([columns.matrix.columns.toarray().T[1:], arm])
    effect = FineGrayModel([each for each in strata if each.events.size], terms, counted).arm_effect()
    statistic: Statistic | NotEstimable
    if isinstance(effect, NotEstimable):
        statistic, estimate = effect, Estimate(effect, effect)
    else:
        value, error = effect
        statistic = make_statistic(estimate=value, standard_error=error, null=null, measure=_MEASURE, better=better)
        estimate = wald_estimate(estimate=value, standard_error=error, measure=_MEASURE, alpha=alpha)
    if by_gray:
        statistic = _gray_statistic(times, causes, arm, codes, better)
    return Comparison(statistic, estimate, method, (*columns.notes, *notes))


def _gray_statistic(
    times: Floats, causes: Whole, arm: Flags, stratum: Whole | None, better: Better
) -> Statistic | NotEstimable:
    sums = [gray_sums(times, causes, each) for each in strata_with_both_arms(arm, stratum)[0]]
    score, variance = sum(each[0] for each in sums), sum(each[1] for each in sums)
    if variance < 1e-12:
        return _NO_INFORMATION
    return make_statistic(
        estimate=score / variance, standard_error=variance**-0.5, null=0.0, measure=_MEASURE, better=better
    )


def _at_levels_with_events(causes: Whole, columns: ModelColumns) -> tuple[Flags, list[str]]:
    """Mark the subjects whose every level has an event. The others' risk is 0 in the limit that the fit approaches."""
    counted, notes = np.ones(causes.size, dtype=bool), []
    for name, (codes, _) in columns.factors.items():
        has_event = np.isin(codes, codes[causes == OF_INTEREST])
        counted &= has_event
        if not has_event.all():
            notes.append(f"Subjects at a level of {name} with no event of interest are set aside ({sum(~has_event)}).")
    return counted, notes


def _method(by_gray: bool, is_stratified: bool, covariates: Covariates) -> str:
    test = ("Gray's test" if by_gray else "Wald test") + (", stratified" if is_stratified else "")
    adjustment = f" adjusted for {', '.join(covariates.names)}," if covariates.names else ""
    return f"{test}; Fine-Gray model{adjustment} with Breslow ties and a Wald interval"

"""Comparing two arms on an outcome that is measured at several visits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from app.stats.columns import Floats
from app.stats.comparison import (
    EMPTY_ARM,
    Comparison,
    Estimate,
    Interval,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
)
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.means import t_widening
from app.stats.repeated.model import MixedModel, fit_mixed_model
from app.stats.repeated.reml import Contrast, StandardError
from app.stats.repeated.visits import Visits, usable_visits, visit_weights
from app.stats.statistic import Better

_FEW_DEGREES = 20
_SMALL_SAMPLE: dict[StandardError, str] = {
    "model": "So few subjects have reached the visits tested that the model's standard error, "
    "which has no Kenward-Roger adjustment, may overstate z.",
    "kenward-roger": "So few subjects have reached the visits tested that z is only approximate, "
    "even with the Kenward-Roger adjustment.",
}
_TESTS: dict[StandardError, str] = {
    "model": "t test with Satterthwaite's df",
    "kenward-roger": "t test with the Kenward-Roger standard error and df (linear form)",
}


@dataclass(frozen=True)
class VisitResult:
    """The model's estimates at one visit. The arms' means are at the mean covariates of all subjects in the model."""

    treatment_n: int
    control_n: int
    treatment_mean: Estimate
    control_mean: Estimate
    difference: Estimate
    standard_error: float | NotEstimable
    degrees_of_freedom: float | NotEstimable


@dataclass(frozen=True)
class RepeatedMeasures:
    """The comparison at the visits tested, and the estimates at every visit."""

    comparison: Comparison
    visits: tuple[VisitResult, ...]


def compare_repeated_measures(
    *,
    values: ArrayLike,
    treated: ArrayLike,
    better: Better,
    baseline: ArrayLike | None = None,
    covariates: Covariates | None = None,
    covariates_by_visit: bool = False,
    standard_error: StandardError = "model",
    tested_visits: Sequence[int] | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> RepeatedMeasures:
    """Compare two arms by a mixed model for repeated measures, fitted by REML with an unstructured covariance.

    `values` has a row for each subject and a column for each visit, with NaN or None where missing. Each visit has its
    own intercept, arm effect and slope on `baseline`. Other covariates have one effect for all visits, unless
    `covariates_by_visit`. To stratify, give the stratum as a factor among them.

    The test is of the mean difference over `tested_visits`, counted from 0: by default, the last visit. Its standard
    error is the model's, from (X'V^-1 X)^-1, or with `standard_error` Kenward and Roger's. Either way t has
    Satterthwaite's degrees of freedom. As in `compare_means`, z is the normal deviate with the same p-value.

    Reference: Mallinckrodt and others (2008), Drug Information Journal 42, 303-319.

    >>> values = [[5, 4], [7, 5], [6, 6], [4, 2], [8, None], [7, 8], [9, 8], [6, 7], [8, 10], [7, None]]
    >>> result = compare_repeated_measures(values=values, treated=[1] * 5 + [0] * 5, better="lower").comparison
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (2.495, -3.52)
    """
    null = null_value(measure="difference-over-visits", better=better, margin=margin)
    critical_z(alpha)
    covariates = covariates or Covariates()
    data = usable_visits(values, treated, baseline, covariates)
    weights = visit_weights(tested_visits, data.values.shape[1])
    method = _method(baseline is not None, covariates.names, covariates_by_visit, standard_error)
    model: MixedModel | NotEstimable = EMPTY_ARM
    if data.arm.any() and not data.arm.all():
        model = fit_mixed_model(data, covariates_by_visit=covariates_by_visit, standard_error=standard_error)
    visits = tuple(_at_visit(model, data, visit, alpha) for visit in range(weights.size))
    tested = model if isinstance(model, NotEstimable) else model.difference(weights)
    if isinstance(tested, NotEstimable):
        return RepeatedMeasures(no_comparison(tested, method, data.notes), visits)
    widening = t_widening((tested.value - null) / tested.standard_error, tested.degrees_of_freedom)
    error = tested.standard_error * widening
    statistic = make_statistic(
        estimate=tested.value, standard_error=error, null=null, measure="difference-over-visits", better=better
    )
    caution = _SMALL_SAMPLE[standard_error] if _rests_on_few(data, weights, tested) else None
    return RepeatedMeasures(Comparison(statistic, _t_estimate(tested, alpha), method, data.notes, caution), visits)


def _rests_on_few(data: Visits, weights: Floats, tested: Contrast) -> bool:
    """Say whether values are missing and few are left. High correlations can give many degrees of freedom even so."""
    missing = np.isnan(data.values)
    spare_subjects = np.sum(~missing[:, weights > 0], axis=0).min() - weights.size
    return bool(missing.any() and min(tested.degrees_of_freedom, spare_subjects) < _FEW_DEGREES)


def _at_visit(model: MixedModel | NotEstimable, data: Visits, visit: int, alpha: float) -> VisitResult:
    weights, present = np.eye(data.values.shape[1])[visit], data.arm[~np.isnan(data.values[:, visit])]
    treatment: Contrast | NotEstimable
    control: Contrast | NotEstimable
    difference: Contrast | NotEstimable
    if isinstance(model, NotEstimable):
        treatment = control = difference = model
    else:
        treatment, control = model.mean(weights, treated=True), model.mean(weights, treated=False)
        difference = model.difference(weights)
    return VisitResult(
        treatment_n=int(present.sum()),
        control_n=int((~present).sum()),
        treatment_mean=_t_estimate(treatment, alpha),
        control_mean=_t_estimate(control, alpha),
        difference=_t_estimate(difference, alpha),
        standard_error=difference if isinstance(difference, NotEstimable) else difference.standard_error,
        degrees_of_freedom=difference if isinstance(difference, NotEstimable) else difference.degrees_of_freedom,
    )


def _t_estimate(contrast: Contrast | NotEstimable, alpha: float) -> Estimate:
    if isinstance(contrast, NotEstimable):
        return Estimate(contrast, contrast)
    reach = -float(stdtrit(contrast.degrees_of_freedom, alpha)) * contrast.standard_error
    return Estimate(contrast.value, Interval(contrast.value - reach, contrast.value + reach))


def _method(has_baseline: bool, names: list[str], by_visit: bool, standard_error: StandardError) -> str:
    terms = ["the baseline value by visit"] if has_baseline else []
    terms += [f"{name} by visit" if by_visit else name for name in names]
    adjustment = f", adjusted for {', '.join(terms)}" if terms else ""
    return f"Mixed model for repeated measures (REML, unstructured){adjustment}; {_TESTS[standard_error]}"

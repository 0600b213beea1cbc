"""Comparing two arms by the mean of a score for each grade: its utility, or its rank. Neither assumes a model."""

from collections.abc import Callable
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, finite_column, flag_column
from app.stats.comparison import (
    EMPTY_ARM,
    TOO_FEW_FOR_VARIANCE,
    Comparison,
    Estimate,
    Interval,
    Margin,
    benefit_sign,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
    wald_estimate,
)
from app.stats.covariates import CONFOUNDED, Covariates, model_columns
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.solvers.linear import fit_mean_differences
from app.stats.statistic import Better, Measure

_NO_SPREAD = NotEstimable("the arms do not overlap, or the grades do not vary, so the standard error is zero")
_ENOUGH_IN_AN_ARM, _SUBJECTS_PER_TERM = 20, 10
_SMALL_SAMPLE = "There are so few subjects that z may be too large, and the interval too narrow."

# From the outcomes, the arms and the covariates: the difference, and each subject's part in its error.
_Fit = Callable[[Floats, Floats, ModelMatrix], tuple[float, Floats]]


def compare_utilities(
    *,
    utility: ArrayLike,
    treated: ArrayLike,
    covariates: Covariates | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare the arms by the least-squares difference in mean utility, of which more is better.

    Without covariates the standard error is Welch's.

    >>> found = compare_utilities(utility=[1, 1, 0.7, 0.3, 0.7, 0.3, 0, 0], treated=[1] * 4 + [0] * 4)
    >>> round(found.estimate.value, 3), round(found.statistic.standard_error, 4)
    (0.5, 0.2345)
    """
    values, name = finite_column(utility, "utility"), "Difference in mean utility"
    return _compare(_of_means, values, treated, covariates, "utility-difference", name, margin, alpha)


def compare_chances(
    *,
    grade: ArrayLike,
    treated: ArrayLike,
    better: Better,
    covariates: Covariates | None = None,
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare the arms by the chance that a treated subject does better than a control, less one half.

    Ties count half. That excess is the arms' difference in mean rank over the number of subjects, so covariates adjust
    it by least squares. Without them the standard error is that of DeLong, and of Brunner and Munzel, which does not
    assume that the arms are alike. More is always better, and a margin is in the same unit: 0.05 for a chance of 45%.

    >>> found = compare_chances(grade=[0, 1, 1, 2, 1, 2, 2, 2], treated=[1] * 4 + [0] * 4, better="lower")
    >>> round(0.5 + found.estimate.value, 4), round(found.statistic.standard_error, 4)
    (0.7812, 0.1673)
    """
    values, name = benefit_sign(better) * finite_column(grade, "grade"), "Chance of doing better, from the mean ranks"
    found = _compare(_of_ranks, values, treated, covariates, "excess-chance", name, margin, alpha)
    value, limits = found.estimate.value, found.estimate.interval
    possible = Estimate(
        value if isinstance(value, NotEstimable) else _possible(value),
        limits if isinstance(limits, NotEstimable) else Interval(*map(_possible, limits)),
    )
    return Comparison(found.statistic, possible, found.method, found.notes, found.caution)


def _possible(excess: float) -> float:
    return min(max(excess, -0.5), 0.5)


def _of_means(values: Floats, arm: Floats, basis: ModelMatrix) -> tuple[float, Floats]:
    fit = fit_mean_differences(values[None], arm, basis)
    return float(fit.differences[0]), fit.weights * fit.residuals[0]


def _of_ranks(values: Floats, arm: Floats, basis: ModelMatrix) -> tuple[float, Floats]:
    place = np.unique(values, return_inverse=True)[1]
    totals = np.bincount(place)
    fit = fit_mean_differences((np.cumsum(totals) - totals / 2)[None, place] / place.size, arm, basis)
    # The ranks are estimated too: each subject raises those of everyone above them.
    weights = np.bincount(place, fit.weights)
    above = (weights.sum() - np.cumsum(weights) + weights / 2)[None, place] / place.size
    on_others = fit_mean_differences(above, arm, basis).residuals[0]
    return float(fit.differences[0]), fit.weights * fit.residuals[0] + on_others


def _compare(
    fit: _Fit,
    values: Floats,
    treated: ArrayLike,
    covariates: Covariates | None,
    measure: Measure,
    name: str,
    margin: Margin,
    alpha: float,
) -> Comparison:
    null = null_value(measure=measure, better="higher", margin=margin)
    critical_z(alpha)
    covariates = covariates or Covariates()
    columns = model_columns(covariates, size=values.size)
    arm = flag_column(treated, "treated", size=values.size)[columns.complete].astype(np.int64)
    adjustment = f", adjusted for {', '.join(covariates.names)} by least squares" if covariates.names else ""
    method, sizes = f"{name}{adjustment}; Wald test and interval with a robust variance", np.bincount(arm, minlength=2)
    if not sizes.all():
        return no_comparison(EMPTY_ARM, method, columns.notes)
    basis = columns.matrix.independent()
    if basis.determines(arm.astype(float)):
        return no_comparison(CONFOUNDED, method, columns.notes)
    difference, parts = fit(values[columns.complete], arm.astype(float), basis)
    df = arm.size - basis.width - 1
    if df < 1 or sizes.min() < 2:
        return Comparison(TOO_FEW_FOR_VARIANCE, Estimate(difference, TOO_FEW_FOR_VARIANCE), method, columns.notes)
    error = sqrt(parts**2 @ (sizes / (sizes - 1))[arm] * (arm.size - 2) / df)
    if error < 1e-11:  # what rounding leaves of zero
        return Comparison(_NO_SPREAD, Estimate(difference, _NO_SPREAD), method, columns.notes)
    is_small = sizes.min() < _ENOUGH_IN_AN_ARM or arm.size < _SUBJECTS_PER_TERM * (basis.width + 1)
    return Comparison(
        make_statistic(estimate=difference, standard_error=error, null=null, measure=measure, better="higher"),
        wald_estimate(estimate=difference, standard_error=error, measure=measure, alpha=alpha),
        method,
        columns.notes,
        _SMALL_SAMPLE if is_small else None,
    )

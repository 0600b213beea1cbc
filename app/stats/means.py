"""Comparing two means: plainly, within strata, or adjusted for covariates."""

from dataclasses import dataclass
from math import copysign, inf, log1p, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtr, stdtrit

from app.stats.columns import Floats, finite_column, flag_column
from app.stats.comparison import (
    EMPTY_ARM,
    TOO_FEW_FOR_VARIANCE,
    Comparison,
    Estimate,
    Interval,
    Margin,
    critical_z,
    make_statistic,
    no_comparison,
    null_value,
)
from app.stats.covariates import CONFOUNDED, Covariates, model_columns
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.solvers.linear import MeanDifferences, fit_mean_differences, welch_variances
from app.stats.statistic import Better

Variance = Literal["pooled", "welch", "sandwich"]

_VARIANCE_NAMES = {
    "pooled": "t test with pooled variance",
    "welch": "Welch's t test",
    "sandwich": "Wald test with the Huber-White (HC0) standard error",
}
# With fewer, the sandwich variance is on average more than a tenth too low.
_SUBJECTS_PER_TERM = 10
_SMALL_SAMPLE = (
    "There are so few subjects for the model that the sandwich variance overstates z, and its interval is too narrow."
)


@dataclass(frozen=True)
class _StandardError:
    standard_error: float
    degrees_of_freedom: float


def compare_means(
    *,
    values: ArrayLike,
    treated: ArrayLike,
    better: Better,
    covariates: Covariates | None = None,
    variance: Variance = "pooled",
    margin: Margin = 0.0,
    alpha: float = 0.025,
) -> Comparison:
    """Compare two arms by the least-squares difference in their means.

    To stratify, give the stratum as a factor among the covariates.

    z is the normal deviate with the same p-value as t. The statistic keeps the observed estimate, so its
    standard error is the one that gives that z: slightly larger than the ordinary one.

    >>> values = [5.1, 6.3, 5.8, 7.0, 4.2, 5.0, 4.6, 5.5]
    >>> result = compare_means(values=values, treated=[1] * 4 + [0] * 4, better="higher")
    >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
    (1.996, 1.225)
    >>> [round(limit, 3) for limit in result.estimate.interval]
    [0.031, 2.419]
    """
    null = null_value(measure="mean-difference", better=better, margin=margin)
    critical_z(alpha)
    covariates = covariates or Covariates()
    if variance == "welch" and covariates.names:
        raise InvalidInput("variance", "Welch's test takes no covariates; use the sandwich variance")
    outcome = finite_column(values, "values")
    columns = model_columns(covariates, size=outcome.size)
    arm = flag_column(treated, "treated", size=outcome.size)[columns.complete].astype(float)
    adjustment = f", in a linear model adjusted for {', '.join(covariates.names)}" if covariates.names else ""
    method = _VARIANCE_NAMES[variance] + adjustment
    if np.unique(arm).size < 2:
        return no_comparison(EMPTY_ARM, method, columns.notes)
    basis = columns.matrix.independent()
    if basis.determines(arm):
        return no_comparison(CONFOUNDED, method, columns.notes)
    fit = fit_mean_differences(outcome[None, columns.complete], arm, basis)
    difference, spread = float(fit.differences[0]), _standard_error(fit, arm, variance)
    if isinstance(spread, NotEstimable):
        return Comparison(spread, Estimate(difference, spread), method, columns.notes)
    widening = t_widening((difference - null) / spread.standard_error, spread.degrees_of_freedom)
    statistic = make_statistic(
        estimate=difference,
        standard_error=spread.standard_error * widening,
        null=null,
        measure="mean-difference",
        better=better,
    )
    reach = -float(stdtrit(spread.degrees_of_freedom, alpha)) * spread.standard_error
    estimate = Estimate(difference, Interval(difference - reach, difference + reach))
    is_crowded = variance == "sandwich" and arm.size < _SUBJECTS_PER_TERM * (basis.width + 1)
    return Comparison(statistic, estimate, method, columns.notes, _SMALL_SAMPLE if is_crowded else None)


def t_to_z(t: float, degrees_of_freedom: float) -> float:
    """Return the normal deviate with the same tail probability as t."""
    tail = float(stdtr(degrees_of_freedom, -abs(t)))
    if tail > 1e-300:
        return copysign(float(ndtri(tail)), t)
    # The tail has underflowed, which happens only past z = 37; this is its leading term.
    return copysign(sqrt((degrees_of_freedom - 0.5) * log1p(t**2 / degrees_of_freedom)), t)


def t_widening(t: float, degrees_of_freedom: float) -> float:
    """Return t over its z. The ratio is flat around t = 0, where it cannot be evaluated."""
    if degrees_of_freedom == inf:
        return 1.0
    size = max(abs(t), 1e-5)
    return size / t_to_z(size, degrees_of_freedom)


def _standard_error(fit: MeanDifferences, arm: Floats, variance: Variance) -> _StandardError | NotEstimable:
    if fit.df < 1:
        return TOO_FEW_FOR_VARIANCE
    if np.abs(fit.residuals).max() <= fit.rounding:
        return NotEstimable("the outcomes do not vary within the arms, so the standard error is zero")
    if variance == "welch":
        return _welch(fit, arm)
    if variance == "sandwich":
        return _sandwich(fit)
    return _StandardError(sqrt(fit.pooled_variances()[0]), fit.df)


def _sandwich(fit: MeanDifferences) -> _StandardError | NotEstimable:
    standard_error = sqrt(fit.sandwich_variances()[0])
    # The subjects who decide the difference can be fitted exactly although others are not.
    if standard_error <= 1e-11 * np.abs(fit.residuals).max():
        return TOO_FEW_FOR_VARIANCE
    return _StandardError(standard_error, inf)


def _welch(fit: MeanDifferences, arm: Floats) -> _StandardError | NotEstimable:
    welch = welch_variances(fit.residuals, arm == 1)
    if welch is None:
        return TOO_FEW_FOR_VARIANCE
    (variance,), degrees_of_freedom = welch
    return _StandardError(sqrt(variance), degrees_of_freedom)

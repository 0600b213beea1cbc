"""The treatment's coefficient in a linear model, and its variances, for one set of outcomes or many at once.

The least-squares equations are solved by `ModelMatrix`, here and for a whole table of coefficients alike.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.model_matrix import ModelMatrix


@dataclass(frozen=True)
class MeanDifferences:
    """The adjusted difference between the arms, in each set of outcomes.

    A difference is the sum of the subjects' outcomes times their `weights`. `residuals` has a row for each set, with
    `df` degrees of freedom. What is no larger than `rounding` is what rounding leaves of zero.
    """

    differences: Floats
    weights: Floats
    residuals: Floats
    df: int
    rounding: float

    def pooled_variances(self) -> Floats:
        """Return the variance of each difference if all subjects share one variance. `df` must be at least 1."""
        return np.asarray(np.sum(self.residuals**2, axis=1) / self.df * (self.weights @ self.weights))

    def sandwich_variances(self) -> Floats:
        """Return the Huber-White (HC0) variance of each difference."""
        return self.residuals**2 @ self.weights**2


def fit_mean_differences(values: Floats, arm: Floats, basis: ModelMatrix) -> MeanDifferences:
    """Regress each row of `values` on the arm and `basis`, whose columns are independent and span an intercept.

    What the covariates leave of the outcome is regressed on what they leave of the arm (Frisch, Waugh and Lovell),
    so every set shares the same weights.
    """
    centred = values - values[:, :1]
    arm_left, values_left = basis.unexplained(arm), basis.unexplained(centred.T).T
    weights = arm_left / (arm_left @ arm_left)
    differences = values_left @ weights
    return MeanDifferences(
        differences=differences,
        weights=weights,
        residuals=values_left - differences[:, None] * arm_left,
        df=arm.size - basis.width - 1,
        rounding=1e-11 * float(np.abs(centred).max()),
    )


def welch_variances(values: Floats, arm: Flags) -> tuple[Floats, float] | None:
    """Return Welch's variance of each row's difference in means, and Satterthwaite's degrees of freedom.

    Those come from each arm's variance, averaged over the rows. The answer is None if an arm has under two subjects.
    """
    sizes = np.array([arm.sum(), (~arm).sum()])
    if sizes.min() < 2:
        return None
    arms = values[:, arm], values[:, ~arm]
    parts = np.array([(each - each[:, :1]).var(axis=1, ddof=1) for each in arms]) / sizes[:, None]
    means = parts.mean(axis=1)
    df = float(1 / np.sum((means / means.sum()) ** 2 / (sizes - 1))) if means.any() else inf
    return parts.sum(axis=0), df

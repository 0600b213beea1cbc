"""Combining the results of several imputations."""

from dataclasses import dataclass
from math import inf, sqrt
from typing import Literal

import numpy as np

from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.means import t_widening

Rule = Literal["rubin", "within-plus-between"]

RULE_NAMES = {
    "rubin": "Rubin's rules",
    "within-plus-between": "the sum of the variances within and between imputations",
}


@dataclass(frozen=True)
class Scores:
    """A quantity for each imputation whose expectation is zero under the null, and its variance.

    It is a score, or an estimate less the null. `slope` is how fast its expectation grows with the effect, and `df`
    the degrees of freedom that it would have with no data missing.
    """

    values: Floats
    variances: Floats
    slope: float = 1.0
    df: float = inf


@dataclass(frozen=True)
class Combined:
    """The imputations' results, pooled into one.

    `distance` is the effect less the null, and `missing_information` the share of information lost.
    """

    distance: float
    standard_error: float
    df: float
    missing_information: float

    @property
    def widened_error(self) -> float:
        """Return the standard error that gives the normal deviate with the same p-value as t."""
        return self.standard_error * t_widening(self.distance / self.standard_error, self.df)

    @property
    def z(self) -> float:
        return self.distance / self.widened_error


def combine(scores: Scores, rule: Rule) -> Combined | NotEstimable:
    """Pool the imputations' estimates or scores into one, with its standard error.

    Rubin's total variance is W + (1 + 1/m) B, with a t reference. The other rule's is W + B, with a normal one.

    >>> estimates = Scores(values=np.array([1.0, 1.4, 0.9, 1.3]), variances=np.array([0.20, 0.25, 0.22, 0.21]))
    >>> pooled = combine(estimates, "rubin")
    >>> round(pooled.distance, 3), round(pooled.standard_error, 3), round(pooled.df, 1)
    (1.15, 0.539, 50.6)
    """
    count, within = scores.values.size, float(scores.variances.mean())
    if not (within > 0 and scores.slope > 0):
        return NotEstimable("the outcomes do not vary, so the standard error is zero")
    spread = float(scores.values.var(ddof=1)) if np.ptp(scores.values) > 0 else 0.0
    between = spread * (1 + 1 / count if rule == "rubin" else 1)
    share = between / (within + between)
    df = _barnard_rubin(share, count, scores.df) if rule == "rubin" else inf
    lost = share + (1 - share) * 2 / (df + 3) if share else 0.0
    return Combined(float(scores.values.mean()) / scores.slope, sqrt(within + between) / scores.slope, df, lost)


def _barnard_rubin(share: float, count: int, complete_df: float) -> float:
    if share < 1e-12:
        return complete_df
    observed = (1 - share) * complete_df * (1 - 2 / (complete_df + 3))
    return 1 / (share**2 / (count - 1) + 1 / observed)

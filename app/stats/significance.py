"""The result of a test that has no direction of benefit, and the test that several estimates agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from app.stats.estimable import InvalidInput, NotEstimable

COCHRAN = "Cochran's Q test"

_TOO_FEW_GROUPS = NotEstimable("fewer than two groups have an estimate to compare")


@dataclass(frozen=True)
class Significance:
    """The result of a test that has no direction of benefit.

    `p` is two-sided. An exact test has no statistic; for F, `df` is the numerator's.
    """

    method: str
    p: float
    statistic: float | None = None
    df: float | None = None


def chi_square_test(method: str, statistic: float, df: int) -> Significance:
    """Refer a statistic to the chi-square distribution, taking a negative one to be zero."""
    statistic = max(float(statistic), 0.0)
    return Significance(method, float(chdtrc(df, statistic)), statistic, df)


def heterogeneity(estimates: Sequence[float], standard_errors: Sequence[float]) -> Significance | NotEstimable:
    """Test that independent estimates have one true value, by Cochran's Q, which is a Wald test."""
    if len(estimates) < 2:
        return _TOO_FEW_GROUPS
    values, weights = np.asarray(estimates), np.asarray(standard_errors) ** -2.0
    spread = weights @ (values - np.average(values, weights=weights)) ** 2
    return chi_square_test(COCHRAN, spread, values.size - 1)


def is_significant(test: Significance | NotEstimable, level: float) -> bool:
    """Say whether the test could be made and has p <= `level`."""
    return isinstance(test, Significance) and test.p <= level


def check_level(field: str, level: float) -> None:
    """Refuse a significance level outside [0, 1]."""
    if not 0 <= level <= 1:
        raise InvalidInput(field, "must lie between 0 and 1")


def p_of(test: Significance | NotEstimable) -> float | NotEstimable:
    return test if isinstance(test, NotEstimable) else test.p

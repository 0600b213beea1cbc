"""The chance that a treated subject does better than a control, which assumes no model."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.comparison import EMPTY_ARM, benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.ordinal.columns import graded_columns
from app.stats.statistic import Better


def probability_better(
    *, grade: ArrayLike, treated: ArrayLike, better: Better, count: ArrayLike | None = None
) -> float | NotEstimable:
    """Return the share of treated-control pairs in which the treated subject has the better grade, ties counting half.

    >>> round(probability_better(grade=[0, 1, 1, 1, 2, 2], treated=[1, 1, 1, 0, 0, 0], better="lower"), 3)
    0.889
    """
    grades, arm, counts = graded_columns(grade, treated, count)
    levels, rank = np.unique(benefit_sign(better) * grades, return_inverse=True)
    treatment, control = (np.bincount(rank[side], counts[side], levels.size) for side in (arm, ~arm))
    if not (treatment.any() and control.any()):
        return EMPTY_ARM
    return float(treatment @ (np.cumsum(control) - control / 2) / treatment.sum() / control.sum())

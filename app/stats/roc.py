"""The empirical ROC curve of a score against a reference standard."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, Whole, finite_column, flag_column
from app.stats.comparison import Estimate, Interval, critical_z
from app.stats.estimable import NotEstimable

_NO_SPREAD = NotEstimable("DeLong's standard error is zero, as when the scores separate the groups perfectly")


@dataclass(frozen=True)
class RocCurve:
    """An empirical ROC curve, with one entry for each distinct score, rising.

    A score at or above the threshold is called positive.

    `best` is the entry with the highest Youden index, and the lowest threshold among equals.
    """

    thresholds: Floats
    sensitivity: Floats
    specificity: Floats
    best: int
    auc: float
    auc_standard_error: float
    auc_interval: Interval

    @property
    def auc_estimate(self) -> Estimate:
        """Return the AUC with its interval, unless that has no width and so would claim certainty."""
        return Estimate(self.auc, self.auc_interval if self.auc_standard_error > 0 else _NO_SPREAD)


def roc_curve(*, score: ArrayLike, truth: ArrayLike, alpha: float = 0.025) -> RocCurve | NotEstimable:
    """Return the empirical ROC curve of a score, and the area under it.

    A higher score predicts a truth of 1; the direction is never guessed. The AUC's interval is DeLong's, cut to [0, 1].

    >>> curve = roc_curve(score=[1, 2, 3, 5, 7, 4, 6, 8, 9], truth=[0, 0, 0, 0, 0, 1, 1, 1, 1])
    >>> round(curve.auc, 3), round(curve.auc_standard_error, 3), float(curve.thresholds[curve.best])
    (0.85, 0.138, 4.0)
    """
    z = critical_z(alpha)
    scores = finite_column(score, "score")
    diseased = flag_column(truth, "truth", size=scores.size)
    case_count, control_count = int(diseased.sum()), int((~diseased).sum())
    if min(case_count, control_count) < 2:
        return NotEstimable("an ROC curve needs at least two subjects with the condition and two without")
    thresholds, level = np.unique(scores, return_inverse=True)
    cases = np.bincount(level[diseased], minlength=thresholds.size)
    controls = np.bincount(level[~diseased], minlength=thresholds.size)
    true_positives = np.cumsum(cases[::-1])[::-1]
    true_negatives = np.cumsum(controls) - controls
    auc, case_variance = _mean_and_its_variance((true_negatives + controls / 2) / control_count, cases)
    _, control_variance = _mean_and_its_variance((true_positives - cases / 2) / case_count, controls)
    error = sqrt(case_variance + control_variance)
    return RocCurve(
        thresholds=thresholds,
        sensitivity=true_positives / case_count,
        specificity=true_negatives / control_count,
        # In whole numbers, so that rounding cannot break a tie.
        best=int(np.argmax(true_positives * control_count + true_negatives * case_count)),
        auc=auc,
        auc_standard_error=error,
        auc_interval=Interval(max(0.0, auc - z * error), min(1.0, auc + z * error)),
    )


def _mean_and_its_variance(placements: Floats, counts: Whole) -> tuple[float, float]:
    n = int(counts.sum())
    mean = float(placements @ counts) / n
    return mean, float((placements - mean) ** 2 @ counts) / (n - 1) / n

"""The power of a pair of score tests in a trial with one analysis, by exact summation."""

from bisect import bisect_left

import numpy as np

from app.stats.comparison import critical_z
from app.stats.diagnostic.score_model import Truth
from app.stats.estimable import NotEstimable

_MOST_SUBJECTS = 2**17


def joint_power(truth: Truth, *, subjects: int, goals: tuple[float, float], alpha: float) -> float:
    """Return the chance that the tests of sensitivity and specificity both beat their goals.

    It is summed over the number with the condition, given which the two tests are independent.

    >>> truth = Truth(prevalence=0.3, sensitivity=0.9, specificity=0.85)
    >>> round(joint_power(truth, subjects=300, goals=(0.75, 0.75), alpha=0.025), 3)
    0.914
    """
    from scipy.stats import binom  # slow to load

    cases = np.arange(subjects + 1)
    chance = binom.pmf(cases, subjects, truth.prevalence)
    for n, rate, goal in zip((cases, subjects - cases), (truth.sensitivity, truth.specificity), goals, strict=True):
        needed = np.maximum(np.ceil(n * goal + critical_z(alpha) * np.sqrt(n * goal * (1 - goal))), 1)
        chance *= binom.sf(needed - 1, n, rate)
    return float(chance.sum())


def size_for_power(truth: Truth, *, power: float, goals: tuple[float, float], alpha: float) -> int | NotEstimable:
    """Return a size that has this power while one subject fewer does not."""

    def is_enough(subjects: int) -> bool:
        return joint_power(truth, subjects=subjects, goals=goals, alpha=alpha) >= power

    if truth.sensitivity <= goals[0] or truth.specificity <= goals[1]:
        return NotEstimable("the scenario does not exceed both goals")
    upper = 2
    while not is_enough(upper):
        if (upper := 2 * upper) > _MOST_SUBJECTS:
            return NotEstimable(f"more than {_MOST_SUBJECTS:,} subjects would be needed")
    return bisect_left(range(upper), True, lo=upper // 2, key=is_enough)

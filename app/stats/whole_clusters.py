"""The CR2 variance and its degrees of freedom in closed form, for clusters of one arm each and no covariates.

A review needs them for every harm and subgroup, and the general solver takes ten times as long.
"""

import numpy as np

from app.stats.columns import Flags, Floats, Whole


def are_whole(arm: Flags, cluster: Whole) -> bool:
    """Say whether each cluster has one arm, and each arm has at least two clusters."""
    treated, control = np.unique(cluster[arm]), np.unique(cluster[~arm])
    return min(treated.size, control.size) > 1 and not np.isin(treated, control).any()


def whole_variance(values: Floats, arm: Flags, cluster: Whole) -> float:
    """Return the variance of the difference in means. A cluster's leverage is its share of its arm."""
    variance = 0.0
    for side in (arm, ~arm):
        residuals = np.bincount(cluster[side], values[side] - values[side].mean()) / side.sum()
        variance += float(np.sum(residuals**2 / (1 - np.bincount(cluster[side]) / side.sum())))
    return variance


def whole_degrees_of_freedom(arm: Flags, cluster: Whole) -> float:
    trace = squares = 0.0
    for side in (arm, ~arm):
        subjects, share = side.sum(), np.bincount(cluster[side]) / side.sum()
        shared = share**2 / (1 - share)
        trace += 1 / subjects
        squares += (share @ share + shared.sum() ** 2 - shared @ shared) / subjects**2
    return float(trace**2 / squares)

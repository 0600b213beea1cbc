"""Clusters: groups of subjects, such as wards or clinics, whose outcomes may depend on each other."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Whole, level_codes
from app.stats.estimable import InvalidInput, NotEstimable

FEW_CLUSTERS = NotEstimable("the comparison rests on a single cluster or subject, so its variance cannot be estimated")

_ENOUGH_IN_AN_ARM = 20


def cluster_codes(cluster: ArrayLike, size: int) -> Whole:
    """Number each subject's cluster from 0, refusing a missing one."""
    codes, _ = level_codes(cluster, "cluster", size=size)
    if (codes < 0).any():
        raise InvalidInput("cluster", "must not be missing")
    return codes


def fewest_in_an_arm(cluster: Whole, arm: Flags) -> int:
    """Count the clusters of the arm that has fewer."""
    return min(np.unique(cluster[side]).size for side in (arm, ~arm))


def few_units_caution(fewest: int, units: str) -> str | None:
    """Warn if an arm has too few of these units for a sandwich variance with no small-sample correction."""
    if fewest >= _ENOUGH_IN_AN_ARM:
        return None
    return f"An arm has so few {units} that the robust variance tends to be too low, which overstates z."

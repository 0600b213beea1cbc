"""Clusters: groups of subjects, such as wards or clinics, whose outcomes may depend on each other."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Whole, level_codes
from app.stats.estimable import InvalidInput, NotEstimable

FEW_CLUSTERS = NotEstimable("the comparison rests on a single cluster or subject, so its variance cannot be estimated")


def cluster_codes(cluster: ArrayLike, size: int) -> Whole:
    """Number each subject's cluster from 0, refusing a missing one."""
    codes, _ = level_codes(cluster, "cluster", size=size)
    if (codes < 0).any():
        raise InvalidInput("cluster", "must not be missing")
    return codes


def fewest_in_an_arm(cluster: Whole, arm: Flags) -> int:
    """Count the clusters of the arm that has fewer."""
    return min(np.unique(cluster[side]).size for side in (arm, ~arm))

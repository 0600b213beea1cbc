"""Clusters: groups of subjects, such as wards or clinics, whose outcomes may depend on each other."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Whole, level_codes
from app.stats.estimable import InvalidInput, NotEstimable

FEW_CLUSTERS = NotEstimable("the comparison rests on a single cluster or subject, so its variance cannot be estimated")

_ENOUGH_IN_AN_ARM = 20
_ENOUGH_DEGREES = 10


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


def few_clusters_caution(degrees_of_freedom: float) -> str | None:
    """Warn if the variance rests on so few clusters that the information is itself a rough estimate."""
    if round(degrees_of_freedom, 1) >= _ENOUGH_DEGREES:
        return None
    return (
        f"There are so few clusters ({degrees_of_freedom:.1f} degrees of freedom) that the information is a rough "
        "estimate, and the type I error over several looks may be above its level."
    )


def design_effect(*, correlation: float, size: float, size_variation: float = 0.0) -> float:
    """Return the factor by which clusters of this mean size raise the variance of a mean over their subjects.

    `size_variation` is the standard deviation of the sizes over their mean.

    >>> round(design_effect(correlation=0.02, size=51), 9)
    2.0
    """
    return 1 + (size * (1 + size_variation**2) - 1) * correlation


def implied_correlation(effect: float, cluster: ArrayLike) -> float | NotEstimable:
    """Return the intracluster correlation that would give this design effect, with clusters of these sizes.

    >>> implied_correlation(1.5, ["a", "a", "a", "b", "b", "b"])
    0.25
    """
    sizes = np.bincount(cluster_codes(cluster, np.size(cluster)))
    others = float(sizes @ sizes / sizes.sum()) - 1
    return min((effect - 1) / others, 1.0) if others > 0 else NotEstimable("each cluster has one subject")

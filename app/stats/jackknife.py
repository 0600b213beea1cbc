"""The jackknife over clusters, which gives any estimate a variance that allows for cluster randomisation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, stdtrit

from app.stats.clustered_means import clustered_degrees_of_freedom
from app.stats.clusters import FEW_CLUSTERS, cluster_codes
from app.stats.columns import Flags, Floats, Whole, flag_column, level_codes
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance

MOST_REFITS = 100
JACKKNIFE_F = "F test with the jackknife's variance over clusters"

_NO_VARIANCE = NotEstimable("the estimate is the same without any one cluster, so the standard error is zero")
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Spread:
    """A standard error on the working scale, with the degrees of freedom of its t."""

    standard_error: float
    degrees_of_freedom: float

    def reach(self, alpha: float) -> float:
        """Return the half-width of the interval of level 1 - 2 alpha."""
        return -float(stdtrit(self.degrees_of_freedom, alpha)) * self.standard_error


@dataclass(frozen=True)
class Jackknife:
    """Which subjects each refit leaves out, and what its change in the estimate weighs."""

    group: Whole
    """For each subject, the refit that leaves them out."""
    weights: Floats
    degrees_of_freedom: float
    clusters: int

    @property
    def method(self) -> str:
        refits = self.weights.size
        units = "clusters" if refits == self.clusters else f"{refits} groups of clusters"
        return f"t test and interval, with the jackknife's variance over {units} and Bell and McCaffrey's df"

    def kept(self) -> Iterator[Flags]:
        """Flag the subjects of each refit in turn."""
        return (self.group != number for number in range(self.weights.size))

    def spread(self, whole: float, refitted: Sequence[float]) -> Spread | NotEstimable:
        """Return the spread of an estimate, given its value in each refit."""
        error = float(np.sqrt(self.weights @ (np.asarray(refitted) - whole) ** 2))
        return Spread(error, self.degrees_of_freedom) if error > _ROUNDING * abs(whole) else _NO_VARIANCE

    def heterogeneity(self, whole: ArrayLike, refitted: ArrayLike, df: float) -> Significance | NotEstimable:
        """Test that several estimates have one true value. `refitted` has a row for each refit.

        The estimates may share clusters, so Cochran's Q would not hold. This is Hotelling's T² on `df`.
        """
        values, changes = np.asarray(whole), np.asarray(refitted) - np.asarray(whole)
        gaps, moved = values[1:] - values[0], changes[:, 1:] - changes[:, :1]
        covariance, left = moved.T @ (self.weights[:, None] * moved), df - gaps.size + 1
        if left <= 0 or np.linalg.matrix_rank(covariance) < gaps.size:
            return NotEstimable("there are too few clusters to compare so many groups")
        statistic = float(gaps @ np.linalg.solve(covariance, gaps)) * left / (df * gaps.size)
        return Significance(JACKKNIFE_F, float(fdtrc(gaps.size, left, statistic)), statistic, gaps.size)


def jackknife(*, treated: ArrayLike, cluster: ArrayLike, strata: Sequence[ArrayLike] = ()) -> Jackknife | NotEstimable:
    """Lay out the refits that leave out one cluster at a time.

    The variance is the sum of (1 - h)(refit - whole)², where h is the cluster's leverage in a model of the clusters
    by arm and stratum. Without strata, 1 - h is the usual (G - 1) / G for an arm of G clusters. With them it keeps a
    matched pair from counting twice. `strata` has a column for each factor by which the estimate is stratified. One
    that cuts across clusters, as sex does, plays no part in the leverage or in the degrees of freedom.

    Beyond `MOST_REFITS` clusters, they are dealt by arm and size into that many groups, and a group is left out at a
    time. Clusters of one arm and size are dealt in the order in which they first appear.

    >>> values = np.array([5, 7, 6, 9, 8, 4, 3, 4, 2, 5, 1, 3])
    >>> arm = np.arange(12) < 6
    >>> refits = jackknife(treated=arm, cluster=[1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6])
    >>> refitted = [values[kept & arm].mean() - values[kept & ~arm].mean() for kept in refits.kept()]
    >>> round(refits.spread(3.5, refitted).standard_error, 4)
    0.7071
    """
    arm = flag_column(treated, "treated")
    codes = cluster_codes(cluster, arm.size)
    sizes, stratum = np.bincount(codes), _strata_of_clusters(strata, codes)
    df = clustered_degrees_of_freedom(
        treated=arm, cluster=codes, covariates=Covariates(factors={"stratum": stratum[codes]} if stratum.any() else {})
    )
    if isinstance(df, NotEstimable):
        return df
    share = np.bincount(codes, arm) / sizes
    in_stratum = np.bincount(stratum)[stratum]
    centred = share - np.bincount(stratum, share)[stratum] / in_stratum
    weights = 1 - 1 / in_stratum - (centred**2 / (centred @ centred) if centred.any() else 0)
    if not (weights > _ROUNDING).any():
        return FEW_CLUSTERS
    if sizes.size <= MOST_REFITS:
        return Jackknife(codes, weights.clip(min=0), df, sizes.size)
    group, weights = _grouped(share > 0.5, sizes, weights)
    return Jackknife(group[codes], weights, min(df, weights.size - 2), sizes.size)


def _strata_of_clusters(strata: Sequence[ArrayLike], cluster: Whole) -> Whole:
    """Number each cluster's stratum, by those columns which have one value in every cluster."""
    found = np.zeros(cluster.max(initial=-1) + 1, dtype=np.int64)
    for column in strata:
        codes, own = level_codes(column, "strata", size=cluster.size)[0], np.zeros_like(found)
        own[cluster] = codes
        if (own[cluster] == codes).all():
            found = np.unique(np.column_stack([found, own]), axis=0, return_inverse=True)[1].ravel()
    return found


def _grouped(is_treated: Flags, sizes: Whole, weights: Floats) -> tuple[Whole, Floats]:
    """Deal each arm's clusters into groups of like size, and return each cluster's group and each group's weight."""
    group, of_groups = np.zeros(sizes.size, dtype=np.int64), list[float]()
    for side in (is_treated, ~is_treated):
        members = np.flatnonzero(side)[np.argsort(-sizes[side], kind="stable")]
        if members.size:
            count = min(members.size, MOST_REFITS // 2)
            group[members] = len(of_groups) + np.arange(members.size) % count
            fewer = 1.0 if count == members.size else (1 - 1 / count) / (1 - 1 / members.size)
            of_groups += [fewer * float(weights[members].mean())] * count
    return group, np.array(of_groups)

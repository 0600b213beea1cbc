"""Whether the key fits the unit that the plan says was randomised. All of this depends on the key, and is closed."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.likeness import USUAL_NAMES, bare
from app.tables.trial_data import TrialData

_BY_CHANCE = 1e-3
_LIKE_A_CLUSTER = re.compile(rf"{USUAL_NAMES['site']}|(cluster|ward|village|school|practice)(id|no|number|code|name)?")


def cluster_findings(plan: Plan, data: TrialData, assigned: pd.Series) -> Iterator[Finding]:
    """Yield a finding if a cluster has several arms, or if no cluster is named and yet every site has one arm."""
    arms = assigned.reindex(data.subjects.index[data.in_population(None)]).dropna()
    if plan.clusters and data.clusters is not None:
        yield from _mixed(plan.clusters.column, data.clusters[arms.index], arms)
    elif plan.subjects.site and is_randomised_whole(data.subjects["site"][arms.index], arms):
        yield unnamed_clusters(plan.subjects.site)


def is_named_like_a_cluster(column: str) -> bool:
    return _LIKE_A_CLUSTER.fullmatch(bare(column)) is not None


def is_randomised_whole(sites: pd.Series, arms: pd.Series) -> bool:
    """Say whether every site has one arm, where randomising subjects one by one would hardly ever do that."""
    by_site, shares = arms.groupby(sites), arms[sites.notna()].value_counts(normalize=True).to_numpy()
    if len(shares) < 2 or (by_site.nunique() > 1).any():
        return False
    return bool((shares ** by_site.size().to_numpy()[:, None]).sum(axis=1).prod() < _BY_CHANCE)


def unnamed_clusters(column: str, file: str | None = None) -> Finding:
    return Finding(
        blocking=False,
        prominent=True,
        file=file,
        column=column,
        problem="Every site has one arm, as if whole sites were randomised, but the plan names no cluster.",
        remedy="The analysis takes subjects to be independent, which can greatly overstate the evidence. "
        f"If sites were randomised, the plan needs `subjects.cluster: {column}`.",
    )


def _mixed(column: str, clusters: pd.Series, arms: pd.Series) -> Iterator[Finding]:
    is_mixed = arms.groupby(clusters).transform("nunique") > 1
    if is_mixed.any():
        sizes = arms.groupby([clusters, arms]).transform("size")
        is_most = sizes == sizes.groupby(clusters).transform("max")
        # Where the arms of a cluster tie, none of its subjects is more in doubt than another.
        is_tied = is_most.groupby(clusters).transform("all")
        doubted = np.sort(arms.index[is_mixed & (is_tied | ~is_most)].to_numpy())
        yield Finding(
            blocking=False,
            prominent=True,
            column=column,
            subjects=tuple(doubted[:MOST_ROWS_LISTED].tolist()),
            unlisted=max(0, len(doubted) - MOST_ROWS_LISTED),
            problem=f"A cluster has subjects in more than one arm: {quoted(clusters[is_mixed])}.",
            remedy="Each subject counts in their own arm, and the cluster as one. Check the key and this column, and "
            "that no two clusters share a name.",
        )

"""Cluster trials: 40 subjects a cluster on average, with an SD of 24, and an intracluster correlation near 0.05."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from app.stats.binary.counts import Counts
from app.stats.binary.rates import compare_rates
from app.stats.clustered_means import compare_clustered_means
from app.stats.comparison import Comparison
from app.stats.estimable import NotEstimable
from app.stats.jackknife import jackknife
from app.stats.jackknifed import jackknifed
from app.stats.sequential.design import has_grown
from benchmarks.type_one.monitored import LOOKS, Case, Look

Test = Callable[[np.ndarray, np.ndarray, np.ndarray], Comparison]


def _difference(event: np.ndarray, treated: np.ndarray, cluster: np.ndarray) -> Comparison:
    return compare_clustered_means(values=event, treated=treated, cluster=cluster, better="lower").comparison


def _odds_ratio(event: np.ndarray, treated: np.ndarray, cluster: np.ndarray) -> Comparison:
    def fit(kept: np.ndarray) -> Comparison:
        one, other = (Counts(int(event[arm].sum()), int(arm.sum())) for arm in (kept & treated, kept & ~treated))
        return compare_rates(treatment=one, control=other, better="lower", measure="odds-ratio", test="wald")

    refits = jackknife(treated=treated, cluster=cluster)
    assert not isinstance(refits, NotEstimable)
    return jackknifed(fit(cluster >= 0), [fit(kept) for kept in refits.kept()], refits)[0]


def _trial(test: Test, clusters: int, in_turn: bool, random: np.random.Generator) -> Iterator[Look]:
    """Enrol for 12 months, know each outcome 3 months later, and look at months 7, 11 and 15."""
    cluster = np.repeat(np.arange(clusters), np.maximum(3, random.gamma(1 / 0.36, 40 * 0.36, clusters)).astype(int))
    treated, event = cluster % 2 == 0, random.random(cluster.size) < random.beta(5.7, 13.3, clusters)[cluster]
    luck = random.random(cluster.size)
    known_on = 12 * ((cluster // 2 + luck) / (clusters // 2) if in_turn else luck) + 3
    last, share = 0.0, 1.0
    for number, month in enumerate((7, 11, 15), start=1):
        known = known_on <= month
        look = Look(test(event[known], treated[known], cluster[known]).statistic)
        if has_grown(last, look.information):
            last, share = look.information, number / LOOKS
        elif number == LOOKS:
            # As at a review, a final analysis whose information has not grown is taken to have grown as planned.
            look = Look(look.statistic, last / share)
        yield look


CASES = [
    Case(f"{name}, {clusters} clusters {how}{timing}", partial(_trial, test, clusters, how == "in turn"), not timing)
    for name, test, clusters, how, timing in (
        ("Difference by CR2", _difference, 12, "side by side", ""),
        ("Difference by CR2", _difference, 30, "side by side", ""),
        ("Difference by CR2", _difference, 12, "in turn", ", spending by information"),
        ("Difference by CR2", _difference, 12, "in turn", ""),
        ("Odds ratio by the jackknife", _odds_ratio, 12, "side by side", ""),
        ("Odds ratio by the jackknife", _odds_ratio, 30, "side by side", ""),
    )
]

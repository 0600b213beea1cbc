"""Tests of a table with a row for each of two arms and a column for each category."""

import numpy as np

from app.stats.binary.counts import Counts
from app.stats.binary.fisher import fisher_p
from app.stats.columns import Floats, Whole
from app.stats.counting import log_ways
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance, chi_square_test

_MOST_LISTED = 1_000_000
_DRAWS, _BATCH = 100_000, 2_000
_TIE = 1e-7


def pearson_test(table: Whole) -> Significance:
    """Test whether the arms differ by Pearson's chi-square, with no continuity correction."""
    from scipy.stats import chi2_contingency  # slow to load

    found = chi2_contingency(table, correction=False)
    return chi_square_test("Pearson's chi-square test", found.statistic, int(found.dof))


def fisher_test(table: Whole) -> Significance | NotEstimable:
    """Test whether the arms differ, by the chance of a table no more probable than this one.

    If the tables are too many to list they are sampled, with a fixed seed.
    """
    if table.shape[1] == 2:
        treatment, control = (Counts(int(arm[0]), int(arm.sum())) for arm in table)
        p = fisher_p(treatment=treatment, control=control)
        return p if isinstance(p, NotEstimable) else Significance("Fisher's exact test", p)
    totals, smaller = table.sum(axis=0), table[np.argmin(table.sum(axis=1))]
    size, limit = int(smaller.sum()), float(log_ways(totals, smaller).sum()) + _TIE
    halves = _halves(totals, size)
    if halves is None:
        return Significance(f"Fisher's test, from {_DRAWS:,} random tables", _sampled_p(totals, size, limit))
    return Significance("Fisher's exact test", _exact_p(halves, size, limit))


def _halves(totals: Whole, size: int) -> tuple[list[int], list[int]] | None:
    """Split the categories into two sets, each with few enough ways of being filled to list them all."""
    halves: tuple[list[int], list[int]] = ([], [])
    ways = [1, 1]
    for total in sorted(totals.tolist(), reverse=True):
        side = ways.index(min(ways))
        halves[side].append(total)
        ways[side] *= min(total, size) + 1
    return halves if max(ways) <= _MOST_LISTED else None


def _exact_p(halves: tuple[list[int], list[int]], size: int, limit: float) -> float:
    """Pair each way of filling one half with the ways of filling the other that keep the table improbable."""
    first, second = (_log_weights_by_count(half, size) for half in halves)
    everyone, p = sum(map(sum, halves)), 0.0
    whole = float(log_ways(everyone, size))
    for count, own in first.items():
        if (other := second.get(size - count)) is not None:
            up_to = np.append(-np.inf, np.logaddexp.accumulate(other))
            p += float(np.exp(own + up_to[np.searchsorted(other, limit - own, "right")] - whole).sum())
    return min(p, 1.0)


def _log_weights_by_count(totals: list[int], size: int) -> dict[int, Floats]:
    """For each number of the smaller arm's subjects, return the sorted log weights of the ways to place them."""
    counts, weights = np.zeros(1, dtype=np.int64), np.zeros(1)
    for total in totals:
        own = np.arange(min(total, size) + 1)
        counts = np.add.outer(counts, own).ravel()
        weights = np.add.outer(weights, log_ways(total, own)).ravel()
    order = np.lexsort((weights, counts))
    distinct, starts = np.unique(counts[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(weights[order], starts[1:]), strict=True))


def _sampled_p(totals: Whole, size: int, limit: float) -> float:
    generator, as_extreme = np.random.default_rng(0), 0
    for _ in range(_DRAWS // _BATCH):
        drawn = generator.multivariate_hypergeometric(totals, size, size=_BATCH)
        as_extreme += int(np.sum(log_ways(totals, drawn).sum(axis=1) <= limit))
    return (as_extreme + 1) / (_DRAWS + 1)

"""Sums over the risk set of each event, for rows that enter and leave at any time.

A row's stretch of event times is split into the nodes of a segment tree, so a sum only ever adds. Differences of
running totals would lose the small risk sets once some weights are huge, as they are near an infinite coefficient.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from app.stats.columns import Flags, Floats, Whole
from app.stats.survival.cox import Ties


@dataclass(frozen=True)
class Spells:
    """Rows at risk over (start, stop], with any event at `stop`."""

    start: Floats
    stop: Floats
    event: Flags
    stratum: Whole


@dataclass(frozen=True)
class RiskSums:
    """Sparse matrices that sum over the risk set of each event.

    `by_event @ by_node` has a row for each event, which weighs the spells at risk for it.

    Events are in order of stratum and time. `tie` numbers their distinct times, and `event_rows` are their spells.
    """

    by_event: sparse.csr_array
    by_node: sparse.csr_array
    tie: Whole
    event_rows: Whole

    def over_risk_sets(self, by_spell: Floats) -> Floats:
        return np.asarray(self.by_event @ (self.by_node @ by_spell))

    def column_sums(self, by_spell: sparse.csr_array) -> Floats:
        return np.asarray(self.by_event @ (self.by_node @ by_spell).toarray())

    def while_at_risk(self, by_event: Floats) -> Floats:
        """For each spell, return the sum over the events for which it is at risk."""
        return np.asarray(self.by_node.T @ (self.by_event.T @ by_event))


def risk_sums(spells: Spells, ties: Ties) -> RiskSums:
    """Build the sums over risk sets for these spells, with tied events handled by Efron's rule or Breslow's."""
    times, rank = np.unique(np.concatenate([spells.start, spells.stop]), return_inverse=True)
    starts, stops = spells.stratum * times.size + rank.reshape(2, -1)
    event_rows = np.flatnonzero(spells.event)[np.argsort(stops[spells.event], kind="stable")]
    keys, first, tie, tied = np.unique(stops[event_rows], return_index=True, return_inverse=True, return_counts=True)
    leaves = 1 << max(keys.size - 1, 0).bit_length()
    covering = _covering(np.searchsorted(keys, starts, "right"), np.searchsorted(keys, stops, "right"), leaves)
    # Efron's rule takes the tied events out of the risk set in equal shares.
    gone = (np.arange(tie.size) - first[tie]) / tied[tie] if ties == "efron" else np.zeros(tie.size)
    removed = sparse.csr_array((-gone, (np.arange(tie.size), tie)), shape=(tie.size, keys.size))
    failing = sparse.csr_array((np.ones(tie.size), (tie, event_rows)), shape=(keys.size, starts.size))
    by_event = sparse.hstack([_ancestors(tie, leaves), removed], format="csr")
    return RiskSums(by_event, sparse.vstack([covering, failing], format="csr"), tie, event_rows)


def _covering(first: Whole, beyond: Whole, leaves: int) -> sparse.csr_array:
    """For each spell, return the nodes that hold exactly the leaves from `first` up to but not including `beyond`."""
    low, high, nodes, spells = first + leaves, beyond + leaves, [], []
    for _ in range(leaves.bit_length()):
        left, right = (np.flatnonzero((low < high) & (end % 2 == 1)) for end in (low, high))
        nodes += [low[left], high[right] - 1]
        spells += [left, right]
        low, high = (low + 1) // 2, high // 2
    places = np.concatenate(nodes), np.concatenate(spells)
    return sparse.csr_array((np.ones(places[0].size), places), shape=(2 * leaves, first.size))


def _ancestors(leaf: Whole, leaves: int) -> sparse.csr_array:
    depth = leaves.bit_length()
    nodes = ((leaf + leaves)[:, None] >> np.arange(depth)).ravel()
    places = np.repeat(np.arange(leaf.size), depth), nodes
    return sparse.csr_array((np.ones(nodes.size), places), shape=(leaf.size, 2 * leaves))

"""Counting the pairs that each subject wins and loses, with no table of all the pairs.

On one level, each subject's outcome is known to lie in a range, and a beats b if a's range is wholly above b's. The
opponents are split in halves, in order of their ranges. Most subjects beat the whole of a half, lose to the whole of
it, or tie with the whole of it and go on to the next level together. Only the others need it split again. So with k
levels the time grows as n (log n)^k at most, and not as the number of pairs.

A few opponents are held as bits, so that one operation judges 64 pairs.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.stats.columns import Floats, Whole

Bits = NDArray[np.uint64]

_FEW_PAIRS, _FEW_OPPONENTS = 2000, 1024


@dataclass(frozen=True)
class Ranges:
    """Where some subjects' outcomes lie, with a row for each level, gravest first, and a column for each subject."""

    low: Floats
    high: Floats

    @property
    def size(self) -> int:
        return int(self.low.shape[1])

    def of(self, chosen: Whole) -> "Ranges":
        return Ranges(self.low[:, chosen], self.high[:, chosen])

    def below_the_first_level(self) -> "Ranges":
        return Ranges(self.low[1:], self.high[1:])


def count_pairs(subjects: Ranges, opponents: Ranges) -> Whole:
    """Return how many opponents each subject beats, and loses to. The axes are those two, the level and the subject."""
    counts = np.zeros((2, *subjects.low.shape), dtype=np.int64)
    if not counts.size or not opponents.size:
        return counts
    if len(subjects.low) == 1:
        counts[0, 0] = np.searchsorted(np.sort(opponents.high[0]), subjects.low[0])
        counts[1, 0] = opponents.size - np.searchsorted(np.sort(opponents.low[0]), subjects.high[0], "right")
    elif subjects.size * opponents.size <= _FEW_PAIRS:
        _count_one_by_one(subjects, opponents, counts)
    elif opponents.size <= _FEW_OPPONENTS:
        _count_by_bits(subjects, opponents, counts)
    else:
        for half in _halves(opponents):
            _count_against(subjects, half, counts)
    return counts


def _halves(opponents: Ranges) -> list[Ranges]:
    """Set the ranges with no upper end apart, since they all tie with each other. Failing that, split at the median."""
    is_open = np.isinf(opponents.high[0])
    if is_open.any() and not is_open.all():
        return [opponents.of(np.flatnonzero(flags)) for flags in (is_open, ~is_open)]
    return [opponents.of(half) for half in np.array_split(np.argsort(opponents.low[0], kind="stable"), 2)]


def _count_against(subjects: Ranges, opponents: Ranges, counts: Whole) -> None:
    low, high, their_low, their_high = subjects.low[0], subjects.high[0], opponents.low[0], opponents.high[0]
    beats_all, loses_to_all = low > their_high.max(), high < their_low.min()
    ties_with_all = (low <= their_high.min()) & (high >= their_low.max())
    counts[:, 0] += opponents.size * np.array([beats_all, loses_to_all])
    tied, mixed = np.flatnonzero(ties_with_all), np.flatnonzero(~(beats_all | loses_to_all | ties_with_all))
    counts[:, 1:, tied] += count_pairs(subjects.below_the_first_level().of(tied), opponents.below_the_first_level())
    counts[:, :, mixed] += count_pairs(subjects.of(mixed), opponents)


def _count_one_by_one(subjects: Ranges, opponents: Ranges, counts: Whole) -> None:
    won, lost = subjects.low[..., None] > opponents.high[:, None], subjects.high[..., None] < opponents.low[:, None]
    is_first = np.cumsum(won | lost, axis=0) == 1
    counts[0], counts[1] = (won & is_first).sum(axis=2), (lost & is_first).sum(axis=2)


def _count_by_bits(subjects: Ranges, opponents: Ranges, counts: Whole) -> None:
    undecided: Bits = np.array(np.iinfo(np.uint64).max, dtype=np.uint64)
    for level in range(len(subjects.low)):
        won = _those_below(opponents.high[level], subjects.low[level])
        lost = _those_below(-opponents.low[level], -subjects.high[level])
        for side, decided in enumerate((won, lost)):
            counts[side, level] = np.bitwise_count(decided & undecided).sum(axis=0)
        undecided = undecided & ~(won | lost)


def _those_below(values: Floats, limits: Floats) -> Bits:
    """Return a column for each limit, whose bits mark the values that are below it."""
    order = np.argsort(values)
    single = np.zeros((-(-values.size // 64), values.size + 1), dtype=np.uint64)
    single[order // 64, np.arange(1, values.size + 1)] = np.uint64(1) << (order % 64).astype(np.uint64)
    return np.bitwise_or.accumulate(single, axis=1).take(np.searchsorted(values[order], limits), axis=1)

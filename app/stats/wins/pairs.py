"""Counting the pairs that each subject wins and loses, with no table of all the pairs.

On one outcome, those whom a subject beats are the first few of the other arm in order of time, less those with no
event. Those who beat the subject are the last few. Each set is held as bits, so one operation judges 64 pairs.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.stats.columns import Flags, Floats, Whole

Bits = NDArray[np.uint64]

# So many subjects of each arm are compared at once, which bounds the memory.
_BLOCK = 2048


@dataclass(frozen=True)
class Outcomes:
    """Some subjects' times and events, with a row for each subject and a column for each outcome, gravest first."""

    time: Floats
    event: Flags

    def rows(self, chosen: Whole | slice) -> "Outcomes":
        return Outcomes(self.time[chosen], self.event[chosen])


def count_pairs(subjects: Outcomes, opponents: Outcomes) -> tuple[Whole, Whole]:
    """Return how many opponents each subject beats, and loses to, by the outcome that decides the pair."""
    wins, losses = np.zeros((2, *subjects.time.shape), dtype=np.int64)
    for start in range(0, len(opponents.time), _BLOCK):
        block = opponents.rows(slice(start, start + _BLOCK))
        rankings = [_Ranking(time, event) for time, event in zip(block.time.T, block.event.T, strict=True)]
        for first in range(0, len(subjects.time), _BLOCK):
            rows = slice(first, first + _BLOCK)
            undecided = rankings[0].everyone
            for outcome, ranking in enumerate(rankings):
                won, lost = ranking.judge(subjects.time[rows, outcome], subjects.event[rows, outcome])
                wins[rows, outcome] += np.bitwise_count(won & undecided).sum(axis=1, dtype=np.int64)
                losses[rows, outcome] += np.bitwise_count(lost & undecided).sum(axis=1, dtype=np.int64)
                undecided = undecided & ~(won | lost)
    return wins, losses


class _Ranking:
    """A block of opponents in order of their times on one outcome."""

    def __init__(self, time: Floats, event: Flags) -> None:
        order = np.argsort(time)
        self._times = time[order]
        single = np.zeros((time.size + 1, -(-time.size // 64)), dtype=np.uint64)
        single[np.arange(1, time.size + 1), order // 64] = np.uint64(1) << (order % 64).astype(np.uint64)
        earliest = np.bitwise_or.accumulate(single)
        self.everyone: Bits = earliest[-1]
        self._earliest_with_event = earliest & np.bitwise_or.reduce(single[1:][event[order]])
        self._all_but_earliest = earliest ^ self.everyone

    def judge(self, time: Floats, event: Flags) -> tuple[Bits, Bits]:
        """Return, for each subject, the opponents whom they beat on this outcome and those who beat them."""
        not_later = np.where(event, np.searchsorted(self._times, time, "right"), self._times.size)
        return self._earliest_with_event[np.searchsorted(self._times, time)], self._all_but_earliest[not_later]

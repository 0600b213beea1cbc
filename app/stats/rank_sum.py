"""The Wilcoxon rank-sum test and the Hodges-Lehmann shift."""

from math import copysign, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, Whole, finite_column
from app.stats.comparison import EMPTY_ARM, benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better


def rank_sum_z(*, treatment: ArrayLike, control: ArrayLike, better: Better) -> float | NotEstimable:
    """Return the z of the Wilcoxon rank-sum test, which is positive where it favours treatment.

    It is the normal approximation, with mid-ranks, tie-corrected variance and a continuity correction toward zero.
    """
    treated, untreated = finite_column(treatment, "treatment"), finite_column(control, "control")
    if treated.size == 0 or untreated.size == 0:
        return EMPTY_ARM
    _, level, tied = np.unique(np.concatenate([treated, untreated]), return_inverse=True, return_counts=True)
    if tied.size == 1:
        return NotEstimable("all the values are equal")
    n = treated.size + untreated.size
    centred_ranks = np.cumsum(tied) - (tied + n) / 2
    excess = benefit_sign(better) * float(centred_ranks[level[: treated.size]].sum())
    variance = treated.size * untreated.size / (n * (n - 1)) * float(centred_ranks**2 @ tied)
    return (excess - copysign(0.5, excess)) / sqrt(variance) if excess else 0.0


def hodges_lehmann_shift(*, treatment: ArrayLike, control: ArrayLike) -> float | NotEstimable:
    """Return the median of all treatment-minus-control differences, found without listing them."""
    treated, untreated = finite_column(treatment, "treatment"), finite_column(control, "control")
    pairs = treated.size * untreated.size
    if pairs == 0:
        return EMPTY_ARM
    rows, columns = sorted((np.sort(treated), np.sort(-untreated)), key=len)
    middle = [ranked_sum(rows, columns, rank) for rank in {(pairs - 1) // 2, pairs // 2}]
    return sum(middle) / len(middle)


def ranked_sum(rows: Floats, columns: Floats, rank: int, *, first: Whole | None = None) -> float:
    """Return the sum of a row and a column that has `rank` such sums before it.

    `first` is each row's first column.

    Each row keeps a window of the columns still possible. The weighted median of the windows' middles rules
    out at least a quarter of what is left (Johnson and Mizoguchi, 1978).
    """
    start = np.zeros(rows.size, dtype=np.int64) if first is None else first
    stop = np.full(rows.size, columns.size)
    rank += int(start.sum())
    while True:
        open_rows = start < stop
        rank -= int(start[~open_rows].sum())
        rows, start, stop = rows[open_rows], start[open_rows], stop[open_rows]
        middles = rows + columns[(start + stop) // 2]
        order = np.argsort(middles)
        covered = np.cumsum((stop - start)[order])
        pivot = float(middles[order[np.searchsorted(covered, covered[-1] / 2)]])
        below = _count_below(rows, columns, start, stop, pivot)
        if rank < below.sum():
            stop = below
            continue
        start = _count_below(rows, columns, below, stop, float(np.nextafter(pivot, np.inf)))
        if rank < start.sum():
            return pivot


def _count_below(rows: Floats, columns: Floats, start: Whole, stop: Whole, limit: float) -> Whole:
    """Return, for each row, the first column in its window whose sum reaches `limit`."""
    counts = np.clip(np.searchsorted(columns, limit - rows), start, stop)
    # limit - row is rounded differently from row + column, so check on the sums and bisect the rows that disagree.
    too_many = (counts > start) & (rows + columns[counts - 1] >= limit)
    too_few = (counts < stop) & (rows + columns[np.minimum(counts, columns.size - 1)] < limit)
    wrong = np.flatnonzero(too_many | too_few)
    low, high = start[wrong], stop[wrong]
    while wrong.size:
        middle = (low + high) // 2
        is_below = rows[wrong] + columns[middle] < limit
        low, high = np.where(is_below, middle + 1, low), np.where(is_below, high, middle)
        counts[wrong] = low
        wrong, low, high = wrong[low < high], low[low < high], high[low < high]
    return np.asarray(counts)

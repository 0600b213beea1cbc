"""Trials in which each of several endpoints is tested only if the one before it succeeds at the same review."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from app.stats.columns import Whole
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, EndingTally, Operating

RUNS = 100_000


def events_given(
    random: np.random.Generator, first: Whole, n: int, rates: tuple[float, float], correlation: float
) -> Whole:
    """Draw a second endpoint's events among `n` subjects, of whom `first` had the first endpoint's.

    The correlation is that of one subject's two outcomes. Where it is more than the rates allow, the rarer event
    always comes with the commoner.
    """
    one, other = rates
    both = min(one * other + correlation * sqrt(one * (1 - one) * other * (1 - other)), one, other)
    return np.asarray(random.binomial(first, both / one) + random.binomial(n - first, (other - both) / (1 - one)))


def gated_endings(codes: Sequence[Sequence[Whole]], sizes: Sequence[float]) -> Operating:
    """Tally how the last endpoint fares, from each endpoint's verdicts at each review, the leading one first.

    The trial ends where the leading endpoint crosses a threshold. Unless all then succeed, that counts as futility.
    """
    runs, tally = codes[0][0].size, EndingTally(reviews=len(sizes), planned=sizes[-1])
    going = np.ones(runs, dtype=bool)
    for review, size in enumerate(sizes):
        is_last = review == len(sizes) - 1
        ends = going & ((codes[0][review] != GOES_ON) | is_last)
        succeeds = ends & np.all([each[review] == EFFICACY for each in codes], axis=0)
        tally.add(review, EFFICACY, chance=float(succeeds.mean()), size=size)
        tally.add(review, GOES_ON if is_last else FUTILITY, chance=float((ends & ~succeeds).mean()), size=size)
        going &= ~ends
    return tally.result(runs)

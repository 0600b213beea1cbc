"""The exact chance that a running binomial count first crosses a bound at each look."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.stats.estimable import InvalidInput
from app.stats.exact.binomial import binomial_chances


@dataclass(frozen=True)
class ExactCrossing:
    """The chance of first stopping at each look by each bound, and the mean n at which the trial stops or ends."""

    lower: tuple[float, ...]
    upper: tuple[float, ...]
    expected_n: float


def exact_crossing(
    *, n: Sequence[int], lower: Sequence[int | None], upper: Sequence[int | None], rate: float
) -> ExactCrossing:
    """Return the chances of first stopping at each look, at a count of at most `lower` or at least `upper`.

    `n` is cumulative, and each trial adds to the count with probability `rate`. A bound of None is absent.

    >>> result = exact_crossing(n=[10, 20], lower=[1, 5], upper=[6, 9], rate=0.3)
    >>> [round(chance, 4) for chance in result.lower + result.upper]
    [0.1493, 0.2866, 0.0473, 0.0812]
    """
    _check(n, lower, upper, rate)
    steps = [later - earlier for earlier, later in pairwise([0, *n])]
    added = {step: binomial_chances(step, rate) for step in set(steps)}
    running, below, above, expected_n = np.ones(1), [], [], 0.0
    for step, low, high in zip(steps, lower, upper, strict=True):
        expected_n += step * float(running.sum())
        running = np.convolve(running, added[step])
        first = 0 if low is None else max(low + 1, 0)
        beyond = running.size if high is None else max(high, 0)
        below.append(min(float(running[:first].sum()), 1.0))
        above.append(min(float(running[beyond:].sum()), 1.0))
        running[:first] = running[beyond:] = 0
    return ExactCrossing(tuple(below), tuple(above), expected_n)


def _check(n: Sequence[int], lower: Sequence[int | None], upper: Sequence[int | None], rate: float) -> None:
    if not len(n) or not all(earlier < later for earlier, later in pairwise([0, *n])):
        raise InvalidInput("n", "must increase from above 0")
    for field, bounds in (("lower", lower), ("upper", upper)):
        if len(bounds) != len(n):
            raise InvalidInput(field, "must list one count, or null, for each look")
    if any(low is not None and high is not None and low >= high for low, high in zip(lower, upper, strict=True)):
        raise InvalidInput("lower", "must be below upper at every look")
    if not 0 <= rate <= 1:
        raise InvalidInput("rate", "must lie between 0 and 1")

"""Toxicity bounds, beside their definition worked in exact fractions."""

from fractions import Fraction
from itertools import accumulate, product
from math import comb

import pytest
from pytest import approx

from app.stats.exact.toxicity import toxicity_bounds

SUBJECTS = 9


def by_definition(rate, alpha):
    sizes = range(1, SUBJECTS + 1)
    tails = [
        [sum(comb(n, k) * rate**k * (1 - rate) ** (n - k) for k in range(count, n + 1)) for count in range(n + 1)]
        for n in sizes
    ]
    stopped_from = {0: 0}
    for path in product([0, 1], repeat=SUBJECTS):
        level = min(row[count] for row, count in zip(tails, accumulate(path), strict=True))
        stopped_from[level] = stopped_from.get(level, 0) + rate ** sum(path) * (1 - rate) ** (SUBJECTS - sum(path))
    chances = {
        level: sum(chance for least, chance in stopped_from.items() if least <= level) for level in {0}.union(*tails)
    }
    level = max(level for level, chance in chances.items() if chance <= alpha)
    return tuple(next((k for k, tail in enumerate(row) if tail <= level), None) for row in tails), chances[level]


# At a rate of one half, different tails are exactly equal, and the whole chance can be exactly alpha.
@pytest.mark.parametrize("rate", ["0.01", "0.1", "1/3", "0.5", "0.8"])
@pytest.mark.parametrize("alpha", ["1/512", "0.01", "0.05", "0.1", "1/8", "0.3"])
def test_the_bounds_are_those_of_the_definition(rate, alpha):
    rate, alpha = Fraction(rate), Fraction(alpha)
    bounds, (stop_at, probability) = (
        toxicity_bounds(n=SUBJECTS, rate=float(rate), alpha=float(alpha)),
        by_definition(rate, alpha),
    )
    assert bounds.stop_at == stop_at
    assert bounds.probability == approx(float(probability), rel=1e-12)


@pytest.mark.parametrize("rate", [1e-300, 0.03, 0.5, 0.97])
def test_bounds_never_fall_and_keep_within_alpha(rate):
    bounds = toxicity_bounds(n=120, rate=rate, alpha=0.05)
    counts = [count for count in bounds.stop_at if count is not None]
    assert counts == sorted(counts)
    assert 0 < bounds.probability <= 0.05

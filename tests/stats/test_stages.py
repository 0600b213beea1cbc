"""Inference after stages holds its promises at every outcome that a design can have."""

from itertools import product

import pytest
from pytest import approx
from scipy.stats import binom

from app.stats.exact.stages import Stage, infer_after_stages

STAGES = [Stage(6, futility=0, efficacy=5), Stage(12, futility=2, efficacy=7), Stage(18, efficacy=8)]


def endings(rate):
    """Follow every path of counts by brute force, and give each ending's stage, count and chance."""
    found = {}
    for steps in product(range(7), repeat=3):
        counts = [sum(steps[: place + 1]) for place in range(3)]
        stop = next(
            place
            for place, stage in enumerate(STAGES)
            if place == 2 or not stage.futility < counts[place] < stage.efficacy
        )
        found[stop, counts[stop]] = found.get((stop, counts[stop]), 0) + CHANCES[rate][list(steps)].prod()
    return found


CHANCES = {rate: binom.pmf(range(7), 6, rate) for rate in (0.2, 0.45, 0.7)}
INFERRED = {end: infer_after_stages(STAGES[: end[0] + 1], end[1], null_rate=0.2, tail=0.05) for end in endings(0.2)}


@pytest.mark.parametrize("rate", CHANCES)
def test_the_estimate_is_unbiased_and_the_interval_covers(rate):
    chances = endings(rate)
    assert sum(chance * INFERRED[end].unbiased for end, chance in chances.items()) == approx(rate)
    assert sum(chance for end, chance in chances.items() if INFERRED[end].interval[0] > rate) <= 0.05
    assert sum(chance for end, chance in chances.items() if INFERRED[end].interval[1] < rate) <= 0.05


def test_each_p_value_is_the_chance_of_one_as_small():
    chances = endings(0.2)
    for found in INFERRED.values():
        assert sum(chance for end, chance in chances.items() if INFERRED[end].p <= found.p) == approx(found.p)

"""Inference after a size that was chosen from the data."""

from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx

from app.stats.sequential.combining import AdaptedTrial, limit_of_sum
from app.stats.sequential.crossing import Corridor


def test_the_p_value_is_rpacts():
    # getFinalPValue of getDesignInverseNormal(kMax = 2, typeOfDesign = "asOF"), with stages of 5,000 and 12,000 an arm
    # whose differences are 0.03 and 0.025 at an SD of 1, under the normal approximation.
    first, second = 0.03 * sqrt(2500), 0.025 * sqrt(6000)
    final = (first * sqrt(2500) + second * sqrt(6000)) / sqrt(8500)
    corridor = Corridor([0.5, 1], [-inf, -inf], [2.96258804, inf])
    trial = AdaptedTrial(corridor=corridor, interim_z=first, final_z=final, growth=1.7)
    assert trial.chance_of_better(0) == approx(0.00842561524, abs=1e-7)


@pytest.mark.parametrize("is_summed", [False, True])
@pytest.mark.parametrize("drift", [0, 2.5])
def test_limits_miss_as_often_as_they_say_under_a_wild_choice_of_size(drift, is_summed):
    random, runs = np.random.default_rng(7), 4000
    first = random.normal(drift * sqrt(0.4), size=runs)
    growth = np.where(first > 1.5, 0.5, np.where(first > 0.5, 4.0, 1.0))
    final = (first * sqrt(0.4) + random.normal(drift * (growth - 0.4), np.sqrt(growth - 0.4))) / np.sqrt(growth)
    corridor = Corridor([0.4, 1], [-inf, -inf], [2.8, inf])
    trials = [
        AdaptedTrial(corridor=corridor, interim_z=one, final_z=both, growth=size, is_summed=is_summed)
        for one, both, size in zip(first.tolist(), final.tolist(), growth.tolist(), strict=True)
        if one < 2.8
    ]
    chances = np.array([each.chance_of_better(drift * sqrt(each.growth)) for each in trials])
    for tail in (0.025, 0.25, 0.5):
        assert np.sum(chances > 1 - tail) / runs == approx(tail, abs=3.5 * sqrt(tail * (1 - tail) / runs))


def test_the_limit_of_a_sum_is_the_closed_form():
    # Chang (2007): alpha = a1 + (a2 - a1)^2 / 2 without futility, and a1 + a2 (b1 - a1) - (b1^2 - a1^2) / 2 with it.
    assert limit_of_sum(0.025, efficacy_z=2.3263479) == approx(0.01 + sqrt(0.03), abs=1e-7)
    assert limit_of_sum(0.025, efficacy_z=2.3263479, futility_z=1.0364334) == approx((0.015 + 0.0112) / 0.14, abs=1e-6)

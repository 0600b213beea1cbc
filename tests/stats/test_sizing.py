"""The figures of the example trials were recomputed from their published analysis plans."""

from math import log

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, norm

from app.stats.binary.counts import Counts
from app.stats.binary.rates import rate_statistic
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.sizing.blinded import (
    SizeRule,
    blinded_rates_signal,
    blinded_sd,
    reestimate,
    split_pooled_rate,
)
from app.stats.sizing.signal import hazards_signal, means_signal, rates_signal

RULE = SizeRule(floor=308, cap=510, multiple=2, loss_factor=1.05)


def blinded(pooled_rate):
    signal = blinded_rates_signal(pooled_rate=pooled_rate, better="higher", margin=0.1)
    return reestimate(signal=signal, power=0.8, rule=RULE)


def test_power_of_the_non_inferiority_design():
    signal = rates_signal(treatment_rate=0.9, control_rate=0.9, better="higher", margin=0.1)
    assert signal.power(size=308) == approx(0.798847, abs=5e-7)
    assert norm.cdf(signal.drift(size=308) - norm.isf(0.025)) == approx(0.798847, abs=5e-7)


def test_the_re_estimation_table():
    totals = [blinded(percent / 100).evaluable for percent in range(90, 79, -1)]
    assert totals == [310, 332, 352, 374, 394, 414, 434, 454, 474, 492, 510]
    assert blinded(0.901).evaluable == 308


def test_floor_cap_and_loss():
    easy, hard = blinded(1.0), blinded(0.7)
    assert (easy.evaluable, easy.enrolled, easy.limited_by) == (308, 324, "floor")
    assert (hard.evaluable, hard.enrolled, hard.limited_by) == (510, 536, "cap")
    assert hard.power < 0.8 < easy.power
    assert blinded(0.85).limited_by is None


def test_rounding_error_adds_no_subjects():
    assert SizeRule(multiple=2).round_up(100 * 1.1) == 110


@pytest.mark.parametrize(("rate", "mean_total"), [(0.901, 328.31), (0.85, 412.90), (0.8, 485.69), (0.7, 509.95)])
def test_the_mean_total_after_re_estimation(rate, mean_total):
    totals = [blinded(events / 154).evaluable for events in range(155)]
    assert binom.pmf(range(155), 154, rate) @ totals == approx(mean_total, abs=0.005)


def test_the_exact_power_of_the_farrington_manning_test():
    counts = [Counts(events, 154) for events in range(60, 155)]
    z = np.array(
        [[rate_statistic(treatment=t, control=c, better="higher", margin=0.1).z for c in counts] for t in counts]
    )
    designs = {(0.901, 0.901): 0.81162, (0.85, 0.85): 0.68171, (0.7, 0.7): 0.48382, (0.8, 0.9): 0.02466}
    for rates, power in designs.items():
        treatment, control = (binom.pmf(range(60, 155), 154, rate) for rate in rates)
        assert treatment @ (z > norm.isf(0.025)) @ control == approx(power, abs=5e-6)


def test_the_drift_of_a_wald_test_at_two_to_one():
    signal = rates_signal(
        treatment_rate=0.88, control_rate=0.88, better="higher", margin=0.1, test="wald", allocation_ratio=2
    )
    assert signal.drift(size=399) == approx(0.1 / (0.88 * 0.12 * (1 / 266 + 1 / 133)) ** 0.5)


@pytest.mark.parametrize("measure", ["difference", "ratio", "odds-ratio"])
@pytest.mark.parametrize("test", ["score", "wald"])
def test_a_design_expects_the_z_that_its_expected_table_gives(measure, test):
    rule = {"better": "lower", "measure": measure, "test": test, "margin": 0.05 if measure == "difference" else 1.3}
    signal = rates_signal(treatment_rate=0.2, control_rate=0.25, allocation_ratio=2, **rule)
    statistic = rate_statistic(treatment=Counts(80, 400), control=Counts(50, 200), **rule)
    assert signal.gap * 600**0.5 / signal.null_sd == approx(statistic.z)
    assert signal.information(size=600) == approx(statistic.information)
    assert signal.power(size=signal.size(power=0.9)) == approx(0.9)


def test_sizes_for_means_and_hazards():
    squared = (norm.isf(0.025) + norm.ppf(0.9)) ** 2
    assert means_signal(difference=2, sd=5, better="higher").size(power=0.9) == approx(4 * squared * 25 / 4)
    events = hazards_signal(hazard_ratio=0.9, better="lower", margin=1.3, allocation_ratio=2).size(power=0.9)
    assert events == approx(4.5 * squared / log(1.3 / 0.9) ** 2)


def test_no_size_detects_a_design_on_the_margin():
    signal = rates_signal(treatment_rate=0.8, control_rate=0.9, better="higher", margin=0.1)
    assert isinstance(signal.size(power=0.8), NotEstimable)
    assert signal.power(size=300) == approx(0.025)


@pytest.mark.parametrize(("measure", "effect"), [("difference", -0.3), ("ratio", 0.4), ("odds-ratio", 0.25)])
def test_a_pooled_rate_splits_by_the_design_effect(measure, effect):
    assert split_pooled_rate(pooled_rate=0.3, effect=effect, measure=measure, allocation_ratio=2) == approx((0.2, 0.5))


def test_a_pooled_rate_too_low_for_the_design_effect_gives_a_reason():
    assert isinstance(blinded_rates_signal(pooled_rate=0.02, effect=-0.1, better="lower"), NotEstimable)


def test_the_blinded_variance():
    values = [1, 3, 5, 7]  # arms of 1, 3 and 5, 7: squares of 4 within them and 16 between
    assert blinded_sd(values=values) ** 2 == approx(20 / 3)
    assert blinded_sd(values=values, difference=4) ** 2 == approx(4 / 3)
    assert isinstance(blinded_sd(values=values, difference=10), NotEstimable)


def test_a_cap_below_the_floor_is_refused():
    with pytest.raises(InvalidInput, match="cap"):
        SizeRule(floor=400, cap=300)

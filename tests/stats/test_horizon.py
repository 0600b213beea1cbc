"""Restricted means and survival at a fixed time, on the made-up trial, whose module says how R builds it.

With R 4.2.2 and survival 3.5-3:

f <- survfit(Surv(time, event) ~ trt); summary(f, rmean = 18)$table; summary(f, times = 12)

With strata it is `~ trt + sex`, and the differences are averaged with weights n1 * n0 / (n1 + n0).
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.survival.curve_summaries import restricted_mean, survival_at
from app.stats.survival.horizon import compare_restricted_means, compare_survival_at
from tests.support.made_up_trial import EVENT, ROW, SEX, TIME, TREATED, stored

TRIAL = {"time": TIME, "event": EVENT, "treated": TREATED, "better": "higher", "horizon": 18}
BOTH = pytest.mark.parametrize("compare", [compare_restricted_means, compare_survival_at])


@pytest.mark.parametrize(
    ("compare", "changes", "expected"),
    [
        (compare_restricted_means, {}, (14.776395224 - 12.355028226, np.hypot(0.84424966342, 0.50902844607))),
        (compare_restricted_means, {"stratum": SEX}, (2.4175341294, 0.9843134868)),
        (compare_survival_at, {"horizon": 12}, (0.155816650689, 0.092195284843)),
        (compare_survival_at, {"horizon": 12, "stratum": SEX}, (0.15587593648, 0.092209847712)),
    ],
)
def test_the_difference_and_its_error_are_rs(compare, changes, expected):
    statistic = stored(compare(**TRIAL | changes)).statistic
    assert (statistic.estimate, statistic.standard_error) == approx(expected, rel=1e-8)
    assert statistic.z == approx(expected[0] / expected[1])


@BOTH
def test_a_margin_is_the_loss_tolerated_in_either_direction(compare):
    higher = compare(**TRIAL, margin=0.1).statistic
    mirrored = compare(**TRIAL | {"treated": ~TREATED, "better": "lower"}, margin=0.1).statistic
    assert higher.z == approx((higher.estimate + 0.1) / higher.standard_error)
    assert mirrored.z == approx(higher.z)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=20), st.floats(0.1, 9))
def test_without_censoring_the_summaries_are_plain_means(times, horizon):
    times = np.array([*times, 9])
    for summarise, values in ((restricted_mean, np.minimum(times, horizon)), (survival_at, times > horizon)):
        summary = summarise(time=times, event=np.ones(times.size), horizon=horizon)
        assert (summary.value, summary.standard_error) == approx((values.mean(), values.std() / times.size**0.5))


@BOTH
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"horizon": 25, "event": EVENT & (TIME < 20)}, "followed to the horizon"),
        ({"stratum": TIME < 10, "event": EVENT & (TIME > 9)}, "some stratum"),
        ({"event": ROW < 0}, "standard error is zero"),
        ({"treated": ROW < 0}, "no subjects"),
        ({"stratum": TREATED}, "no stratum"),
        ({"time": [], "event": [], "treated": []}, "no subjects"),
    ],
)
def test_what_cannot_be_estimated_says_why(compare, changes, reason):
    result = stored(compare(**TRIAL | changes))
    assert reason in result.statistic.reason
    assert isinstance(result.estimate.interval, NotEstimable)


@BOTH
def test_a_stratum_with_one_arm_is_left_out_with_a_note(compare):
    apart = TREATED & (ROW < 10)
    result = compare(**TRIAL, stratum=apart)
    rest = compare(**TRIAL | {"time": TIME[~apart], "event": EVENT[~apart], "treated": TREATED[~apart]})
    assert result.statistic == rest.statistic
    assert result.notes == ("Subjects in a stratum with only one arm are left out (5).",)


@BOTH
def test_a_variance_that_is_too_low_is_cautioned(compare):
    assert compare(**TRIAL).caution is None
    assert "no events" in compare(**TRIAL | {"event": EVENT & ~TREATED}).caution
    assert "few subjects" in compare(**TRIAL | {"horizon": 12}, stratum=ROW // 20 % 6).caution


@BOTH
@pytest.mark.parametrize("horizon", [0, -1, np.nan, np.inf])
def test_a_horizon_must_be_positive(compare, horizon):
    with pytest.raises(InvalidInput, match="horizon"):
        compare(**TRIAL | {"horizon": horizon})

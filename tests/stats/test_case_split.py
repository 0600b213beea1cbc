"""Vaccine efficacy from a split of cases. With R 4.2.2:

ve <- function(share, r) 1 - share / (1 - share) / r; r <- 510 / 480; s0 <- 0.7 * r / (1 + 0.7 * r)
"""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.case_split import split_cases
from tests.support.made_up_trial import stored

ARMS = st.builds(Exposure, st.integers(1, 500), st.floats(0.01, 100))
EXTREME_ARMS = st.builds(Exposure, st.sampled_from([0, 1, 10**9]), st.sampled_from([1e-12, 1, 1e12]))
SHAPES = st.sampled_from([1e-6, 1, 1e9])


def split(**changes):
    return stored(split_cases(**{"treatment": Exposure(11, 510), "control": Exposure(34, 480)} | changes))


def test_the_figures_are_those_of_r():
    result = split(null_efficacy=0.3, prior=(0.7, 1), alpha=0.05)
    assert result.exact_p == approx(0.00877287871632)  # binom.test(11, 45, s0, "less")
    # 1 - rev(poisson.test(c(11, 34), c(510, 480), conf.level = 0.9)$conf.int)
    assert result.efficacy.interval == approx([0.442448630404, 0.842246489349])
    assert result.posterior_probability == approx(0.994579250662)  # pbeta(s0, 11.7, 35)
    assert result.credible_interval == approx([0.471367346743, 0.829102316624])  # ve(qbeta(c(0.95, 0.05), 11.7, 35), r)
    assert result.comparison.statistic.z == approx(2.46965618673)  # sqrt of prop.test(11, 45, s0, correct = FALSE)


def test_with_no_control_cases_the_posterior_stands():
    result = split(treatment=Exposure(5, 1), control=Exposure(0, 1))
    assert (result.efficacy.value.reason, result.exact_p) == ("the control arm has no cases", 1)
    assert isinstance(result.efficacy.interval, NotEstimable)
    assert result.posterior_probability == approx(0.015625)  # pbeta(0.5, 6, 1)
    assert result.credible_interval == approx(
        [-235.487692867363, -0.177424725724]
    )  # ve(qbeta(c(0.975, 0.025), 6, 1), 1)
    assert result.comparison.statistic.z == approx(-(5**0.5))


@pytest.mark.parametrize(("control", "reason"), [(Exposure(0, 5), "neither arm"), (Exposure(0, 0), "no time at risk")])
def test_with_no_cases_or_no_time_nothing_is_estimable(control, reason):
    result = split(treatment=Exposure(0, 5), control=control)
    assert reason in result.efficacy.value.reason
    assert result.efficacy.value == result.exact_p == result.posterior_probability == result.comparison.statistic


@settings(max_examples=40)
@given(ARMS, ARMS)
def test_each_interval_ends_where_its_test_is_at_alpha(treatment, control):
    result = split(treatment=treatment, control=control)
    at_exact, at_credible = (
        split(treatment=treatment, control=control, null_efficacy=limits.lower)
        for limits in (result.efficacy.interval, result.credible_interval)
    )
    assert (at_exact.exact_p, at_credible.posterior_probability) == approx((0.025, 0.975))


@given(EXTREME_ARMS, EXTREME_ARMS, st.tuples(SHAPES, SHAPES), st.sampled_from([-1e6, 0, 1 - 1e-16]))
def test_extreme_input_gives_finite_numbers_in_order(treatment, control, prior, null_efficacy):
    result = split(treatment=treatment, control=control, prior=prior, null_efficacy=null_efficacy, alpha=1e-12)
    for interval in (result.efficacy.interval, result.credible_interval):
        assert isinstance(interval, NotEstimable) or interval.lower <= interval.upper <= 1


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"control": Exposure(1, 0)}, "control.time"),
        ({"null_efficacy": 1}, "null_efficacy"),
        ({"prior": (0, 1)}, "prior"),
    ],
)
def test_bad_input_is_refused(changes, field):
    with pytest.raises(InvalidInput) as refusal:
        split(**changes)
    assert refusal.value.field == field

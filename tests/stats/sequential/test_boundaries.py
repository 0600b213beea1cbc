"""Planned bounds against R, closed forms and the published plans.

R 4 with rpact 3.3.4 and mvtnorm. Where a comment says `last(bounds, t, a)`, the value is
    corr <- function(t) sqrt(outer(t, t, pmin) / outer(t, t, pmax))
    below <- function(b, t) pmvnorm(upper = b, corr = corr(t), algorithm = TVPACK(1e-14))
    last <- function(b, t, a) uniroot(function(x) 1 - below(c(b, x), t) - a, c(1, 6), tol = 1e-13)$root
"""

from math import log, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from app.stats.estimable import InvalidInput
from app.stats.sequential import design as designs
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.crossing import crossing_probabilities
from app.stats.sequential.design import Design, Futility, Harm, PlannedLook
from app.stats.sequential.rules import (
    HwangShihDeCani,
    KimDeMets,
    LanDeMetsOBrienFleming,
    LanDeMetsPocock,
    Unified,
    UserSpending,
)

LD_OF = LanDeMetsOBrienFleming()


def plan(fractions, efficacy=LD_OF, **options):
    return plan_boundaries(Design(schedule=tuple(map(PlannedLook, fractions)), efficacy=efficacy, **options))


@pytest.mark.parametrize(
    ("fractions", "expected"),
    [
        # last(earlier bounds, t, 2 * pnorm(qnorm(0.0125) / sqrt(t))) at each look. rpact ends the first on 2.0211.
        ((0.5, 0.999, 1), (2.9625880427, 1.9698584447, 2.0120793341)),
        ((0.5, 0.5001, 1), (2.9625880427, 2.9848819379, 1.9686079161)),
        ((0.5, 0.99999, 1), (2.9625880427, 1.9686082595, 1.9757658706)),
    ],
)
def test_close_looks(fractions, expected):
    assert plan(fractions).efficacy_z == pytest.approx(expected, abs=1e-7)


def test_looks_that_spend_less_than_a_float_can_hold():
    # Each look spends so much more than all before it that its bound is the quantile of its own amount.
    fractions = (1e-6, 1e-4, 0.001, 0.002, 0.05, 1)
    expected = [-ndtri_exp(log(2) + log_ndtr(ndtri(0.0125) / sqrt(t))) for t in fractions]
    assert plan(fractions).efficacy_z == pytest.approx(expected, abs=1e-7)


def test_two_sided_shape():
    # getDesignGroupSequential(sided = 2, alpha = 0.05, typeOfDesign = "P", kMax = 5)
    bounds = plan((0.2, 0.4, 0.6, 0.8, 1), Unified(0.5), alpha=0.05, sides=2)
    assert bounds.efficacy_z == pytest.approx([2.4131762202] * 5, abs=1e-6)
    assert bounds.harm_z == tuple(-z for z in bounds.efficacy_z)
    assert bounds.cumulative_alpha[-1] == pytest.approx(0.05, abs=1e-10)


def test_each_side_allows_for_the_other():
    # getDesignGroupSequential(sided = 2, alpha = 0.4, typeOfDesign = "asP", informationRates = c(0.2, 0.5, 1))
    bounds = plan((0.2, 0.5, 1), LanDeMetsPocock(), alpha=0.4, sides=2)
    assert bounds.efficacy_z == pytest.approx((1.5625528252, 1.3257499412, 1.0889980868), abs=1e-6)


def test_harm_has_its_own_alpha_and_leaves_efficacy_alone():
    # getDesignGroupSequential(alpha = 0.1, typeOfDesign = "asKD", gammaA = 2, informationRates = c(0.3, 0.6, 1))
    bounds = plan((0.3, 0.6, 1), harm=Harm(KimDeMets(2), alpha=0.1))
    assert bounds.harm_z == pytest.approx((-2.3656181269, -1.8558310643, -1.3539559320), abs=1e-6)
    assert bounds.cumulative_harm_alpha == pytest.approx((0.009, 0.036, 0.1), abs=1e-10)
    assert bounds.efficacy_z == plan((0.3, 0.6, 1)).efficacy_z


def test_stops_for_harm_count_against_the_power():
    schedule = (PlannedLook(0.3, designs.Tested(futility=False)), PlannedLook(0.6), PlannedLook(1))
    design = Design(schedule=schedule, efficacy=LD_OF, futility=Futility(KimDeMets(1)), harm=Harm(Unified(0.5), 0.3))
    bounds = plan_boundaries(design)
    lower = (bounds.harm_z[0], *bounds.futility_z[1:])
    stops = crossing_probabilities(
        fractions=bounds.fractions, efficacy_z=bounds.efficacy_z, futility_z=lower, drift=bounds.drift
    )
    assert sum(stops.efficacy) == pytest.approx(0.9, abs=1e-8)
    assert sum(stops.futility[:2]) == pytest.approx(0.06, abs=1e-8)


def test_one_look_is_the_fixed_sample_test():
    bounds = plan((1,))
    assert bounds.efficacy_z == pytest.approx([ndtri(0.975)])
    assert bounds.inflation_factor == pytest.approx(1)


def test_noninferiority_sequential_plan():
    bounds = plan((0.6, 1), Unified(0.8), power=0.975, futility=Futility(Unified(0.8)))
    assert bounds.efficacy_z == pytest.approx((2.37322, 2.03603), abs=5e-6)
    assert bounds.futility_z[0] == pytest.approx(0.78824, abs=5e-6)
    drift = 0.1 / sqrt(0.88 * 0.12 * (3 / 800 + 3 / 400))
    stops = crossing_probabilities(
        fractions=(0.6, 1), efficacy_z=bounds.efficacy_z, futility_z=bounds.futility_z, drift=drift
    )
    assert sum(stops.efficacy) == pytest.approx(0.80070, abs=5e-6)


def test_classical_and_lan_demets_obrien_fleming_differ():
    assert plan((0.2, 0.5, 1), Unified(1)).efficacy_z == pytest.approx((4.4217, 2.7965, 1.9775), abs=5e-5)
    assert plan((0.2, 0.5, 1)).efficacy_z == pytest.approx((4.8769, 2.9626, 1.9686), abs=5e-5)


def test_binding_futility_must_leave_beta_for_the_last_look():
    rule = UserSpending(fractions=(0.5, 1), cumulative=(0.1, 0.1))
    with pytest.raises(InvalidInput, match="leave some beta"):
        plan((0.5, 1), futility=Futility(rule, binding=True))


def test_a_tiny_crossing_probability_keeps_its_digits():
    stops = crossing_probabilities(fractions=(0.5, 1), efficacy_z=(40, 20), futility_z=(-3, None))
    assert stops.efficacy[1] == pytest.approx(ndtr(-20), rel=1e-8, abs=0)


SPENT = {
    LD_OF: lambda total, t: 2 * ndtr(ndtri(total / 2) / np.sqrt(t)),
    LanDeMetsPocock(): lambda total, t: total * np.log(1 + (np.e - 1) * t),
    KimDeMets(3): lambda total, t: total * t**3,
    HwangShihDeCani(2): lambda total, t: total * (1 - np.exp(-2 * t)) / (1 - np.exp(-2)),
}


@settings(max_examples=40)
@given(
    interim=st.sets(st.integers(1, 9999), min_size=1, max_size=6),
    efficacy=st.sampled_from(list(SPENT)),
    futility=st.sampled_from(list(SPENT)),
    alpha=st.floats(1e-6, 0.2),
    power=st.floats(0.6, 0.999),
    binding=st.booleans(),
)
def test_spent_errors_add_up(interim, efficacy, futility, alpha, power, binding):
    fractions = np.array([*sorted(interim), 10_000]) / 10_000
    bounds = plan(fractions.tolist(), efficacy, alpha=alpha, power=power, futility=Futility(futility, binding))
    assert bounds.cumulative_alpha == pytest.approx(SPENT[efficacy](alpha, fractions), rel=1e-7, abs=1e-300)
    assert bounds.cumulative_beta == pytest.approx(SPENT[futility](1 - power, fractions), rel=1e-7, abs=1e-300)


@settings(max_examples=40)
@given(
    gaps=st.lists(st.sampled_from([1e-8, 1e-5, 1e-3, 0.1, 0.5]), min_size=3, max_size=3),
    middles=st.lists(st.floats(-2, 3), min_size=4, max_size=4),
    drift=st.floats(-5, 8),
)
def test_every_trial_stops_somewhere(gaps, middles, drift):
    widths = (1, 0.7, 1.5, 0)
    stops = crossing_probabilities(
        fractions=np.cumsum([0.2, *gaps]).tolist(),
        efficacy_z=np.add(middles, widths).tolist(),
        futility_z=np.subtract(middles, widths).tolist(),
        drift=drift,
    )
    assert sum(stops.efficacy) + sum(stops.futility) == pytest.approx(1, abs=1e-8)

"""Bounds for several treatments with one control."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design, PlannedLook
from app.stats.sequential.multi_arm import multi_arm_boundaries
from app.stats.sequential.rules import HwangShihDeCani, KimDeMets, LanDeMetsOBrienFleming, LanDeMetsPocock, UserSpending
from app.stats.sequential.shared_control import Arms, Paths, lattice_for

OBRIEN_FLEMING = LanDeMetsOBrienFleming()
FRACTIONS = [0.25, 0.5, 0.8, 1]
HALF_WAY = UserSpending(fractions=(0.5, 1), cumulative=(0.01, 0.05))


def bounds(**changes):
    return multi_arm_boundaries(**{"treatments": 3, "fractions": FRACTIONS, "efficacy": OBRIEN_FLEMING} | changes)


def for_one_arm(rule, alpha=0.025):
    return plan_boundaries(Design(schedule=tuple(map(PlannedLook, FRACTIONS)), efficacy=rule, alpha=alpha)).efficacy_z


# From `multi_arm` in tests/stats/examples.R, with R 4.5.3 and mvtnorm 1.4-2
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (  # t <- c(0.25, 0.5, 0.8, 1); multi_arm(2, t, 0.025 * t^2, 2)
            {"treatments": 2, "efficacy": KimDeMets(2), "allocation_ratio": 2},
            [3.143374003, 2.764390404, 2.457641593, 2.335126521],
        ),
        (  # multi_arm(4, c(0.5, 1), c(0.01, 0.05), 0.5)
            {"treatments": 4, "fractions": [0.5, 1], "efficacy": HALF_WAY, "alpha": 0.05, "allocation_ratio": 0.5},
            [2.792374347, 2.240867147],
        ),
        (  # multi_arm(3, c(0.9, 1), 0.025 * log(1 + (exp(1) - 1) * c(0.3, 1)), 1)
            {"fractions": [0.9, 1], "efficacy": LanDeMetsPocock(), "spending_times": [0.3, 1]},
            [2.671501477, 2.368274264],
        ),
    ],
)
def test_the_bounds_are_those_of_r(changes, expected):
    assert bounds(**changes) == approx(expected, abs=5e-5)


@pytest.mark.parametrize("rule", [OBRIEN_FLEMING, LanDeMetsPocock(), HwangShihDeCani(-4)])
def test_one_treatment_has_the_ordinary_bounds_and_more_lie_between_those_and_bonferronis(rule):
    assert bounds(treatments=1, efficacy=rule) == approx(for_one_arm(rule), abs=1e-7)
    rising = [for_one_arm(rule), bounds(efficacy=rule, allocation_ratio=4), bounds(efficacy=rule, allocation_ratio=0.5)]
    assert (np.diff(rising, axis=0) > 0).all()
    assert rising[-1][0] < norm.isf(norm.sf(rising[0][0]) / 3)


@pytest.mark.parametrize("correlation", [0.1, 0.5, 0.9])
def test_the_lattice_gives_one_arm_the_chances_that_the_ordinary_integration_does(correlation):
    arms, times, z = Arms(1, correlation), [0, *FRACTIONS, np.inf], for_one_arm(KimDeMets(3))
    lattices = [
        lattice_for(arms, before=times[look], time=times[look + 1], after=times[look + 2], highest_z=4)
        for look in range(4)
    ]
    paths = [Paths.at_first_look(arms, lattices[0])]
    for bound, lattice in zip(z, lattices[1:], strict=False):
        paths.append(paths[-1].continuing(bound, lattice))
    spent = np.cumsum([each.first_crossing(bound) for each, bound in zip(paths, z, strict=True)])
    assert spent == approx(0.025 * np.array(FRACTIONS) ** 3, rel=1e-6)


def test_simulated_arms_cross_as_often_as_the_rule_allows():
    treatments, looks, ratio, trials = 5, 8, 2, 100_000
    fractions = np.arange(1, looks + 1) / looks
    z = bounds(treatments=treatments, fractions=fractions, efficacy=KimDeMets(1), alpha=0.2, allocation_ratio=ratio)
    sums = np.random.default_rng(0).normal(size=(treatments + 1, trials, looks)).cumsum(axis=2)
    best = (sums[1:].max(axis=0) / ratio**0.5 - sums[0]) / np.sqrt((1 / ratio + 1) * looks * fractions)
    crossed = np.logical_or.accumulate(best >= z, axis=1).mean(axis=0)
    assert crossed == approx(0.2 * fractions, abs=3 * (0.2 * 0.8 / trials) ** 0.5)


def test_a_look_that_is_skipped_or_spends_nothing_has_no_bound():
    first, third, last = bounds(fractions=[0.25, 0.8, 1])
    assert bounds(skipped=[1]) == bounds(spending_times=[0.25, 0.25, 0.8, 1]) == (first, None, third, last)
    assert bounds(fractions=[0.5], skipped=[0]) == (None,)


def test_a_bound_does_not_depend_on_later_looks():
    assert bounds(fractions=FRACTIONS[:3]) == approx(bounds()[:3], abs=5e-5)


@pytest.mark.parametrize("fraction", [1e-6, 0.008, 0.009, 0.02])
def test_a_very_early_look_has_bonferronis_bound_and_costs_the_last_nothing(fraction):
    early, last = bounds(fractions=[fraction, 1])
    assert norm.logsf(early) == approx(np.log(2 / 3) + norm.logsf(norm.isf(0.0125) / fraction**0.5), rel=1e-8)
    assert last == approx(bounds(fractions=[1])[0], abs=1e-7)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"treatments": 0}, "treatments"),
        ({"allocation_ratio": 11}, "allocation_ratio"),
        ({"alpha": 0.5}, "alpha"),
        ({"fractions": [0.5, 0.5]}, "information"),
        ({"fractions": [1 - 1e-9, 1], "spending_times": [0.5, 1]}, "information"),
        ({"spending_times": [0.5, 0.4, 0.8, 1]}, "spending_time"),
        ({"efficacy": HALF_WAY}, "efficacy.cumulative"),
        ({"efficacy": HwangShihDeCani(40)}, "efficacy"),
    ],
)
def test_bad_input_is_refused(changes, field):
    with pytest.raises(InvalidInput) as refusal:
        bounds(**changes)
    assert refusal.value.field == field

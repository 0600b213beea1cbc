"""The quadrature of a promising zone, against the two-look method and against trials followed one by one."""

from math import sqrt

import numpy as np
import pytest

from app.stats.operating.normal import ZoneSteps, integrate
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design, Futility, Harm, PlannedLook
from app.stats.sequential.promising import PromisingRule, promising_zone, weighted_z
from app.stats.sequential.promising_errors import characteristics
from app.stats.sequential.rules import LanDeMetsOBrienFleming, LanDeMetsPocock
from app.stats.sequential.scales import classify


def bounds_at(*fractions, **options):
    schedule = tuple(map(PlannedLook, fractions))
    return plan_boundaries(Design(schedule=schedule, efficacy=LanDeMetsOBrienFleming(), **options))


def rule_for(bounds, test):
    return PromisingRule(
        interim_n=round(300 * bounds.fractions[-2]),
        planned_n=300,
        max_n=520,
        critical_z=bounds.efficacy_z[-1],
        promising_zone=(0.3, 0.8),
        target_power=0.9,
        min_increase=20,
        futility_limit=0.1,
        test=test,
    )


@pytest.mark.parametrize("test", ["conventional", "weighted"])
def test_the_step_function_is_the_rule_that_a_review_applies(test):
    rule, z = rule_for(bounds_at(0.5, 1), test), np.linspace(-1, 3.5, 400)
    assert ZoneSteps(rule).size_at(z).tolist() == [promising_zone(rule, z=each).new_n for each in z]


@pytest.mark.parametrize("obey", [True, False])
@pytest.mark.parametrize("drift", [0, 2.5])
@pytest.mark.parametrize("test", ["conventional", "weighted"])
def test_two_looks_agree_with_the_integral_over_the_density(test, drift, obey):
    bounds = bounds_at(0.5, 1)
    rule = rule_for(bounds, test)
    found = integrate(bounds, drift=drift, size=300, obey_futility=obey, zone=ZoneSteps(rule))
    expected = characteristics(rule, drift=drift, interim_efficacy_z=bounds.efficacy_z[0], obey_futility=obey)
    assert found.success == pytest.approx(expected.rejection, abs=1e-8)
    assert found.size_mean == pytest.approx(expected.expected_n, abs=1e-5)
    assert found.increase == pytest.approx(expected.promising, abs=1e-8)


def test_the_weighted_test_holds_alpha_after_several_looks():
    bounds = bounds_at(0.2, 0.4, 0.7, 1)
    found = integrate(bounds, drift=0, size=300, obey_futility=False, zone=ZoneSteps(rule_for(bounds, "weighted")))
    assert found.success == pytest.approx(0.025, abs=1e-8)


def follow(bounds, rule, drift, noise):
    total, seen = 0.0, 0
    for look, size in enumerate((90, 180)):
        total += drift / sqrt(300) * (size - seen) + noise[look] * sqrt(size - seen)
        seen, z = size, total / sqrt(size)
        if (outcome := classify(z=z, bounds=bounds.at(look)).outcome) != "continue":
            return outcome, size
    decision = promising_zone(rule, z=z)
    if decision.zone == "futility":
        return "futility", seen
    size = decision.new_n
    final = (total + drift / sqrt(300) * (size - seen) + noise[2] * sqrt(size - seen)) / sqrt(size)
    if rule.test == "weighted":
        final = weighted_z(
            interim_z=z, interim_information=seen, final_z=final, final_information=size, planned_fraction=0.6
        )
    outcome = classify(z=final, bounds=bounds.at(2)).outcome
    return "continue" if outcome == "futility" else outcome, size


@pytest.mark.parametrize("test", ["conventional", "weighted"])
def test_three_looks_with_every_bound_agree_with_trials_followed_one_by_one(test):
    bounds = bounds_at(0.3, 0.6, 1, futility=Futility(LanDeMetsOBrienFleming()), harm=Harm(LanDeMetsPocock(), 0.2))
    rule, runs = rule_for(bounds, test), 20_000
    outcomes, sizes = zip(
        *(follow(bounds, rule, 1.5, noise) for noise in np.random.default_rng(1).standard_normal((runs, 3))),
        strict=True,
    )
    found = integrate(bounds, drift=1.5, size=300, obey_futility=True, zone=ZoneSteps(rule))
    for ending in ("efficacy", "futility", "harm"):
        chance = sum(getattr(found, ending))
        assert outcomes.count(ending) / runs == pytest.approx(chance, abs=3.3 * sqrt(chance * (1 - chance) / runs))
    assert np.mean(sizes) == pytest.approx(found.size_mean, abs=3.3 * found.size_sd / sqrt(runs))
    assert np.std(sizes) == pytest.approx(found.size_sd, rel=0.02)

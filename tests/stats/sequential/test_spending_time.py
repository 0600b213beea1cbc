"""Spending times, and looks replayed at another level.

Expected bounds are rpact 3.3.4's, for the information t and the cumulative alpha s that each comment gives:

    getDesignGroupSequential(informationRates = t, typeOfDesign = "asUser", userAlphaSpending = s, alpha = max(s))
    of <- function(a, t) 2 * pnorm(qnorm(a / 2) / sqrt(t)); po <- function(a, t) a * log(1 + (exp(1) - 1) * t)
"""

from dataclasses import replace
from math import log

import pytest

from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design, Futility, Harm, PlannedLook
from app.stats.sequential.monitoring import monitor
from app.stats.sequential.repeated import repeated_inference
from app.stats.sequential.replay import replay_bounds
from app.stats.sequential.rules import KimDeMets, LanDeMetsOBrienFleming, LanDeMetsPocock, UserSpending
from app.stats.statistic import Statistic

OF, POCOCK = LanDeMetsOBrienFleming(), LanDeMetsPocock()
HELD_BACK = Design(
    schedule=(PlannedLook(0.7, spending_time=0.5), PlannedLook(0.9, spending_time=0.75), PlannedLook(1)),
    efficacy=POCOCK,
)


def near(bounds):
    return pytest.approx(bounds, abs=1e-4)


def design_of(fractions, efficacy, **options):
    return Design(schedule=tuple(map(PlannedLook, fractions)), efficacy=efficacy, **options)


def run(design, times=None):
    """The reviews of a trial whose looks fall as planned."""
    reviews = []
    for number, look in enumerate(design.schedule, start=1):
        reviews.append(
            monitor(
                design=design,
                past=[review.used for review in reviews],
                information=100 * look.fraction,
                max_information=100,
                remaining=design.schedule[number:],
                spending_time=times[number - 1] if times else look.spending_time,
            )
        )
    return reviews


def used(design, times=None):
    return [review.used for review in run(design, times)]


def test_each_review_spends_by_its_time_and_projects_by_the_planned_ones():
    # t = c(0.7, 0.9, 1), s = po(0.025, c(0.5, 0.75, 1))
    for review in run(HELD_BACK):
        assert review.boundaries.efficacy_z == near([2.15700, 2.24357, 2.18375])
    assert [look.spending_time for look in used(HELD_BACK)] == [0.5, 0.75, None]


@pytest.mark.parametrize("second", [0.5, 0.2, 0])
def test_a_time_that_does_not_grow_spends_nothing_and_the_last_look_spends_the_rest(second):
    # t = c(0.7, 1), s = po(0.025, c(0.5, 1))
    assert [look.efficacy_z for look in used(HELD_BACK, [0.5, second, 0.6])] == near([2.15700, None, 2.12201])


def test_harm_stays_on_the_information_and_binding_futility_keeps_the_level():
    with_harm = plan_boundaries(
        replace(HELD_BACK, harm=Harm(POCOCK, 0.025), schedule=(PlannedLook(0.5, spending_time=0.1), PlannedLook(1)))
    )
    # t = c(0.5, 1), s = po(0.025, t)
    assert with_harm.harm_z == near([-2.15700, -2.20098])
    binding = plan_boundaries(replace(HELD_BACK, futility=Futility(KimDeMets(2), binding=True)))
    # po(0.025, c(0.5, 0.75, 1))
    assert binding.cumulative_alpha == pytest.approx([0.01550286, 0.02069972, 0.025], abs=1e-7)


def test_the_replay_and_the_repeated_p_use_the_stored_times():
    # t = c(0.7, 0.9, 1), s = po(0.01, c(0.5, 0.75, 1))
    assert replay_bounds(used(HELD_BACK), [POCOCK] * 3, log(0.01)) == near([2.50049, 2.60635, 2.55870])
    on_the_bound = Statistic(2.60635, 2.60635, 1.0, 0.0, "mean-difference", "higher")
    assert repeated_inference(run(HELD_BACK)[1], on_the_bound).p == pytest.approx(0.01, abs=1e-6)


def test_a_kept_bound_stays_and_later_ones_build_on_it():
    looks = used(design_of((0.5, 1), POCOCK, alpha=0.005))
    # t = c(0.5, 1), s = po(0.025, t); then s = c(po(0.005, 0.5), 0.025)
    assert replay_bounds(looks, [POCOCK] * 2, log(0.025)) == near([2.15700, 2.20098])
    assert replay_bounds(looks, [POCOCK] * 2, log(0.025), kept=[True, False]) == near([2.73695, 1.98229])


def test_each_look_is_replayed_by_its_own_rule_and_an_untested_one_stays_so():
    first, untested, *later = used(design_of((0.4, 0.5, 0.7, 1), OF))
    looks = [first, replace(untested, efficacy_z=None), *later]
    # t = c(0.4, 0.7, 1), s = c(of(0.025, 0.4), po(0.025, 0.7), 0.025)
    assert replay_bounds(looks, [OF, OF, POCOCK, POCOCK], log(0.025)) == near([3.35687, None, 2.06041, 2.25215])


def test_listed_amounts_are_scaled_to_another_level():
    design = design_of((0.5, 1), UserSpending(fractions=(0.5, 1), cumulative=(0.005, 0.025)))
    # t = c(0.5, 1), s = c(0.002, 0.01)
    assert plan_boundaries(design.at_level(0.01)).efficacy_z == near([2.87816, 2.37161])
    assert design_of((0.5, 1), OF, alpha=0.05, sides=2).at_level(0.01).alpha == 0.02


@pytest.mark.parametrize("harm", [None, Harm(POCOCK, 0.1)])
def test_a_used_look_keeps_its_harm_bound_when_the_design_becomes_two_sided(harm):
    first = used(design_of((0.5, 1), OF, harm=harm))[0]
    two_sided = design_of((0.5, 1), OF, alpha=0.05, sides=2)
    final = monitor(design=two_sided, past=[first], information=100, max_information=100, remaining=())
    # t = c(0.5, 1), s = of(0.025, t)
    assert final.boundaries.harm_z == near([first.harm_z, -1.96860])

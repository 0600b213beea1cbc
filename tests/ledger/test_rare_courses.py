"""Courses of a trial that drawn chains once found to break a rule of the ledger."""

from math import e, log

import pytest
from pytest import approx

from app.plans.amending import amendment_faults
from app.rules.base.which_review import Occasion
from tests.ledger.proof.plans import accuracy_pair
from tests.ledger.proof.snapshots import SCORES, Readings
from tests.ledger.scored_trial import HARM, POCOCK, Held, order, plan, rule, scores
from tests.support.reviews import OF, Reviewed, counts, plan_with

SHARE = log(1 + (e - 1) / 2)
"""Of its alpha that Pocock's function spends by half of the information."""


def test_what_a_hypothesis_spent_stays_spent_when_it_returns_under_another_rule():
    on_y, on_w = (plan(rule(endpoint, POCOCK)) for endpoint in "yw")
    both = plan(rule("w", POCOCK), others={"second": rule("y", POCOCK)})
    final = Held(both, scores(400, 1, 2.1), 2, Held(on_y, scores(200, 1, 1), 1), earlier_plans=[on_w])
    assert (final.level("primary"), final.rule.outcome) == (approx(0.025 - 0.025 * SHARE), "continue")


def test_a_split_family_pays_for_what_one_part_spent_beyond_its_share():
    others = {"second": rule("w")}
    together = plan(rule(efficacy=POCOCK), others=others, families={"both": {"order": ["primary", "second"]}})
    apart = plan(rule(efficacy=POCOCK, alpha=0.0125), others={"second": rule("w", alpha=0.0125)})
    assert amendment_faults([together], apart, {1}) == []
    final = Held(apart, scores(400, 1, 1), 2, Held(together, scores(200, 1, 1), 1))
    assert final.level("second") == approx(0.025 - 0.025 * SHARE)


def test_an_overrun_tests_harm_although_the_look_at_the_stop_did_not():
    watched = plan(rule(harm=HARM))
    stop = Held(watched, scores(200, 3.2), ["efficacy"])
    final = Held(watched, scores(400, -2), 2, stop, is_stopped=True)
    # The only test of harm has all of its alpha: qnorm(0.05)
    assert (final.rule.basis, final.bounds("harm")) == ("overrun", [None, approx(-1.644854, abs=1e-5)])
    assert final.rule.outcome == "harm"


def test_a_clerical_change_to_one_endpoint_does_not_cover_a_rule_that_is_turned_to_it():
    declared = {"clerical": {"w": "The database renamed the column."}}
    before, turned = (plan(rule(endpoint, POCOCK), **declared) for endpoint in "yw")
    [fault] = amendment_faults([before], turned, {1})
    assert "not covered by `clerical`" in fault
    final = Held(turned, scores(400, 0, 0), 2, Held(before, scores(200, 3, 0), ["efficacy"]))
    assert (final.rule.outcome, final.rule.rejection) == ("continue", None)


def test_a_rule_turned_to_another_rules_hypothesis_still_tests_harm():
    before, after = (plan(others={"second": rule(endpoint, harm=HARM)}) for endpoint in "wy")
    [fault] = amendment_faults([before], after, {1})
    assert "a second set of bounds" in fault
    final = Held(after, scores(400, -2), 2, Held(before, scores(200, 1, 1), ["efficacy"]))
    second = final.closed.boundaries["second"]
    assert (second.outcome, second.current.bounds.harm.z) == ("harm", approx(-1.644854, abs=1e-5))
    assert "harm bound is crossed" in final.text


def test_a_rule_that_becomes_a_step_stays_rejected():
    before = plan(others={"second": rule("w")}, analyses=order("primary", "second"))
    final = Held(plan(analyses=order("primary", "w")), scores(400, 3, 1), 2, Held(before, scores(200, 4, 4), 1))
    assert final.steps == ["shown", "shown"]
    assert "2 of 2" in final.text


def test_bounds_that_take_the_place_of_a_bayesian_rule_say_that_they_do_not_allow_for_it():
    believing, bounded = (
        plan_with(sizes=(200, 400), rules={"primary": each})
        for each in ({"type": "bayesian", "endpoint": "primary", "success": 0.975}, rule("primary"))
    )
    final = Held(bounded, counts((40, 200), (62, 200)), 2, Held(believing, counts((20, 100), (30, 100)), 1))
    assert (final.rule.outcome, final.warns("a Bayesian rule had tested efficacy")) == ("efficacy", True)


@pytest.mark.parametrize(
    ("efficacy", "families", "warns"), [(POCOCK, False, True), (POCOCK, True, True), (OF, True, False)]
)
def test_rules_that_shared_no_alpha_say_so_after_one_is_dropped_or_they_join_too_late(efficacy, families, warns):
    first, others = rule(efficacy=efficacy), {"second": rule("w", efficacy)}
    after = plan(first, others=others, families={"both": {"holm": ["primary", "second"]}}) if families else plan(first)
    final = Held(after, scores(400, 4, 0), 2, Held(plan(first, others=others), scores(200, 4, 0), 1))
    assert (final.rule.outcome, final.warns("share no alpha")) == ("efficacy", warns)


def test_a_second_correction_answers_to_the_first_result_too():
    first = Held(plan(), scores(200, 1), ["efficacy"], day=100)
    final = Held(plan(), scores(400, 1.85), 2, first, day=400)
    # The first correction has no more subjects than the look before it, and so tests nothing.
    untested = Held(plan(), scores(200, 1.5), 2, first, day=370, corrected=final.results)
    again = Held(plan(), scores(370, 2.15), 2, first, day=370, corrected=untested.results)
    assert (again.rule.outcome, again.warns("That is a second test")) == ("efficacy", True)


def test_a_correction_withdraws_the_looks_whose_information_came_from_its_prevalence():
    section = {"readings": {"scores": "y"}, "goals": {"sensitivity": 0.7, "specificity": 0.5}}
    marker = plan_with(endpoints={}, arms=[], diagnostic=section | {"endpoints": [accuracy_pair("y")]})
    wrong, corrected = (Readings(size, dict.fromkeys(SCORES, (0.8, 0, 0.8))).files() for size in (202, 200))
    final = Occasion.planned(marker, 2, assumes_earlier_reviews=True)
    again = Reviewed(marker, *corrected, occasion=final, corrected=Reviewed(marker, *wrong, occasion=final).results)
    looks = again.closed.diagnostic.pairs[0].tests["sensitivity"].looks
    # The corrected data has 80 cases in 200 subjects, where the wrong data had 82 in 202.
    assert [look.used.information for look in looks] == approx([40, 80])


@pytest.mark.parametrize("size", [300, 280])
def test_a_look_for_harm_does_not_open_the_way_to_a_second_test_on_no_more_subjects(size):
    watched = plan(rule(efficacy=POCOCK, harm=HARM))
    between = Held(watched, scores(size, 2), ["harm"], Held(watched, scores(300, 1.9), 1))
    final = Held(watched, scores(size, 2), 2, between)
    assert (final.rule.outcome, final.bounds()[-1]) == ("continue", None)
    assert "no more information" in final.rule.untested.reason

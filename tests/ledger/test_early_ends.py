"""What a stop means for the hypotheses that did not cause it, and for Bayesian rules.

Bounds are from rpact 3.3.4: getDesignGroupSequential(typeOfDesign = "asOF" or "asP", informationRates = c(0.5, 1)).
"""

from math import e, log

import pytest
from pytest import approx
from scipy.stats import norm

from app.stats.estimable import NotEstimable
from tests.endpoints.every_kind import endpoint_of, plan_of, reviewed, trial
from tests.ledger.scored_trial import ENDPOINTS, POCOCK, Held, order, plan, rule, scores, zone
from tests.support.reviews import BINARY, OF, counts, plan_with, rows, subjects_of

OF_HALF, POCOCK_HALF = [2.962588, 1.968596], [2.156999, 2.200977]
STEP = "testing order 1, step {}".format


def bayesian(success=(0.99, 0.975), others=None, **fields):
    rules = {"primary": {"type": "bayesian", "endpoint": "primary", "success": success, **fields}}
    return plan_with(sizes=(200, 400), rules=rules | (others or {}))


def step_bound(review, number):
    return review.state.drawn_on[STEP(number)].looks[-1].used.efficacy_z


def test_a_member_that_was_never_tested_does_not_get_all_its_alpha_at_a_stop():
    second = rule("w", POCOCK, looks={"Review 2": 400})
    ordered = plan(rule(efficacy=POCOCK), others={"second": second}, families={"all": {"order": ["primary", "second"]}})
    stop = Held(ordered, scores(200, 2.6, 2), 1)
    short, past = (Held(ordered, scores(204, 2.6, z), 2, stop, is_stopped=True) for z in (2, 2.5))
    result = short.closed.boundaries["second"]
    assert (result.outcome, result.current.bounds.efficacy.z) == (
        "continue",
        approx(norm.isf(0.025 * log(1 + (e - 1) * 0.51))),
    )
    assert "at a review that did not test this hypothesis" in past.cautions("second")


def test_a_stop_that_no_result_chose_leaves_a_single_look_all_its_alpha():
    single = plan(reviews=[{"name": "Safety", "subjects": 200, "tests": "safety"}, {"name": "Final", "subjects": 400}])
    final = Held(single, scores(220, 2), 2, Held(single, scores(200, 2), 1), is_stopped=True)
    assert (final.bounds(), final.rule.outcome, final.cautions()) == (approx([1.959964]), "efficacy", "")


@pytest.mark.parametrize(("size", "first", "bound"), [(204, 2.6, POCOCK_HALF[0]), (400, 1, POCOCK_HALF[1])])
def test_a_step_keeps_pace_with_the_rule_that_runs_longest(size, first, bound):
    early = rule(looks={"Review 1": 200})
    ordered = plan(early, others={"second": rule("w", POCOCK)}, analyses=order("primary", "second", "w"))
    final = Held(ordered, scores(size, 3, 3), 2, Held(ordered, scores(200, 3, first), 1), is_stopped=size < 400)
    assert step_bound(final, 3) == approx(bound, abs=1e-5)


def test_a_step_allows_for_a_review_at_which_only_another_rule_was_tested():
    late = rule("w", POCOCK, looks={"Review 2": 400})
    ordered = plan(rule(looks={"Review 1": 200}), others={"second": late}, analyses=order("primary", "second", "w"))
    final = Held(ordered, scores(400, 3, 3), 2, Held(ordered, scores(200, 3), 1))
    assert step_bound(final, 3) == approx(POCOCK_HALF[1], abs=1e-5)


def test_a_step_behind_a_bayesian_gate_allows_for_the_stop():
    gated = plan_with(
        sizes=(200, 400),
        endpoints={"primary": BINARY, "w": ENDPOINTS["w"]},
        rules={"primary": {"type": "bayesian", "endpoint": "primary", "success": [0.99, 0.975]}},
        analyses=order("primary", "w"),
    )
    stop, final = (
        subjects_of([row | {"w": place % 7} for place, row in enumerate(rows((10, size), (35, size)))])
        for size in (100, 103)
    )
    ended = Held(gated, final, 2, Held(gated, stop, 1), is_stopped=True)
    belief = ended.closed.bayesian["primary"]
    assert (belief.is_overrun, belief.threshold, ended.cautions()) == (True, 0.99, "")
    assert step_bound(ended, 2) == approx(OF_HALF[0], abs=1e-5)


def test_an_overrun_cannot_turn_a_bayesian_stop_for_futility_into_a_success():
    futile = bayesian(futility_below=0.1)
    stop = Held(futile, counts((30, 100), (28, 100)), 1)
    final = Held(futile, counts((30, 150), (70, 150)), 2, stop, is_stopped=True)
    assert [each.closed.bayesian["primary"].outcome for each in (stop, final)] == ["futility", "futility"]
    assert (final.state.rejected, final.verdict.tone) == (set(), "notice")


@pytest.mark.parametrize("change", [{"success": (0.99, 0.9)}, {"prior": {"log_odds_ratio": {"mean": -1, "sd": 0.2}}}])
def test_a_bayesian_rule_that_is_loosened_after_a_look_says_so(change):
    first = Held(bayesian(), counts((25, 100), (30, 100)), 1)
    assert Held(bayesian(**change), counts((47, 200), (60, 200)), 2, first).warns("prior, thresholds or reviews")
    assert Held(bayesian(futility_below=0.1), counts((47, 200), (60, 200)), 2, first).cautions() == ""


def test_bounds_that_are_added_beside_a_bayesian_rule_say_that_its_error_is_unknown():
    first = Held(bayesian(), counts((25, 100), (30, 100)), 1)
    added = bayesian(others={"second": rule("primary")})
    assert "What that rule spent is not known" in Held(added, counts((40, 200), (60, 200)), 2, first).cautions("second")


def test_an_unscheduled_review_after_an_accepted_stop_does_not_erase_it():
    futile = plan(rule(futility=OF))
    stop = Held(futile, scores(200, -0.5), 1)
    between = Held(futile, scores(230, 2.5), ["efficacy"], stop, is_stopped=True)
    final = Held(futile, scores(260, 3.2), 2, between)
    assert isinstance(between.rule, NotEstimable)
    assert (final.rule.basis, final.rule.outcome) == ("overrun", "futility")


def test_a_final_analysis_just_after_a_failed_look_is_no_plain_success():
    final = Held(plan(), scores(202, 2.16), 2, Held(plan(), scores(200, 2.16), 1))
    assert (final.rule.outcome, final.warns("had no part in ending the trial")) == ("efficacy", True)


def test_a_conventional_test_does_not_keep_its_final_bound_after_a_stop():
    zoned = plan(others={"zone": zone((0.5, 0.9), test="conventional")})
    interim = Held(zoned, scores(200, 1.6), 1)
    final = Held(zoned, scores(220, 2.1), 2, interim, is_stopped=True)
    assert (interim.rule.promising_zone.decision.zone, final.rule.basis) == ("promising", "after-stop")
    assert (final.bounds()[-1], final.rule.outcome) == (approx(2.867, abs=1e-3), "continue")


def test_a_slow_endpoint_spends_all_its_alpha_in_a_trial_that_ran_its_course():
    second = rule("w", looks={"Review 1": 400, "Review 2": 800})
    ordered = plan(others={"second": second}, families={"all": {"order": ["primary", "second"]}})
    first = Held(ordered, scores(200, 3.2, 1), 1)
    whole, early = (Held(ordered, scores(size, 3.2, 2.1), 2, first).closed.boundaries["second"] for size in (400, 300))
    # rpact: typeOfDesign = "asUser", informationRates = c(0.5, 1), and by then O'Brien-Fleming's spending at 0.25.
    assert (whole.outcome, whole.current.bounds.efficacy.z) == ("efficacy", approx(1.959969, abs=1e-6))
    assert (early.outcome, early.basis) == ("continue", "after-stop")


@pytest.mark.parametrize(
    ("size", "maximum", "basis"), [(160, 0.14, "ordinary"), (120, 0.14, "overrun"), (160, 0.2, "overrun")]
)
def test_subjects_who_count_at_once_show_a_whole_trial_only_with_their_information(size, maximum, basis):
    # The first rule has information of 0.128 at 120 subjects, and 0.149 at 160.
    rules = {"primary": rule("primary", POCOCK, maximum=maximum), "second": rule("slow", maximum=500)}
    endpoints = {"primary": endpoint_of("restricted-mean"), "slow": endpoint_of("fixed-time-survival")}
    ordered = plan_of(
        "restricted-mean", rules=rules, endpoints=endpoints, families={"all": {"order": ["primary", "second"]}}
    )
    first = reviewed(ordered, trial(80, 2.5))
    final = reviewed(ordered, trial(size, 2.5), 2, after=first)
    assert first.rule.outcome == "efficacy"
    assert final.closed.boundaries["second"].basis == basis


def test_a_bayesian_rule_on_a_rarer_event_has_not_ended_early_at_the_planned_events():
    rare = {"type": "bayesian", "endpoint": "rare", "success": 0.6, "prior": {"effect": {}}}
    endpoints = {
        "primary": endpoint_of("time-to-event"),
        "rare": endpoint_of("time-to-event", event=2, no_event=[0, 1]),
    }
    both = plan_of("time-to-event", rules={"primary": rule("primary"), "rare": rare}, endpoints=endpoints)
    first = reviewed(both, trial(80, 2.5))
    final = reviewed(both, trial(160, 2.5), 2, after=first)
    assert first.closed.bayesian["rare"].outcome == "efficacy"
    assert not final.closed.bayesian["rare"].is_overrun


@pytest.mark.parametrize("is_stopped", [True, False])
@pytest.mark.parametrize(
    "primary",
    [
        rule(efficacy={"method": "final-only"}, futility={"method": "stated", "z": 0}),
        {"type": "bayesian", "endpoint": "y", "success": 0.975, "futility_below": 0.1, "prior": {"effect": {}}},
    ],
)
def test_a_claim_is_no_plain_success_if_a_look_that_spent_no_alpha_may_have_ended_the_trial(primary, is_stopped):
    reviews = [{"name": "Futility", "subjects": 200, "tests": "futility"}, {"name": "Final", "subjects": 400}]
    futile = plan(primary, reviews=reviews)
    interim = Held(futile, scores(200, 2.1), 1)
    short, whole = (Held(futile, scores(size, 2.1), 2, interim, is_stopped=is_stopped) for size in (210, 400))
    assert short.warns("the result at “Futility” had no part in ending the trial")
    assert (whole.verdict.tone, whole.cautions()) == ("good", "")


ON_THE_SCORE = {"type": "bayesian", "endpoint": "y", "success": 0.975, "prior": {"effect": {}}}


@pytest.mark.parametrize("primary", [rule(), ON_THE_SCORE])
def test_a_claim_is_no_plain_success_if_results_that_were_only_shown_may_have_ended_the_trial(primary):
    shown = Held(plan(primary), scores(200, 2.1), ["untested-efficacy"])
    short = Held(plan(primary), scores(210, 2.1), 2, shown, is_stopped=True)
    assert short.warns("the result at “Unscheduled review” had no part in ending the trial")
    assert Held(plan(primary), scores(400, 2.1), 2, shown).cautions() == ""


def test_a_safety_test_of_the_primary_endpoint_may_have_ended_the_trial():
    fisher = {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}
    both = plan_with(sizes=(200, 400), rules={"primary": rule("primary"), "safety": fisher})
    safety = Held(both, counts((14, 50), (26, 50)), ["safety"])
    assert "had no part in ending" in Held(both, counts((17, 60), (31, 60)), 2, safety, is_stopped=True).cautions()


@pytest.mark.parametrize("tests", [["safety"], ["harm"]])
def test_a_futility_bound_that_the_board_went_past_is_not_the_verdict_at_a_later_stop(tests):
    futile = plan(rule(futility=OF, harm=POCOCK | {"alpha": 0.025}))
    first = Held(futile, scores(200, -0.5), 1, day=1)
    later = Held(futile, scores(380, 2.5), tests, first, day=2)
    final = Held(futile, scores(390, 2.5), 2, later, day=3, is_stopped=True)
    # gsDesign(k = 3, test.type = 1, n.I = c(200, 390, 400), maxn.IPlan = 400, sfu = sfLDOF)$upper$bound[2]
    assert (first.rule.outcome, final.rule.basis, final.rule.outcome) == ("futility", "after-stop", "efficacy")
    assert final.rule.current.bounds.efficacy.z == approx(2.000735, abs=1e-4)
    after_the_stop = Held(futile, scores(380, 2.5), tests, first, day=2, is_stopped=True)
    assert Held(futile, scores(390, 2.5), 2, after_the_stop, day=3).rule.outcome == "futility"


def test_a_bayesian_rule_that_went_past_futility_has_its_final_threshold_at_a_later_stop():
    futile = plan(ON_THE_SCORE | {"futility_below": 0.1})
    later = Held(futile, scores(380, 2.5), ["futility"], Held(futile, scores(200, -1), 1, day=1), day=2)
    belief = Held(futile, scores(390, 2.5), 2, later, day=3, is_stopped=True).closed.bayesian["primary"]
    assert (belief.outcome, belief.is_overrun) == ("efficacy", False)


@pytest.mark.parametrize("amended", [{"sizes": (200, 230)}, {"primary": rule(efficacy=POCOCK)}])
def test_an_amendment_after_a_stop_does_not_hide_the_early_end(amended):
    stop = Held(plan(), scores(200, 2.5), 1)
    assert Held(plan(**amended), scores(230, 2.5), 2, stop, is_stopped=True).warns("An amendment since the stop")


def test_a_gated_bayesian_rule_carries_the_cautions_of_its_gate():
    second = {"second": ON_THE_SCORE | {"endpoint": "w", "after": "primary"}}
    first = Held(plan(ON_THE_SCORE, others=second), scores(200, 1, 3), 1)
    loosened = plan(ON_THE_SCORE | {"success": 0.8}, others=second)
    assert "This rests on “Score”. An amendment changed" in Held(loosened, scores(400, 1, 3), 2, first).cautions(
        "second"
    )


def test_a_bayesian_rule_that_is_freed_from_a_failing_gate_says_so():
    second = ON_THE_SCORE | {"endpoint": "w"}
    first = Held(plan(ON_THE_SCORE, others={"second": second | {"after": "primary"}}), scores(200, 1, 3), 1)
    freed = plan(rules={"second": second, "primary": ON_THE_SCORE | {"after": "second"}})
    renamed = plan(rules={"gate": ON_THE_SCORE, "second": second | {"after": "gate"}})
    assert "took away the rule" in Held(freed, scores(400, 1, 3), 2, first).cautions("second")
    assert Held(renamed, scores(400, 3, 3), 2, first).cautions("second") == ""


@pytest.mark.parametrize("accepted", [False, True])
@pytest.mark.parametrize("test", ["conventional", "weighted"])
def test_only_a_weighted_test_after_a_promising_zone_holds_in_a_trial_that_ends_short(test, accepted):
    zoned = plan(others={"zone": zone((0.5, 0.9), test=test)})
    final = Held(zoned, scores(240, 2.6), 2, Held(zoned, scores(200, 1.6), 1), accepted=accepted)
    assert (final.rule.basis, final.rule.outcome) == ("adapted", "efficacy")
    assert final.warns("had no part in ending the trial") == (test == "conventional")

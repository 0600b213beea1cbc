"""Chains of reviews that once gave a wrong, missing or contradictory verdict. Bounds are from rpact 3.3.4."""

import pytest
from pytest import approx
from scipy.stats import norm

from app.plans.amending import amendment_faults
from app.rules.base.which_review import Occasion
from app.rules.boundaries.design.faults import untested_harm
from app.stats.estimable import NotEstimable
from tests.ledger.scored_trial import HARM, POCOCK, Held, order, plan, rule, scores, zone
from tests.support.reviews import OF, counts, plan_with

OF_HALF = [2.962588, 1.968596]  # getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.5, 1))
HARM_REVIEW = [
    {"name": "Interim", "subjects": 200},
    {"name": "Harm", "subjects": 350, "tests": "harm"},
    {"name": "Final", "subjects": 400},
]


def test_no_check_claims_the_benefit_that_its_rule_failed_to_show():
    checked = plan(analyses=[{"type": "comparison", "endpoint": "y", "method": "regression"}])
    final = Held(checked, scores(480, 2.5), 2, Held(checked, scores(400, 1.8), 1))
    [panel] = final.results.supporting.found[0].panels
    assert [effect.conclusion for effect in (panel.main, *panel.effects)] == ["neither", "neither"]
    assert "enefit is shown" not in final.text


def stopped_on(z):
    check = {"type": "comparison", "endpoint": "w", "method": "regression"}
    waiting = plan(others={"second": rule("w", only_if_stopping=True)}, analyses=[check])
    interim = Held(waiting, scores(200, 3.5, z), 1)
    return waiting, interim, Held(waiting, scores(200, 3.5, z), Occasion.if_stopping(1), interim)


def test_no_check_claims_the_benefit_that_a_comparison_for_stopping_did_not_show():
    """The z of 2.5 is past the ordinary 1.96, and short of the bound of 2.96."""
    waiting, interim, stopping = stopped_on(2.5)
    for before, says in (stopping, "bound was not crossed at “Review 1”"), (interim, "it has not been tested"):
        final = Held(waiting, scores(400, 3.5, 2.5), 2, before)
        [panel] = final.results.supporting.found[0].panels
        assert [effect.conclusion for effect in (panel.main, *panel.effects)] == ["neither", "neither"]
        assert says in final.text


def test_a_claim_made_on_stopping_is_not_put_down_to_alpha_from_another_rule():
    waiting, _, stopping = stopped_on(3.2)
    final = Held(waiting, scores(400, 3.5, 1), 2, stopping)
    assert "as compared for stopping: the efficacy bound was crossed at “Review 1”" in final.text
    assert final.results.supporting.found[0].panels[0].standard.shown_at == "Review 1"


def test_a_rejected_hypothesis_stays_rejected():
    ordered = plan(others={"second": rule("w", only_if_stopping=True)}, analyses=order("primary", "second"))
    interim = Held(ordered, scores(200, 3.5, 3.2), 1)
    stopping = Held(ordered, scores(200, 3.5, 3.2), Occasion.if_stopping(1), interim)
    final = Held(ordered, scores(400, 1.9, 3), 2, interim)
    assert (stopping.steps, final.steps[0]) == (["shown", "shown"], "shown")
    assert (final.rule.outcome, final.rule.rejection.review) == ("efficacy", "Review 1")
    assert "not crossed" not in final.verdict.headline


@pytest.mark.parametrize("tests", [["harm"], ["efficacy", "harm"]])
def test_harm_is_tested_after_a_promising_zone_and_stays_among_the_looks(tests):
    zoned = plan(rule(harm=HARM), others={"zone": zone((0.3, 0.8), 800)})
    interim = Held(zoned, scores(200, 1.3), 1)
    between = Held(zoned, scores(500, -2.5), tests, interim, accepted=True)
    assert (between.rule.outcome, between.bounds("harm")[1]) == ("harm", approx(-2.351, abs=1e-3))
    final = Held(zoned, scores(800, -1.9), 2, between)
    assert [look.review for look in final.rule.looks] == ["Review 1", "Unscheduled review", "Review 2"]
    assert final.bounds() == approx([OF_HALF[0], None, OF_HALF[1]], abs=1e-5)


def test_an_overruled_binding_bound_gives_nothing_back_to_its_rule_or_its_order():
    binding = plan(rule(futility=POCOCK | {"binding": True}), analyses=order("primary", "w"))
    interim = Held(binding, scores(200, 0.5), 1)
    final = Held(binding, scores(400, 1.92, 3), 2, interim)
    assert (interim.rule.outcome, final.bounds()) == ("futility", approx(OF_HALF, abs=1e-5))
    assert final.steps == ["not-shown", "exploratory"]
    crossed = Held(binding, scores(400, 2.5, 3), 2, interim)
    assert (crossed.looks[0].crossed_binding_futility, crossed.rule.outcome) == (True, "efficacy")
    assert crossed.warns("went on past a binding futility bound")
    assert "went on past a binding futility bound" in crossed.cautions("testing order 1, step 2")


def test_a_zone_that_raises_the_error_says_so_at_the_final_analysis_too():
    leaky = plan(others={"zone": zone((0.02, 0.5), test="conventional")})
    interim = Held(leaky, scores(200, 0.6), 1)
    error = interim.rule.promising_zone.type_one_error.actual
    final = Held(leaky, scores(1600, 1.98), 2, interim, accepted=True)
    assert (error, final.rule.outcome) == (approx(0.0274, abs=5e-5), "efficacy")
    assert final.looks[0].zone_error == error
    assert final.warns(f"{error:.5f}")


def test_no_subjects_are_proposed_for_a_test_with_no_alpha_left():
    sized = plan(others={"size": {"type": "blinded-reestimation", "endpoint": "y", "maximum": 900}})
    full, half = (Held(sized, scores(size, 1.8, sd=1.2), 1) for size in (400, 200))
    assert (full.rule.is_final, full.closed.proposals) == (True, [])
    assert len(half.closed.proposals) == 1


def test_an_amendment_cannot_change_the_unit_of_information():
    statistical = plan(rule(information="statistical", maximum=100))
    [fault] = amendment_faults([plan()], statistical, {1})
    assert "Keep `information: subjects`" in fault
    # After a look of which the sponsor knows nothing it must be admitted, and the rule then has what is unspent.
    final = Held(statistical, scores(400, 4), 2, Held(plan(), scores(200, 2.5), ["efficacy"]))
    assert (final.rule.outcome, final.level("primary")) == ("efficacy", approx(0.025 - norm.sf(OF_HALF[0])))


def test_a_bayesian_final_on_the_same_data_is_no_plain_success():
    rules = {"primary": {"type": "bayesian", "endpoint": "primary", "success": [0.99, 0.975]}}
    bayesian, data = plan_with(sizes=(200, 400), rules=rules), counts((18, 100), (31, 100))
    interim = Held(bayesian, data, 1)
    final = Held(bayesian, data, 2, interim)
    assert [each.closed.bayesian["primary"].outcome for each in (interim, final)] == ["continue", "efficacy"]
    assert final.warns("well short of its planned size")


def test_a_harm_bound_that_was_used_stays_when_the_rule_becomes_two_sided():
    sizes = (130, 260, 400)
    first = Held(plan(rule(harm=POCOCK | {"alpha": 0.1}), sizes=sizes), scores(130, -2), 1)
    second = Held(plan(rule(sides=2, alpha=0.05), sizes=sizes), scores(260, -1), 2, first)
    assert second.bounds("harm")[0] == first.bounds("harm")[0] == approx(-1.702, abs=1e-3)


@pytest.mark.parametrize("z", [4, 3.9])
def test_a_final_analysis_is_judged_although_a_look_for_harm_had_as_many_subjects(z):
    watched = plan(rule(harm=HARM), reviews=HARM_REVIEW)
    harm = Held(watched, scores(396, 4), 2, Held(watched, scores(200, 2), 1))
    final = Held(watched, scores(396, z), 3, harm)
    assert (final.rule.outcome, final.bounds()[-1]) == ("efficacy", approx(1.968, abs=1e-3))
    assert final.bounds("harm")[-1] == harm.bounds("harm")[1]


def test_harm_is_tested_at_full_information():
    watched = plan(rule(harm=HARM), reviews=HARM_REVIEW)
    harm = Held(watched, scores(400, -4), 2, Held(watched, scores(200, -1), 1))
    # getDesignGroupSequential(typeOfDesign = "asP", alpha = 0.05, informationRates = c(0.5, 1))$criticalValues
    assert (harm.rule.outcome, harm.bounds("harm")) == ("harm", approx([-1.866214, -1.884874], abs=1e-5))
    assert Held(watched, scores(420, 2), 3, harm).rule.outcome == "efficacy"


def test_a_correction_withdraws_its_reviews_rejection():
    first = Held(plan(), scores(200, 3.5), 1, day=200)
    corrected = Held(plan(), scores(200, 2.5), 1, day=200, corrected=first.results)
    assert (corrected.bounds(), corrected.rule.outcome) == (first.bounds(), "continue")
    assert Held(plan(), scores(400, 1.9), 2, corrected, day=400).rule.outcome == "continue"


@pytest.mark.parametrize("is_stopped", [True, None])
def test_an_overrun_is_read_against_the_bounds_used_at_the_stop(is_stopped):
    stop = Held(plan(), scores(200, 3.1), 1)
    final = Held(plan(), scores(220, 2.8), 2, stop, is_stopped=is_stopped)
    assert (final.rule.basis, final.rule.outcome) == ("overrun", "efficacy")
    assert final.bounds() == approx([OF_HALF[0], OF_HALF[0]], abs=1e-5)
    estimate = final.closed.endpoints["y"].contrasts["Treatment"].comparison.estimate.value
    # qt(pnorm(2.962588), 218) * sqrt(2 / 110)
    assert final.rule.repeated.interval == approx((estimate - 0.404001, estimate + 0.404001), abs=1e-5)
    # At a first look the stage-wise ordering gives the ordinary estimate.
    assert final.rule.after_stopping.median_unbiased == approx(estimate, abs=1e-5)


def test_an_overrun_after_a_stop_for_futility_cannot_turn_it_into_a_success():
    futile = plan(rule(futility=OF))
    stop = Held(futile, scores(200, -0.5), 1)
    final = Held(futile, scores(260, 3.2), 2, stop, is_stopped=True)
    assert (stop.rule.outcome, final.rule.outcome, final.rule.rejection) == ("futility", "futility", None)


def test_the_advice_on_testing_harm_alone_gives_a_plan_that_loads():
    assert "one-sided with a `harm` bound" in untested_harm(plan(rule(sides=2, alpha=0.05)), ["harm"])
    assert untested_harm(plan(rule(harm=HARM)), ["harm"]) is None


def test_an_interim_review_with_no_new_subject_gives_a_bayesian_rule_no_lower_threshold():
    rules = {"primary": {"type": "bayesian", "endpoint": "primary", "success": [0.99, 0.97, 0.97]}}
    bayesian, data = plan_with(sizes=(200, 300, 400), rules=rules), counts((18, 100), (31, 100))
    second = Held(bayesian, data, 2, Held(bayesian, data, 1)).closed.bayesian["primary"]
    assert (second.outcome, second.threshold, isinstance(second.untested, NotEstimable)) == ("continue", None, True)


def test_a_masked_review_lists_the_earlier_looks_as_they_were():
    reviews = [
        {"name": "Interim", "subjects": 200},
        {"name": "Safety", "subjects": 300, "tests": "safety", "masked": True},
    ]
    masked = plan(rule(treatment="Treatment"), reviews=[*reviews, {"name": "Final", "subjects": 400}])
    interim = Held(masked, scores(200, 1), 1)
    safety = Held(masked, scores(300, 1), 2, interim)
    assert (safety.results.mask, safety.closed.trails) == ("weak", interim.closed.trails)


@pytest.mark.parametrize(("amended_to", "size", "warns"), [(400, 420, False), (400, 700, True), (700, 700, True)])
def test_a_trial_that_grows_after_a_correction_withdrew_its_increase_is_cautioned(amended_to, size, warns):
    sizing = {"size": zone((0.45, 0.9), 700, "conventional")}
    first = Held(plan(others=sizing), scores(200, 1.4), 1, day=200)
    corrected = Held(plan(others=sizing), scores(200, 0.5), 1, day=200, corrected=first.results)
    later = plan(others=sizing) if amended_to == 400 else plan(sizes=(200, amended_to))
    final = Held(later, scores(size, 2.1), 2, corrected, day=700)
    assert (len(first.closed.proposals), final.rule.outcome) == (1, "efficacy")
    assert (bool(final.cautions()), final.verdict.tone) == (warns, "notice" if warns else "good")


@pytest.mark.parametrize(("z", "tone"), [(3.5, "good"), (-0.9, "notice")])
def test_a_bayesian_success_is_not_green_at_a_later_review_that_goes_against_it(z, tone):
    bayesian = plan({"type": "bayesian", "endpoint": "y", "success": [0.995, 0.975], "prior": {"effect": {}}})
    success = Held(bayesian, scores(200, 3.5), 1, day=200)
    later = Held(bayesian, scores(260, z), ["efficacy"], success, day=260)
    assert (later.verdict.tone, later.verdict.headline.endswith("and that stands")) == (tone, True)
    assert ("short of the threshold that was crossed" in later.text) == (tone == "notice")

"""Chains of reviews that once spent more than their alpha.

Bounds are from rpact 3.3.4, for the design and the fractions t beside them:
    getDesignGroupSequential(typeOfDesign = "asOF" or "asP", alpha = 0.025, informationRates = t)$criticalValues
"""

from math import e, log, sqrt

import pytest
from pytest import approx
from scipy.stats import multivariate_normal, norm

from app.ledger.cautions.families import BAYESIAN_APART
from app.plans.amending import amendment_faults
from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from tests.ledger.scored_trial import ENDPOINTS, POCOCK, SCORE, THREE_ARMS, Held, order, plan, rule, scores, zone

OF_HALF = [2.962588, 1.968596]  # asOF, t = c(0.5, 1)
POCOCK_HALF = [2.156999, 2.200977]  # asP, t = c(0.5, 1)
POCOCK_SPENT = 0.025 * log(1 + (e - 1) / 2)


def test_a_look_held_elsewhere_keeps_its_bound_when_the_trial_grows():
    size = {"type": "blinded-reestimation", "endpoint": "y", "maximum": 1152, "automatic": True}
    reviews = [{"name": "Held", "subjects": 240, "held": {"information": 240}}]
    reviews += [{"name": "Interim", "subjects": 300}, {"name": "Final", "subjects": 400}]
    grown = plan(rule(efficacy=POCOCK), others={"size": size}, reviews=reviews, open="blinded-reestimation")
    interim = Held(grown, scores(300, 1, sd=1.7), 2)
    total = interim.open.adaptations[-1].size
    final = Held(grown, scores(total, 2.2), 3, interim)
    held, skipped, last = final.bounds()
    assert (held, skipped) == (approx(norm.isf(0.025 * log(1 + (e - 1) * 0.6))), None)
    together = multivariate_normal(cov=[[1, sqrt(240 / total)], [sqrt(240 / total), 1]])
    assert 1 - together.cdf([held, last]) == approx(0.025, abs=2e-5)
    assert (total, last, final.rule.outcome) == (1152, approx(2.376, abs=5e-4), "continue")


def test_a_step_is_tested_once():
    ordered = plan(analyses=order("primary", "w"))
    full = Held(ordered, scores(400, 3, 1.7), 1)
    final = Held(ordered, scores(480, 3, 2.1), 2, full)
    assert full.steps == final.steps == ["shown", "not-shown"]
    assert [look.z for look in final.state.drawn_on["testing order 1, step 2"].looks] == approx([1.7])


def test_a_look_assumed_at_a_review_of_safety_is_not_forgotten():
    reviews = [{"name": "Interim", "subjects": 200}, {"name": "Safety", "subjects": 300, "tests": "safety"}]
    joined = plan(rule(efficacy=POCOCK), reviews=[*reviews, {"name": "Final", "subjects": 400}])
    final = Held(joined, scores(400, 2.05), 3, Held(joined, scores(300, 1), 2, assumes=True))
    assert (final.bounds(), final.rule.outcome) == (approx(POCOCK_HALF, abs=1e-5), "continue")
    assert [look.source for look in final.looks] == ["assumed", "analysed"]
    assert final.warns("There is no record of “Interim”")


def test_other_data_with_the_same_count_does_not_erase_a_look():
    full = Held(plan(), scores(400, 1.85), ["efficacy"])
    final = Held(plan(), scores(400, 2.047), 2, full)
    assert isinstance(final.rule, NotEstimable)
    assert [(look.review, look.z) for look in final.closed.trails["primary"].looks] == [
        ("Unscheduled review", approx(1.85))
    ]


@pytest.mark.parametrize("test", ["weighted", "conventional"])
def test_a_size_chosen_by_one_rule_weights_the_others(test):
    both = plan(others={"second": rule("w"), "zone": zone(test=test)})
    interim = Held(both, scores(200, 0.9, 0.5), 1)
    second = Held(both, scores(1600, 3, 2.01), 2, interim, accepted=True).closed.boundaries["second"]
    stage = (2.01 * sqrt(1600) - 0.5 * sqrt(200)) / sqrt(1400)
    assert (second.is_weighted, second.z) == (True, approx(sqrt(0.5) * (0.5 + stage)))
    assert (second.outcome, second.current.bounds.efficacy.z) == ("continue", approx(OF_HALF[1], abs=1e-5))
    assert isinstance(second.after_stopping.median_unbiased, NotEstimable)


def test_a_correction_to_an_earlier_cut_off_says_that_it_is_a_second_test():
    interim = Held(plan(), scores(200, 1), 1, day=200)
    final = Held(plan(), scores(400, 1.85), 2, interim, day=400)
    same_day = Held(plan(), scores(398, 2.15), 2, interim, day=400, corrected=final.results)
    earlier = Held(plan(), scores(370, 2.15), 2, interim, day=370, corrected=final.results)
    assert (same_day.rule.outcome, same_day.cautions()) == ("efficacy", "")
    assert earlier.warns("That is a second test")
    assert [look.information for look in earlier.state.drawn_on["primary"].looks] == [200, 370]


def test_a_rule_turned_to_another_endpoint_gets_what_is_unspent_and_no_correlation():
    first = Held(plan(rule(efficacy=POCOCK)), scores(200, 2.5, -1), 1)
    final = Held(plan(rule("w", POCOCK)), scores(400, 1.9, 2.3), 2, first)
    assert final.bounds() == approx([POCOCK_HALF[0], norm.isf(0.025 - POCOCK_SPENT)], abs=1e-5)
    assert (final.rule.outcome, final.rule.rejection, final.rule.looks[0].z) == ("continue", None, None)
    assert "bound was crossed at" not in " ".join(final.verdict.sentences)


def test_swapping_the_control_arm_is_another_hypothesis():
    first = Held(plan(rule(efficacy=POCOCK)), scores(200, 2.5), 1)
    arms = [{"name": "Control", "code": "C"}, {"name": "Treatment", "code": "T", "control": True}]
    final = Held(plan(rule(efficacy=POCOCK), arms=arms), scores(400, 0.5), 2, first)
    assert (final.rule.outcome, final.level("primary")) == ("continue", approx(0.025 - POCOCK_SPENT))


def test_a_futility_bound_that_did_not_bind_gives_nothing_back():
    first = Held(plan(rule(futility=POCOCK)), scores(200, 1.2), 1)
    final = Held(plan(rule(futility=POCOCK | {"binding": True})), scores(400, 1.92), 2, first)
    assert (final.bounds(), final.rule.outcome) == (approx(OF_HALF, abs=1e-5), "futility")


def test_a_weighted_test_is_never_built_on_another_arms_z():
    low, high = (
        plan(rule(treatment=arm), sizes=(300, 600), arms=THREE_ARMS, others={"zone": zone((0.3, 0.8), 1200)})
        for arm in ("Low", "High")
    )
    [fault] = amendment_faults([low], high, {1})
    assert "its endpoint and its arm" in fault
    interim = Held(low, scores(300, (1.5, 0), arms=("Low", "High")), 1)
    final = Held(high, scores(1800, (0, 1.85), arms=("Low", "High")), 2, interim, accepted=True)
    assert (final.rule.is_weighted, final.rule.z, final.rule.outcome) == (False, approx(1.85), "continue")
    assert final.warns("The size was chosen from the result")


@pytest.mark.parametrize("accepted", [True, False])
@pytest.mark.parametrize(
    "sizing",
    [zone(), {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.9, "maximum": 1600}],
    ids=["zone", "re-estimation"],
)
def test_what_cannot_be_weighted_has_a_caution_once_a_result_has_changed_the_size(sizing, accepted):
    belief = {"type": "bayesian", "endpoint": "w", "success": 0.99, "prior": {"effect": {}}}
    ordered = plan(others={"size": sizing, "belief": belief}, analyses=order("primary", "w"))
    interim = Held(ordered, scores(200, 1.5), 1)
    final = Held(ordered, scores(800 if accepted else 400, 3, 3), 2, interim, accepted=accepted)
    assert (final.steps, final.cautions()) == (["shown", "shown"], BAYESIAN_APART)
    for test in ("belief", "testing order 1, step 2"):
        assert ("The size was chosen from the result" in final.cautions(test)) == accepted


def test_a_step_after_an_early_stop_allows_for_the_look():
    ordered = plan(rule(efficacy=POCOCK), analyses=order("primary", "w"))
    stop = Held(ordered, scores(200, 2.6, 2.0), 1)
    final = Held(ordered, scores(204, 2.6, 2.0), 2, stop)
    assert final.steps == ["shown", "not-shown"]
    assert final.results.supporting.found[0].steps[1].standard.efficacy_z == approx(POCOCK_HALF[0], abs=1e-5)
    assert Held(ordered, scores(204, 2.6, 2.16), 2, stop).steps == ["shown", "shown"]


def test_arms_that_share_no_alpha_say_so_and_a_family_holds_it():
    rules = {"high": rule(treatment="High")}
    apart = plan(rule(treatment="Low"), sizes=(300, 600), arms=THREE_ARMS, others=rules)
    together = apart.model_validate(
        apart.model_dump(exclude_unset=True) | {"families": {"arms": {"holm": ["primary", "high"]}}}
    )
    finals = []
    for each in (apart, together):
        interim = Held(each, scores(300, (1, 0), arms=("Low", "High")), 1)
        finals.append(Held(each, scores(600, (2, 0), arms=("Low", "High")), 2, interim))
    assert (finals[0].rule.outcome, finals[0].warns("share no alpha")) == ("efficacy", True)
    # asOF with alpha = 0.0125, t = c(0.5, 1)
    assert (finals[1].rule.outcome, finals[1].bounds()) == ("continue", approx([3.344619, 2.245745], abs=1e-5))


def derived_from(column):
    return {
        "derived": {"score": {"type": "arithmetic", "add": column}},
        "endpoints": {"y": ENDPOINTS["y"] | {"column": "score"}},
    }


def test_a_redefined_column_is_another_hypothesis_even_under_a_weighted_test():
    before, after = (plan(others={"zone": zone()}, **derived_from(column)) for column in ("y", "w"))
    assert len(amendment_faults([before], after, {1})) == 1
    final = Held(after, scores(1600, 0, 1.926), 2, Held(before, scores(200, 1.2), 1), accepted=True)
    assert (final.rule.is_weighted, final.rule.z, final.rule.outcome) == (False, approx(1.926), "continue")


def test_a_copied_rule_has_the_looks_and_the_verdict_of_its_original():
    sizes, pocock = (130, 260, 400), rule(efficacy=POCOCK)
    second = Held(plan(pocock, sizes=sizes), scores(260, 1), 2, Held(plan(pocock, sizes=sizes), scores(130, 1), 1))
    final = Held(plan(pocock, sizes=sizes, others={"copy": pocock}), scores(400, 2.067), 3, second)
    copy = final.closed.boundaries["copy"]
    assert (copy.outcome, copy.looks) == ("continue", final.rule.looks)
    assert final.bounds()[-1] == approx(2.296, abs=1e-2)
    [fault] = amendment_faults([plan(pocock)], plan(pocock, others={"copy": rule()}), {1})
    assert "Change `primary` instead" in fault


def test_a_rule_added_on_a_new_endpoint_gets_no_fresh_alpha():
    final = Held(plan(others={"second": rule("w")}), scores(400, 1, 4), 2, Held(plan(), scores(200, 1), 1))
    assert isinstance(final.closed.boundaries["second"], NotEstimable)
    assert final.bounds() == approx(OF_HALF, abs=1e-5)


def test_dropping_one_rule_does_not_double_anothers_alpha():
    before, after = plan(others={"second": rule("w")}), plan(rule(alpha=0.05))
    [fault] = amendment_faults([before], after, {1})
    assert "at most 0.025" in fault
    final = Held(after, scores(400, 1.9), 2, Held(before, scores(200, 1), 1))
    assert (final.bounds(), final.rule.outcome) == (approx(OF_HALF, abs=1e-5), "continue")


def test_a_second_comparison_on_stopping_remembers_the_first():
    stopping = plan(sizes=(130, 300, 400), others={"second": rule("w", POCOCK, only_if_stopping=True)})
    first = Held(stopping, scores(250, 0, 1), Occasion.if_stopping(1), Held(stopping, scores(250, 0, 1), 1))
    again = Held(stopping, scores(320, 0, 1), Occasion.if_stopping(2), Held(stopping, scores(320, 0, 1), 2, first))
    looks = again.closed.boundaries["second"].looks
    assert [look.bounds.information for look in looks[:2]] == [250, 320]
    assert looks[0].bounds.efficacy.z == approx(norm.isf(0.025 * log(1 + (e - 1) * 250 / 400)))


def test_a_weighted_final_just_after_its_interim_must_pass_the_ordinary_test_too():
    weighted = plan(others={"zone": zone((0.3, 0.8))}, endpoints={"y": SCORE})
    final = Held(weighted, scores(202, 0.6), 2, Held(weighted, scores(200, 0.3), 1))
    stage = (0.6 * sqrt(202) - 0.3 * sqrt(200)) / sqrt(2)
    assert sqrt(0.5) * (0.3 + stage) > 2.3
    assert (final.rule.z, final.rule.outcome) == (approx(0.6), "continue")

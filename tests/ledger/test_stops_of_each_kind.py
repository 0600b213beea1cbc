"""Every kind of rule must agree on what a trial stopped on, and on what is judged afterwards."""

from datetime import date

import pytest

from app.rules.base.which_review import Occasion
from tests.ledger.scored_trial import HARM, Held, plan, rule, scores
from tests.support.reviews import BINARY, Reviewed, plan_with, subjects_of

SIZES = (100, 200, 300)
BELIEF = {"type": "bayesian", "endpoint": "y", "success": [0.999, 0.995, 0.975], "prior": {"effect": {}}}
BAYESIAN = plan(BELIEF | {"futility_below": 0.1}, sizes=SIZES)


def verdicts(held):
    return [(each.tone, each.headline) for each in held.closed_document.sections[0].blocks if each.type == "verdict"]


@pytest.mark.parametrize("review", [2, ["futility"]])
def test_bayesian_futility_with_no_new_subject_is_the_verdict_at_a_stop(review):
    # R, for the predictive probability: pnorm((-0.6 - qnorm(0.975) * sqrt(1 / 3)) / sqrt(2 / 3)) is 0.017.
    futile = Held(BAYESIAN, scores(100, -0.6), review, Held(BAYESIAN, scores(100, 0.5), 1, day=1), day=2)
    final = Held(BAYESIAN, scores(140, 2.1), 3, futile, day=3, is_stopped=True)
    assert futile.verdict.headline == "Score: the futility threshold is crossed"
    assert final.verdict.headline == "Score: the futility threshold was crossed at the stop"
    assert not final.state.rejected


@pytest.mark.parametrize("z", [-0.6, 1.6])
def test_a_bayesian_rule_judges_no_futility_after_a_stop(z):
    stop = Held(BAYESIAN, scores(100, -0.6), 1, day=1)
    later = Held(BAYESIAN, scores(120, z), ["futility"], stop, day=2, is_stopped=True)
    assert later.closed.bayesian["primary"].predictive_probability is None
    assert "the verdict at the stop stands" in " ".join(later.verdict.sentences)


def test_only_conditions_of_harm_are_judged_after_a_stop():
    below = {"type": "conditions", "all": [{"endpoint": "y", "z": {"below": 0}}]}
    design = plan(sizes=SIZES, others={each: below | {"label": each, "advice": each} for each in ("futility", "harm")})
    stop = Held(design, scores(100, -0.5), 1, day=1)
    later = Held(design, scores(120, 0.5), ["futility", "harm"], stop, day=2, is_stopped=True)
    assert (list(stop.closed.conditions), list(later.closed.conditions)) == (["futility", "harm"], ["harm"])


def test_a_rule_for_harm_alone_takes_over_no_claim_of_benefit():
    shown = Held(plan(sizes=SIZES), scores(100, 4), 1, day=1)
    amended = plan(sizes=SIZES, others={"watch": rule(efficacy=None, harm=HARM)})
    later = Held(amended, scores(200, 4), 2, shown, day=2)
    assert ("plain", "Score [watch]: no bound is crossed") in verdicts(later)
    assert "starts afresh" not in later.text


def test_harm_on_which_the_trial_stopped_is_the_verdict_of_a_retired_hypothesis():
    design = plan(rule(harm=HARM), sizes=SIZES)
    harmed = Held(design, scores(200, -2.9), 2, Held(design, scores(100, 4), 1, day=1), day=2)
    final = Held(plan(rule("w"), sizes=SIZES), scores(240, 0), 3, harmed, day=3, is_stopped=True)
    assert ("alert", "Score (retired): it crossed the harm bound") in verdicts(final)


@pytest.mark.parametrize(
    ("reached", "met_again", "is_stopped", "outcome", "bound"),
    [
        # With no credit for the first stage, the bound is R's qbinom(0.95, reached, 0.1) + 1.
        (20, True, True, "efficacy", 5),
        (28, False, False, "efficacy", 7),
        (28, False, True, "futility", None),
        (20, False, False, "futility", None),
    ],
)
def test_a_short_trial_of_one_rate_ends_on_a_failed_stage_only_if_it_stopped_there(
    reached, met_again, is_stopped, outcome, bound
):
    simon = {"method": "simon-optimal", "null_rate": 0.1, "expected_rate": 0.3, "alpha": 0.05, "power": 0.8}
    design = plan_with(
        sizes=(10, 29),
        endpoint=BINARY | {"better": "higher"},
        arms=[{"name": "Drug"}],
        rules={"primary": {"type": "one-sample", "endpoint": "primary"} | simon},
    )

    def review(size, month, **told):
        outcomes = list("0" * 10 + "1" * 8 + "0" * 11)[:size]
        return Reviewed(design, subjects_of({"y": outcomes}), cutoff=date(2024, month, 1), **told)

    last = review(10, 1)
    if met_again:
        last = review(15, 2, occasion=Occasion.unscheduled(["safety"]), after=last)
    final = review(reached, 3, number=2, after=last, is_stopped=is_stopped)
    result = final.closed.one_sample["primary"]
    assert (result.outcome, result.judged[-1].stage.efficacy, final.verdict.tone) == (outcome, bound, "notice")


@pytest.mark.parametrize(("z", "outcome"), [(-1.0, "continue"), (-3.0, "harm")])
def test_harm_since_a_stop_is_the_final_verdict_only_if_the_last_look_found_it(z, outcome):
    design = plan(rule(harm=HARM), sizes=SIZES)
    last = Held(design, scores(100, 0), 1, day=1)
    for day, (size, seen) in enumerate([(120, -3.0), (140, z)], start=2):
        last = Held(design, scores(size, seen), ["harm"], last, day=day, is_stopped=True)
    final = Held(design, scores(160, 0), 3, last, day=4, is_stopped=True)
    assert (last.rule.outcome, final.rule.outcome) == (outcome, outcome)
    assert "The harm bound was crossed at “Unscheduled review”." in final.verdict.sentences


def test_a_short_final_analysis_after_a_look_held_elsewhere_has_its_caution():
    held = {"name": "Elsewhere", "subjects": 100, "held": {"information": 100}}
    design = plan(reviews=[held, {"name": "Final", "subjects": 300}])
    final = Held(design, scores(130, 2.2), 2, assumes=True)
    assert final.rule.outcome == "efficacy"
    assert final.warns("only if the result at “Elsewhere” had no part in ending the trial")

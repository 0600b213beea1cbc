"""Verdicts that a later review must repeat or qualify, and the harm bound of a trial that stopped early."""

import pytest
from pytest import approx

from tests.ledger.scored_trial import Held, plan, rule, scores
from tests.support.reviews import OF

SIZES = (100, 200, 300)
HARM = OF | {"alpha": 0.025}
TWO_SIDED = plan(rule(sides=2, alpha=0.05), sizes=SIZES)
CROSSED = "the harm bound was crossed at “Review 2”, against Treatment"


def after_two(design, size, z, w=0.0):
    return Held(design, scores(size, z, w), 2, Held(design, scores(100, 0), 1, day=1), day=2)


@pytest.mark.parametrize(("size", "review", "is_stopped"), [(300, 3, True), (300, 3, False), (200, ["efficacy"], True)])
def test_harm_at_the_last_look_or_at_the_stop_stays_the_verdict(size, review, is_stopped):
    harmed = after_two(TWO_SIDED, size, -2.6)
    later = Held(TWO_SIDED, scores(size + 40, -1.5), review, harmed, day=3, is_stopped=is_stopped)
    assert (later.rule.outcome, later.verdict.tone) == ("harm", "alert")
    assert later.verdict.headline.endswith(CROSSED)


@pytest.mark.parametrize(
    ("efficacy", "families"), [(OF, {}), (None, {}), (OF, {"both": {"holm": ["primary", "second"]}})]
)
def test_harm_at_a_rules_own_last_look_is_repeated_at_the_end(efficacy, families):
    second = rule("w", efficacy, harm=HARM, looks={"Review 1": 100, "Review 2": 200})
    design = plan(sizes=SIZES, others={"second": second}, families=families)
    final = Held(design, scores(300, 1), 3, after_two(design, 200, 1, -2.5), day=3)
    verdict = final.closed_document.sections[0].blocks[1]
    assert (verdict.tone, verdict.headline) == ("alert", f"Second: {CROSSED}")


@pytest.mark.parametrize(("z", "tone"), [(-1.9, "notice"), (2.7, "good")])
def test_a_standing_claim_is_green_only_if_a_look_for_harm_bears_it_out(z, tone):
    design = plan(rule(harm=HARM), sizes=SIZES)
    later = Held(design, scores(280, z), ["harm"], after_two(design, 200, 2.6), day=3)
    assert (later.rule.outcome, later.verdict.tone) == ("efficacy", tone)
    assert ("short of the efficacy bound that was crossed" in later.text) == (tone == "notice")


@pytest.mark.parametrize(
    ("primary", "tests", "outcome"),
    [
        (rule(futility=OF, sides=2, alpha=0.05), ["futility"], "futility"),
        (rule(futility=OF, harm=HARM), ["futility"], "futility"),
        (rule(efficacy={"method": "stated", "p": 0.001}, harm=HARM), ["efficacy"], "continue"),
    ],
)
def test_after_an_early_stop_harm_spends_only_what_is_due(primary, tests, outcome):
    design = plan(primary, sizes=SIZES)
    final = Held(design, scores(110, -2.1), 3, Held(design, scores(100, -1.8), tests, day=1), day=2, is_stopped=True)
    # gsDesign(k = 2, test.type = 1, sfu = sfLDOF, timing = 110 / 300)$upper$bound[1]
    assert (final.rule.outcome, final.bounds("harm")[-1]) == (outcome, approx(-3.522, abs=1e-3))


def test_the_final_analysis_recalls_the_conditions_on_which_the_trial_stopped():
    advice = {"type": "conditions", "label": "Worse", "advice": "harm", "all": [{"endpoint": "w", "z": {"below": -2}}]}
    design = plan(sizes=SIZES, others={"advice": advice})
    final = Held(design, scores(120, 0), 3, Held(design, scores(100, 0, -3), 1, day=1), day=2, is_stopped=True)
    recalled = final.closed_document.sections[0].blocks[1]
    assert recalled.headline == "Worse: the plan advised stopping for harm at “Review 1”"


def test_a_retired_claim_recalls_the_harm_that_followed_it():
    harmed = Held(TWO_SIDED, scores(200, -2.9), 2, Held(TWO_SIDED, scores(100, 4), 1, day=1), day=2)
    final = Held(plan(rule("w", sides=2, alpha=0.05), sizes=SIZES), scores(300, 0), 3, harmed, day=3)
    retired = final.closed_document.sections[0].blocks[1]
    assert retired.tone == "alert"
    assert retired.headline.endswith("it crossed the harm bound")
    assert "The efficacy bound was crossed at “Review 1”." in retired.sentences
    assert "The harm bound was crossed at “Review 2”." in retired.sentences

"""What a first page keeps of earlier findings, once the rule that made them is tested no more or finds nothing."""

import pytest

from app.document.blocks import Verdict
from tests.ledger.scored_trial import HARM, Held, order, plan, rule, scores
from tests.support import diagnostic
from tests.support.reviews import BINARY, Reviewed, counts, plan_with, subjects_of

SIZES = (100, 200, 300, 400)


def verdict(review, words):
    blocks = review.closed_document.sections[0].blocks
    return next(each for each in blocks if isinstance(each, Verdict) and words in each.headline)


def test_harm_at_the_latest_look_outranks_a_claim_until_the_next_look():
    second = rule("w", harm=HARM, looks={"Review 1": 100, "Review 2": 200, "Review 4": 400})
    design = plan(sizes=SIZES, others={"second": second}, families={"both": {"holm": ["primary", "second"]}})
    harmed = Held(design, scores(200, 0, -3), 2, Held(design, scores(100, 0, 6), 1, day=1), day=2)
    later = Held(design, scores(300, 0, -3), 3, harmed, day=3)
    own, family = verdict(later, "Second: the harm bound was crossed at “Review 2”"), verdict(later, "In the family")
    assert (own.tone, family.tone) == ("alert", "notice")
    assert "has since crossed its harm bound" in " ".join(family.sentences)


def test_an_order_of_testing_is_not_green_where_a_step_ended_in_harm():
    design = plan(rule(harm=HARM), sizes=SIZES, analyses=order("primary", "w"))
    harmed = Held(design, scores(200, -3), 2, Held(design, scores(100, 6), 1, day=1), day=2)
    final = Held(design, scores(220, -3, 6), 4, harmed, day=3, is_stopped=True)
    assert verdict(final, "2 of 2 steps are shown").tone == "notice"


def test_a_stop_with_all_the_planned_information_is_not_called_an_early_end():
    design = plan(others={"second": rule("w")})
    final = Held(design, scores(400, 3), 2, Held(design, scores(200, 4), 1, day=1), day=2, is_stopped=True)
    assert "follows a stop" in final.text
    assert "ended early" not in final.text


def test_a_safety_test_and_a_pooled_limit_are_recalled_after_an_amendment_adds_a_test():
    def design(*more):
        safety = {"type": "fisher", "events": [*more, {"label": "Death", "endpoint": "primary"}]}
        rules = {"safety": safety, "poor": {"type": "pooled-rate", "endpoint": "primary", "limit": 0.5}}
        return plan_with(endpoints={"primary": BINARY, "other": BINARY | {"label": "Other"}}, rules=rules)

    # R: fisher.test(matrix(c(35, 15, 20, 30), 2))$p.value is 0.00464.
    first = Reviewed(design(), counts((35, 50), (20, 50)))
    amended = design({"label": "Other", "endpoint": "other"})
    final = Reviewed(amended, counts((40, 100), (40, 100)), number=2, after=first)
    safety = verdict(final, "No safety test is significant")
    assert (safety.tone, safety.sentences[1:]) == ("notice", ["The test of “Death” was significant at “Review 1”."])
    assert verdict(final, "was poor enough to consider stopping at “Review 1”").tone == "notice"


def test_a_diagnostic_trial_recalls_that_its_auc_suggested_futility():
    section = diagnostic.section_with(auc_futility_below=0.7)
    weak = diagnostic.right((20, 40), (30, 60))
    final = diagnostic.Reviewed(section, weak * 3, number=3, after=diagnostic.Reviewed(section, weak))
    assert "The AUC suggested futility at" in final.text


def staged(null_rate=0.2, *, first=10, **sections):
    stages = [
        {"subjects": 20, "futility": 3, "efficacy": first},
        {"subjects": 40, "futility": 9, "efficacy": 15},
        {"subjects": 60, "efficacy": 18},
    ]
    one = {"type": "one-sample", "endpoint": "primary", "arm": "Drug", "null_rate": null_rate, "stages": stages}
    return plan_with(
        **{"sizes": (20, 40, 60), "arms": [{"name": "Drug"}]} | sections,
        endpoint=BINARY | {"better": "higher"},
        rules={"primary": one},
    )


def responses(*by_twenty):
    return subjects_of({"y": [int(place < count) for count in by_twenty for place in range(20)]})


@pytest.mark.parametrize("at_first", [2, 6, 11])
def test_an_amended_test_of_one_rate_goes_on_to_the_stage_that_has_new_subjects(at_first):
    first = Reviewed(staged(), responses(at_first))
    result = Reviewed(staged(0.25), responses(at_first, 15), number=2, after=first).closed.one_sample["primary"]
    assert ([each.stage.n for each in result.judged], result.outcome) == ([40], "efficacy")


def test_an_amended_test_of_one_rate_cannot_succeed_on_a_stage_that_was_tested():
    second = Reviewed(staged(), responses(9, 3), number=2)
    final = Reviewed(staged(0.15, first=8), responses(9, 3), number=3, after=second)
    assert final.state.drawn_on["primary"].rejection is None
    assert "no stage is judged" in final.verdict.headline


def test_a_dropped_arm_has_no_further_stage():
    sections = {
        "arms": [{"name": "Drug"}, {"name": "Other", "control": True}],
        "subjects": {"id": "id", "enrolled": "day"},
    }

    def table(size):
        outcomes = [int(place < 6 or place >= 20) for place in range(size)]
        return subjects_of({"arm": ["Drug"] * size + ["Other"] * size, "y": outcomes * 2, "day": "2024-01-01"})

    first = Reviewed(staged(sizes=(40, 120), **sections), table(20))
    changes = {"Drug": {"closed": "2024-02-01", "dropped": True, "size": 35}}
    final = Reviewed(staged(sizes=(40, 95), arm_changes=changes, **sections), table(35), number=2, after=first)
    assert final.state.drawn_on["primary"].rejection is None
    assert "No further stage is judged, because the arm has been dropped." in final.text

"""A correction runs under the plan and the tests that its review had.

The bounds are rpact's, from getDesignGroupSequential(informationRates = c(0.5, 1)): 2.9626 and 1.9686 with
typeOfDesign = "asOF", and 2.1570 at the first look with "asP".
"""

import pytest
from pytest import approx

from tests.support.reviews import text_of
from tests.support.scored_trial import (
    PLAN,
    POCOCK,
    RESIZING,
    cut,
    efficacy_bounds,
    hold,
    primary,
    scores,
    send,
    verdicts,
)
from tests.support.site import ok, refusal

Y = scores({200: 2.5, 400: 1.0})
AUTOMATIC = RESIZING.replace("maximum: 500", "maximum: 500, automatic: true") + "open: blinded-reestimation\n"
SECOND_TEST = "That is a second test"


def renamed(plan):
    return plan.replace("column: y", "column: total")


def target(trial):
    return ok(trial.get("sponsor"))["target"]


def test_an_amendment_does_not_give_a_known_result_other_bounds(trial):
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=Y))
    trial.amend(POCOCK.replace("name: Final", "name: Last"))
    assert "under version 1 of the plan" in ok(trial.page("statistician", "/reviews"))
    for _ in range(2):
        corrected = hold(trial, cut(200, y=Y), correction="A typing error")
    results = trial.results(corrected)
    assert (primary(results)["outcome"], efficacy_bounds(results)) == ("continue", approx([2.9626], abs=1e-4))
    assert results["open"]["plan_version"] == 1
    page = text_of(ok(trial.page("statistician", f"/runs/{corrected['run_id']}")))
    assert "uses version 1 of the plan , which the review had. Version 2 is in force" in page
    assert [(each["name"], each["state"]) for each in ok(trial.get("sponsor"))["reviews"]] == [
        ("Interim", "held"),
        ("Last", "planned"),
    ]
    final = trial.results(hold(trial, cut(400, y=Y)))
    assert efficacy_bounds(final)[0] == efficacy_bounds(results)[0]
    assert [event["version"] for event in final["ledger"] if event["type"] == "plan-adopted"] == [1, 2]


def test_a_correction_to_an_earlier_cutoff_says_that_it_is_a_second_test(trial):
    y = scores({200: 1, 370: 2.15, 400: 1.85})
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=y))
    assert SECOND_TEST not in verdicts(trial, hold(trial, cut(400, y=y)))
    corrected = hold(trial, cut(370, y=y), correction="The cut-off was wrong")
    assert primary(trial.results(corrected))["z"] == approx(2.15, abs=1e-4)
    assert "moved its cut-off from 2021-02-03 to 2021-01-04" in verdicts(trial, corrected)
    assert SECOND_TEST in verdicts(trial, corrected)


@pytest.mark.parametrize("clerical", ["", "clerical: {score: The export renamed the column}\n"])
def test_a_definition_can_be_mended_under_the_same_design(trial, clerical):
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=Y))
    stale = trial.run(send(trial, cut(200, y=Y)), correction="A first try")
    trial.amend(renamed(PLAN) + clerical)
    assert "amended since this run" in refusal(trial.release(stale))
    corrected = hold(trial, cut(200, total=Y), correction="The wrong column was read")
    results = trial.results(corrected)
    assert (results["open"]["plan_version"], efficacy_bounds(results)) == (2, approx([2.9626], abs=1e-4))
    assert ("changed the hypothesis" in verdicts(trial, corrected)) == (not clerical)
    assert "has the design of version 1" in ok(trial.page("statistician", f"/runs/{corrected['run_id']}"))


def test_a_hypothesis_that_comes_back_is_cautioned_about_the_look_that_a_correction_withdrew(trial):
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=Y))
    trial.amend(renamed(PLAN))
    hold(trial, cut(200, total=Y), correction="The wrong column was read")
    trial.amend(PLAN)
    assert "changed the hypothesis" in verdicts(trial, hold(trial, cut(400, y=Y)))


def test_a_snapshot_that_the_older_plan_cannot_read_gets_a_remedy_that_works(trial):
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=Y))
    trial.amend(renamed(POCOCK))
    snapshot = send(trial, cut(200, total=Y))
    assert "back to the design of version 1" in trial.run(snapshot, correction="A reason")["failure"][-1]
    trial.amend(renamed(PLAN))
    results = trial.results(trial.review(snapshot, correction="A reason"))
    assert efficacy_bounds(results) == approx([2.9626], abs=1e-4)


def test_an_older_plan_cannot_open_what_has_since_been_closed(trial):
    trial.lock_plan(PLAN + "open: pooled-outcomes\n")
    snapshot = send(trial, cut(200, y=Y))
    trial.review(snapshot)
    before = trial.run(snapshot, correction="A reason")
    trial.amend(POCOCK)
    for reply in (trial.request_run(snapshot, correction="A reason"), trial.release(before)):
        assert "`pooled-outcomes`. Version 2 keeps that closed. Amend the plan back" in refusal(reply)
    assert len(ok(trial.get("member", "/runs"))) == 2


def test_an_older_plan_cannot_count_a_reason_that_has_since_been_closed(trial):
    trial.lock_plan(PLAN + "conduct: {discontinuation: {reason: why, open_reasons: [Moved, Lack of efficacy]}}\n")
    snapshot = send(trial, cut(200, y=Y, why=["Lack of efficacy", ""] * 100))
    trial.review(snapshot)
    trial.amend(POCOCK + "conduct: {discontinuation: {reason: why, open_reasons: Moved}}\n")
    reply = trial.request_run(snapshot, correction="A reason")
    assert "shows the reason “Lack of efficacy”. Version 2 keeps that closed" in refusal(reply)


@pytest.mark.parametrize("targets", [[], [450], [450, 400]])
def test_a_correction_neither_overrules_nor_revives_a_size(trial, targets):
    trial.lock_plan(AUTOMATIC)
    first = trial.results(hold(trial, cut(200, y=Y)))
    trial.amend(AUTOMATIC.replace("obrien-fleming", "pocock"))
    for each in targets:
        trial.amend(AUTOMATIC.replace("target: 400", f"target: {each}"))
    expected = targets[-1] if targets else 500
    assert target(trial) == expected
    corrected = trial.results(hold(trial, cut(200, y=Y), correction="A reason"))
    assert (efficacy_bounds(corrected), target(trial)) == (efficacy_bounds(first), expected)
    assert primary(trial.results(hold(trial, cut(400, y=Y))))["maximum"] == (400 if targets else 500)


def test_a_correction_has_the_size_that_its_review_had(trial):
    trial.lock_plan(RESIZING)
    signed = ok(trial.sign(hold(trial, cut(200, y=Y)), "modify", adopt=True))
    extra = trial.results(hold(trial, cut(300, y=Y), unscheduled=["efficacy"]))
    ok(trial.answer(signed))
    corrected = trial.results(hold(trial, cut(300, y=Y), correction="A reason"))
    assert (efficacy_bounds(corrected), target(trial)) == (efficacy_bounds(extra), 500)
    assert primary(trial.results(hold(trial, cut(400, y=Y))))["maximum"] == 500


def test_everyone_is_told_that_a_correction_withdraws_an_accepted_size(trial):
    trial.lock_plan(PLAN)
    snapshot = send(trial, cut(200, y=scores({200: 1.4})))
    ok(trial.answer(ok(trial.sign(trial.review(snapshot), "modify", size=600, reason="More data."))))
    assert "withdrew this change" not in trial.page("sponsor").text
    correction = trial.review(snapshot, correction="A slip")
    assert "withdrew this change" in trial.page("sponsor").text
    for who, report in ("sponsor", "open-report"), ("member", "closed-report"):
        [change] = ok(trial.get(who, f"/reviews/{correction['id']}/{report}"))["correction"]["withdrawn"]
        assert "from 400 to 600" in change
    assert "It withdraws a change" in trial.page("member", f"/reviews/{correction['id']}/closed-report").text

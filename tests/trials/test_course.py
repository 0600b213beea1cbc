"""Amendments, unscheduled reviews and stops, as the server's rows give them to the ledger."""

import pytest
from pytest import approx

from app.synthetic.examples import load_example
from app.trials import plan_versions
from app.trials.worker import work_until_idle
from tests.support.scored_trial import PLAN, THREE_REVIEWS, cut, efficacy_bounds, hold, primary, scores, send
from tests.support.site import ok, refusal

Y = scores({200: 3.2, 220: 3.0, 300: 2.0, 400: 1.0})
AMENDMENTS = [
    PLAN.replace("endpoint: score,", "endpoint: score, alpha: 0.05,"),
    PLAN.replace("endpoint: score,", "endpoint: score, information: statistical, maximum: 100,"),
    PLAN.replace("subjects: 200}", "subjects: 200, held: {information: 200}}"),
    PLAN.replace("name: Interim", "name: Opening"),
    PLAN.replace("  primary:", "  main:"),
]


def answers_to_amendments(trial):
    replies = [trial.load_plan(text, "A reason") for text in AMENDMENTS]
    return [None if reply.is_success else refusal(reply) for reply in replies]


def is_stopped_in(results):
    stops = [event["type"] for event in results["ledger"] if event["type"].startswith("stop-")]
    return stops[-1:] == ["stop-accepted"]


def test_a_closed_review_makes_no_difference_to_an_amendment(trial):
    trial.lock_plan(PLAN)
    hold(trial, cut(100, y=Y), unscheduled=["efficacy"])
    assert answers_to_amendments(trial) == [None] * len(AMENDMENTS)
    hold(trial, cut(200, y=Y))
    other = trial.site.new_trial()
    other.lock_plan(PLAN)
    hold(other, cut(200, y=-Y))
    hold(trial, cut(400, y=Y), unscheduled=["efficacy"])
    assert answers_to_amendments(trial) == answers_to_amendments(other)
    assert [bool(each) for each in answers_to_amendments(trial)] == [True, True, True, True, False]


def test_an_amendment_is_checked_again_when_the_sponsor_approves(trial, monkeypatch):
    trial.lock_plan(PLAN)
    hold(trial, cut(200, y=Y))
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(plan_versions, "admit_amendment", lambda *_: [])
        path = f"/amendment/{trial.lock_plan(AMENDMENTS[0], 'A reason')['id']}"
    assert "Decline it" in refusal(trial.post("sponsor", path, json={"approve": True}))
    ok(trial.post("sponsor", path, json={"approve": False}))


def test_each_version_is_adopted_once_and_in_order(trial):
    trial.lock_plan(THREE_REVIEWS)
    for size, targets in ((200, [410]), (300, []), (400, [420, 430])):
        for each in targets:
            trial.amend(THREE_REVIEWS.replace("target: 400", f"target: {each}"))
        ledger = trial.results(hold(trial, cut(size, y=Y)))["ledger"]
    assert [event["terms"]["target"] for event in ledger if event["type"] == "plan-adopted"] == [400, 410, 420, 430]


def test_other_data_with_the_same_count_does_not_erase_a_look(trial):
    y = scores({400: 1.85})
    trial.lock_plan(PLAN)
    hold(trial, cut(400, y=y), unscheduled=["efficacy"])
    y[[1, 3, 5]] += 1.3
    results = trial.results(hold(trial, cut(400, y=y, on_day=500), review=2))
    [look] = results["closed"]["trails"]["primary"]["looks"]
    assert (look["review"], look["z"]) == ("Unscheduled review", approx(1.85, abs=1e-4))
    assert efficacy_bounds(results) == approx([1.96], abs=1e-3)
    assert primary(results).get("outcome") != "efficacy"
    assert not any(event.get("rejections") for event in results["ledger"])


def test_a_diagnostic_trials_planned_review_may_share_an_unscheduled_ones_snapshot(trial):
    example = load_example("diagnostic-accuracy")
    trial.lock_plan(example.plan_text)
    snapshot = trial.supply(example.scenario.demo[0].subjects, example)
    trial.review(snapshot, unscheduled=["efficacy"])
    assert trial.results(trial.review(snapshot))["closed"]["diagnostic"]


@pytest.fixture
def advised_to_stop(trial):
    trial.lock_plan(THREE_REVIEWS)
    review = hold(trial, cut(200, y=Y))
    return review, ok(trial.sign(review, "stop"))


def test_a_run_cannot_be_released_once_the_stop_has_changed(trial, advised_to_stop):
    review, stop = advised_to_stop
    snapshot = send(trial, cut(220, y=Y))
    before = trial.run(snapshot, review=3)
    ok(trial.answer(stop))
    assert "whether the trial is stopped" in refusal(trial.release(before))
    assert "Final, after the accepted stop" in ok(trial.page("statistician", "/reviews"))
    during = trial.run(snapshot)
    assert during["name"] == "Final"
    ok(trial.answer(ok(trial.sign(review, replaces=stop["id"]))))
    assert "whether the trial is stopped" in refusal(trial.release(during))
    assert not is_stopped_in(trial.results(ok(trial.release(before))))


def test_a_replaced_stop_cannot_be_accepted_after_its_replacement(trial, advised_to_stop):
    review, stop = advised_to_stop
    ok(trial.answer(ok(trial.sign(review, replaces=stop["id"]))))
    assert "needs no answer" in refusal(trial.answer(stop))
    assert trial.run(send(trial, cut(300, y=Y)))["name"] == "Second"


def test_a_further_interim_review_ends_a_stop(trial, advised_to_stop):
    ok(trial.answer(advised_to_stop[1]))
    hold(trial, cut(300, y=Y), review=2)
    hold(trial, cut(300, y=Y), correction="A reason")
    assert "accepted a recommendation to stop" not in ok(trial.page("member", "/ledger"))
    assert primary(trial.results(hold(trial, cut(400, y=Y))))["basis"] == "ordinary"


def test_a_stop_outlasts_corrections_and_unscheduled_reviews(trial, advised_to_stop):
    ok(trial.answer(advised_to_stop[1]))
    hold(trial, cut(200, y=Y), correction="A reason")
    hold(trial, cut(210, y=Y), unscheduled=["safety"])
    final = hold(trial, cut(220, y=Y))
    ok(trial.answer(ok(trial.sign(final))))
    for results in (trial.results(final), trial.results(hold(trial, cut(220, y=Y), correction="A reason"))):
        assert (is_stopped_in(results), primary(results)["basis"]) == (True, "overrun")


def test_a_dry_run_reads_no_earlier_result(trial, advised_to_stop):
    snapshot, seen = send(trial, cut(300, y=Y)), max(entry["position"] for entry in trial.trail("closed"))
    run = ok(trial.post("statistician", "/runs/dry", json={"snapshot_id": snapshot["id"]}))
    work_until_idle(trial.site.store)
    assert ok(trial.get("statistician", f"/runs/{run['id']}"))["state"] == "done"
    since = [entry["target"] for entry in trial.trail("closed") if entry["position"] > seen]
    assert since
    assert not [target for target in since if advised_to_stop[0]["id"] in target]

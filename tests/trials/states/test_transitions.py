"""What is offered works, what is stale is refused, and whoever is needed is told."""

import pytest

from app.intake.arrangement import Upload
from app.trials.worker import work_until_idle
from tests.support.homes import home_of
from tests.support.site import EXAMPLE, ok, refusal, synthetic

AMENDED = EXAMPLE.plan_text + "# amended\n"


@pytest.fixture
def reviewed(trial):
    trial.lock_plan()
    trial.released = trial.review(trial.supply(100))
    return trial


def test_a_run_on_a_replaced_key_or_snapshot_is_not_released(trial):
    trial.lock_plan()
    data, snapshot = synthetic(100), trial.supply(100)
    first = trial.run(snapshot)
    assert (first["standing"], "Check and release" in home_of(trial, "statistician")) == ("ready", True)
    ok(trial.upload_key(data.key))
    assert "A newer key has arrived" in refusal(trial.release(first))
    assert "Release to the board" not in ok(trial.page("statistician", f"/runs/{first['id']}"))
    assert "Run a review" in home_of(trial, "statistician")

    second = trial.run(snapshot, key_id=first["key_id"])
    assert second["standing"] == "ready"
    ok(trial.upload([Upload(each.name, each.content + b"\n") for each in data.blinded], data.cutoff))
    assert "A newer snapshot has arrived" in refusal(trial.release(second))
    ok(trial.post("statistician", f"/runs/{second['id']}/discard"))
    assert "Discarded" in ok(trial.page("member", "/reviews"))


def test_whoever_is_needed_for_the_key_is_told(trial):
    trial.lock_plan()
    data = synthetic(100)
    ok(trial.upload(data.blinded, data.cutoff))
    assert "awaits its key" in home_of(trial, "statistician")
    assert "Ask the key holder" in home_of(trial, "chair")
    ok(trial.post("chair", "/key-requests", json={"cutoff": str(data.cutoff)}))
    ok(trial.upload_key(synthetic(90).key))
    assert "Upload the key" in home_of(trial, "key-holder")
    ok(trial.upload_key(data.key))
    assert ["Nothing is waiting" in home_of(trial, who) for who in ("key-holder", "chair", "statistician")] == [
        True,
        True,
        False,
    ]
    refusal(trial.upload([Upload("arms.csv", b"subject,arm\n1,Drug\n2,Placebo\n")], data.cutoff))
    assert "possible unblinding" in home_of(trial, "statistician")
    ok(trial.page("statistician", "/snapshots/quarantine"))
    assert "possible unblinding" not in home_of(trial, "statistician")
    work_until_idle(trial.site.store)


def test_a_replaced_recommendation_takes_no_answer_and_keeps_its_votes(reviewed):
    trial, review = reviewed, reviewed.released
    stop = ok(trial.sign(review, "stop"))
    ok(trial.vote(review, "continue"))
    assert "sign a new recommendation" in home_of(trial, "chair")
    going_on = ok(trial.sign(review, replaces=stop["id"]))
    assert [each["state"] for each in ok(trial.get("sponsor"))["recommendations"]] == ["awaiting", "replaced"]
    assert ok(trial.page("sponsor")).count('name="accept" value="true"') == 1
    assert "needs no answer" in refusal(trial.answer(stop))
    ok(trial.answer(going_on, accept=False, note="We disagree."))
    assert "Nothing is waiting" in home_of(trial, "sponsor")
    assert "The sponsor declined" in home_of(trial, "chair")
    assert "Replaced: Stop" in ok(trial.page("member", f"/reviews/{review['id']}"))


def test_standing_aside_outlasts_a_change_of_declaration_and_ends_a_vote(reviewed):
    trial, path = reviewed, f"/reviews/{reviewed.released['id']}"
    ok(trial.vote(trial.released, "stop"))
    ok(trial.post("member", f"{path}/declaration", json={"conflicts": "I hold shares.", "recused": True}))
    assert "and vote" not in home_of(trial, "member")
    page = ok(trial.page("member", path))
    assert ("I hold shares.</textarea>" in page, 'name="recused" value="true" checked' in page) == (True, True)
    ok(trial.post("member", f"{path}/declaration", json={"conflicts": "I have sold them."}))
    seat = next(each for each in ok(trial.get("chair", f"{path}/tally"))["seats"] if each["role"] == "member")
    assert (seat["ballot"], seat["earlier_conflicts"]) == (None, ["I hold shares."])

    ok(trial.sign(trial.released))
    assert "has signed" in refusal(trial.post("member", f"{path}/vote", json={"advice": "stop", "in_round": 1}))
    ok(trial.post("member", f"{path}/declaration", json={"conflicts": "My spouse works for the sponsor."}))
    assert "My spouse works" in ok(trial.page("chair", path))


def test_an_amendment_has_no_dead_end(trial):
    trial.lock_plan()
    assert "unchanged" in refusal(trial.load_plan(reason="None at all"))
    draft = ok(trial.load_plan(AMENDED, "A reason"))
    ok(trial.post("statistician", f"/plans/{draft['id']}/withdraw"))
    assert "discarded" in refusal(trial.post("statistician", f"/plans/{draft['id']}/lock"))
    locked = trial.lock_plan(AMENDED, "A reason")
    ok(trial.post("statistician", f"/plans/{locked['id']}/withdraw"))
    assert "withdrawn" in refusal(trial.post("sponsor", f"/amendment/{locked['id']}", json={"approve": True}))
    again = trial.lock_plan(AMENDED, "A reason")
    ok(trial.post("sponsor", f"/amendment/{again['id']}", json={"approve": False, "note": "Too costly."}))
    assert [each["state"] for each in ok(trial.get("member", "/plans"))] == ["current", "withdrawn", "declined"]
    assert "The sponsor declined version 3" in home_of(trial, "statistician")
    assert "Too costly." in ok(trial.page("statistician", f"/plan?version={again['id']}"))

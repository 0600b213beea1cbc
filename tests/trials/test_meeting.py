"""The board's meeting, from its schedule to the unblinding."""

import re
from datetime import UTC, datetime
from hashlib import sha256

import pytest
from icalendar import Calendar
from sqlalchemy import update

from app.store.base import now
from app.store.people import Account
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from app.trials.worker import work_until_idle
from tests.support.basics import LATER_YEAR
from tests.support.site import EXAMPLE, ok, refusal, synthetic


def reviewed(trial, plan=EXAMPLE.plan_text):
    trial.lock_plan(plan)
    return trial.review(trial.supply(100))


def sign_alone(trial, review, advice, **options):
    body = {"advice": advice, **trial.site.credentials("chair"), **options}
    return trial.post("chair", f"/reviews/{review['id']}/recommendation", json=body)


def test_a_meeting_has_a_calendar_file_and_the_sponsor_learns_only_an_open_ones_time(trial):
    trial.lock_plan()
    body = {"starts_at": f"{LATER_YEAR}-07-01T09:00", "zone": "america/New York", "place": "Room 1", "agenda": "Deaths"}
    assert "would be news" in refusal(trial.post("chair", "/meetings", json=body | {"is_open": True}))
    for zone in ("../etc", "EST"):
        assert "time zone" in refusal(trial.post("chair", "/meetings", json=body | {"zone": zone}))
    told, untold = (
        ok(trial.post("chair", "/meetings", json=body | {"review": 1, "is_open": each})) for each in (True, False)
    )
    assert [each["id"] for each in ok(trial.get("sponsor"))["meetings"]] == [told["id"]]
    assert trial.get("sponsor", f"/meetings/{untold['id']}/calendar.ics").status_code == 404
    ok(trial.post("statistician", f"/meetings/{told['id']}/cancel"))
    file = trial.get("sponsor", f"/meetings/{told['id']}/calendar.ics").text
    [event] = Calendar.from_ical(file).events
    start = datetime(LATER_YEAR, 7, 1, 13, tzinfo=UTC)
    assert (event.start, event.end) == (start, start.replace(hour=14, minute=30))
    assert (event["status"], "Room 1" in file, "Deaths" in file) == ("CANCELLED", False, False)
    assert "Room 1" in trial.page("member", "/meetings").text


def test_a_plan_can_keep_the_key_out_until_the_chair_asks(trial):
    trial.lock_plan(EXAMPLE.plan_text + "board: {key_on_request: true}\n")
    assert "only when the chair asks" in refusal(trial.upload_key(synthetic(100).key))
    ok(trial.post("chair", "/key-requests", json={"cutoff": "2023-06-01"}))
    assert "The chair has asked for the key" in trial.page("key-holder", "/keys").text
    ok(trial.upload_key(synthetic(100).key))
    assert "only when the chair asks" in refusal(trial.upload_key(synthetic(100).key))


@pytest.mark.parametrize("name", ["binary-superiority", "diagnostic-accuracy"])
def test_a_dry_run_needs_no_key_says_what_it_is_and_cannot_be_released(trial, name):
    example = load_example(name)
    trial.lock_plan(example.plan_text)
    data = simulate(example, subjects=150, seed=1)
    run = ok(
        trial.post("statistician", "/runs/dry", json={"snapshot_id": ok(trial.upload(data.blinded, data.cutoff))["id"]})
    )
    work_until_idle(trial.site.store)
    assert ok(trial.get("statistician", f"/runs/{run['id']}"))["failure"] == []
    for page in ("", "/open-report", "/closed-report", "/closed-report.html", "/closed-report/tables/1.csv"):
        assert "dry run" in ok(trial.page("statistician", f"/runs/{run['id']}{page}")).lower()
    assert "dry run cannot be released" in refusal(trial.release(run))
    assert "Every run on the real key" not in trial.page("member", "/reviews").text


def test_a_dry_run_still_works_after_a_restart(trial):
    example = load_example("diagnostic-accuracy")
    trial.lock_plan(example.plan_text)
    snapshot = trial.supply(example.scenario.demo[0].subjects, example)
    signed = ok(trial.sign(trial.review(snapshot), "modify", adopt=True))
    assert [each["kind"] for each in signed["adaptations"]] == ["restart"]
    ok(trial.answer(signed))
    run = ok(trial.post("statistician", "/runs/dry", json={"snapshot_id": snapshot["id"]}))
    work_until_idle(trial.site.store)
    assert ok(trial.get("statistician", f"/runs/{run['id']}"))["state"] == "done"


def test_a_recommendation_needs_a_quorum_and_the_most_votes(trial):
    review = reviewed(trial, EXAMPLE.plan_text + "board: {quorum: 3}\n")
    path = f"/reviews/{review['id']}"
    for name in ("member-2", "member-3"):
        trial.admit(name, "member")
    assert "Declare your interests" in refusal(trial.post("member", f"{path}/vote", json={"advice": "stop"}))
    ok(trial.vote(review, "stop"))
    ok(trial.vote(review, "continue", who="member-3"))
    ok(trial.post("member-3", f"{path}/declaration", json={"conflicts": "Shares in the sponsor", "recused": True}))
    assert "The quorum is 3 votes. With yours there would be 2" in refusal(sign_alone(trial, review, "stop"))
    ok(trial.vote(review, "stop", who="member-2"))
    [dissenter] = (row for row in ok(trial.get("operator", "/members")) if row["account"]["name"] == "member-2")
    ok(trial.site.person("operator").delete(f"/api/v1/trials/{trial.id}/members/{dissenter['id']}"))
    assert "More of the board has voted to stop" in refusal(sign_alone(trial, review, "continue"))
    trial.admit("member-2", "member")
    ok(trial.page("member-2", f"{path}/closed-report"))
    seats = ok(trial.get("chair", f"{path}/tally"))["seats"]
    assert [seat["name"] for seat in seats if seat["read_at"]] == ["member-2"]
    ok(trial.vote(review, None, who="member-2"))
    assert "Nothing was signed" in refusal(sign_alone(trial, review, "pause", code=""))
    paused = ok(sign_alone(trial, review, "pause"))
    assert [seat["name"] for seat in ok(trial.get("chair", f"{path}/tally"))["seats"] if seat["read_at"]] == [
        "member-2"
    ]
    page = trial.page("member", path).text
    assert "Shares in the sponsor" in page
    assert sha256(trial.get("member", f"{path}/closed-report").content).hexdigest() in page
    assert "The quorum is 3" in refusal(sign_alone(trial, review, "continue", replaces=paused["id"]))


def test_comments_requests_minutes_and_commentary(trial):
    trial.lock_plan()
    run = trial.run(trial.supply(100))
    review = ok(trial.post("statistician", f"/runs/{run['id']}/release", json={"commentary": "Mind <b>site 3</b>."}))
    path = f"/reviews/{review['id']}"
    assert "Mind &lt;b&gt;site 3" in trial.page("member", f"{path}/closed-report").text
    assert "Mind" not in trial.page("sponsor", f"{path}/open-report").text
    request = ok(
        trial.post("member", "/comments", json={"review_id": review["id"], "text": "By age?", "is_request": True})
    )
    assert f"{path}#comments" in trial.site.person("statistician").get("/").text
    ok(trial.post("statistician", f"/comments/{request['id']}/answer", json={"text": "Uploaded."}))
    assert f"{path}#comments" not in trial.site.person("statistician").get("/").text
    assert [each["text"] for each in ok(trial.get("chair", f"/comments?review_id={review['id']}"))] == [
        "By age?",
        "Uploaded.",
    ]
    for label in ("open", "closed"):
        ok(trial.confirm(ok(trial.post("chair", f"{path}/minutes", json={"label": label, "text": "It met."})), label))
    assert [each["title"] for each in ok(trial.get("sponsor", "/documents"))] == [f"Open minutes: {review['name']}"]
    assert "Closed minutes" in trial.page("member", path).text


def test_only_the_chair_lifts_the_mask_and_with_a_reason(trial):
    example = load_example("bayesian-mortality")
    trial.lock_plan(example.plan_text)
    review = trial.review(trial.supply(example.plan.reviews[0].size, example))
    path, control = f"/reviews/{review['id']}", example.plan.control.name
    for what in ("closed-report", "results"):
        assert control not in trial.get("chair", f"{path}/{what}").text
    assert "Enter the reason" in refusal(trial.post("chair", "/lift-mask", json={"reason": " "}))
    ok(trial.post("chair", "/lift-mask", json={"reason": "An excess of deaths"}))
    assert (trial.results(review)["mask"], control in trial.get("member", f"{path}/closed-report").text) == (
        "lifted",
        True,
    )
    assert "An excess of deaths" in trial.page("member", "/unblinding").text
    later = trial.review(trial.supply(example.plan.reviews[1].size, example))
    assert control in trial.results(later)["closed"]["enrolled"]["arms"]


def test_senior_staff_read_one_report_after_a_stop_and_then_two_people_unblind_the_trial(trial):
    first = reviewed(trial)
    senior, minutes = trial.admit("senior", "sponsor"), ok(trial.upload_document("chair", label="closed"))
    ok(trial.confirm(minutes, "closed"))
    assert "latest word is to stop" in refusal(trial.propose_unblinding("chair", membership_id=senior["id"]))
    last = trial.review(trial.supply(160), unscheduled=["safety"])
    stop = ok(trial.sign(last, "stop"))
    assert "after its final analysis" in refusal(trial.propose_unblinding("sponsor"))

    def can_read(who):
        paths = [f"/reviews/{each['id']}/closed-report" for each in (first, last)] + [
            f"/documents/{minutes['id']}/file"
        ]
        return [trial.page(who, path).is_success for path in paths]

    trial.site.secure("senior")
    overtaken = ok(trial.propose_unblinding("chair", membership_id=senior["id"]))
    with trial.site.store.transaction() as db:
        db.execute(update(Account).where(Account.name == "senior").values(claimed_at=now()))
    assert "has been reset since" in refusal(trial.decide_unblinding("statistician", overtaken))
    ok(trial.decide_unblinding("statistician", overtaken, confirm=False))
    early = ok(trial.propose_unblinding("chair", membership_id=senior["id"]))
    assert (ok(trial.get("sponsor", "/unblinding")), can_read("senior")) == ([], [False] * 3)
    assert "A second person" in refusal(trial.decide_unblinding("chair", early))
    assert "already proposed" in refusal(trial.propose_unblinding("chair", membership_id=senior["id"]))
    body = {"confirm": True, **trial.site.credentials("statistician")}
    assert "not right" in refusal(trial.post("statistician", f"/unblinding/{early['id']}", json=body | {"code": ""}))
    ok(trial.post("statistician", f"/unblinding/{early['id']}", json=body))
    assert "already been" in refusal(trial.post("statistician", f"/unblinding/{early['id']}", json=body))
    assert (can_read("senior"), can_read("sponsor")) == ([False, True, False], [False] * 3)
    assert ok(trial.send("senior", "sponsor"))["state"] == "waiting"
    assert trial.get("senior", "/amendment").status_code == 404
    assert [each["id"] for each in ok(trial.get("senior", "/reviews"))] == [last["id"]]

    ok(trial.answer(stop))
    whole = ok(trial.propose_unblinding("sponsor"))
    assert "must be the chair" in refusal(trial.decide_unblinding("administrator", whole))
    assert trial.get("auditor", "/audit?chain=closed").status_code == 404
    ok(trial.decide_unblinding("chair", whole))
    assert (can_read("sponsor"), can_read("key-holder")) == ([True] * 3, [False] * 3)
    ok(trial.get("auditor", "/audit?chain=closed"))
    assert [(each["author"], each["screened_by"]) for each in ok(trial.get("auditor", "/unblinding"))] == [
        ("sponsor", "chair"),
        ("chair", "statistician"),
    ]
    assert trial.get("sponsor", f"/reviews/{last['id']}/tally").status_code == 404
    assert ok(trial.grant("latecomer", "auditor"))["approved_at"] is None
    for who in ("sponsor", "data-manager", "auditor"):
        for page in ("", "/unblinding", "/documents", "/messages"):
            ok(trial.page(who, page))


def test_a_plan_can_keep_its_adaptation_rule_from_the_blinded_side(trial):
    example = load_example("survival-promising-zone")
    plan = re.sub(r"target_power: [\d.]+", "target_power: 0.8765  # 0.8765", example.plan_text)
    plan += "board: {closed_adaptation_rule: true}\n"
    version = trial.lock_plan(plan)
    step = example.scenario.demo[0]
    review = trial.review(trial.supply(step.subjects, example, step.events))
    trial.lock_plan(plan.replace("0.8765", "0.8766"), "A reason")
    assert "0.8765" in trial.get("member", "/plans").text
    assert "keeps its adaptation rule closed" in refusal(trial.get("auditor", f"/plans/{version['id']}/check"))
    for who, path in (
        ("auditor", "/plan"),
        ("sponsor", "/amendment"),
        ("sponsor", f"/reviews/{review['id']}/open-report"),
    ):
        seen = ok(trial.page(who, path)) + trial.get(who, path.replace("/plan", "/plans")).text
        assert not re.search(r"0\.876[56]|87\.[67]\d?%", seen), path
    assert sha256(plan.encode()).hexdigest() not in trial.get("auditor", "/audit").text

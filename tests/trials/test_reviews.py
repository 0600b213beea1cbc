"""From snapshot to recommendation, through the API."""

from datetime import timedelta
from uuid import UUID

import pytest
from sqlalchemy import text

from app.intake.arrangement import Upload
from app.trials import plan_checks
from app.trials.running import analysing
from app.trials.worker import work_until_idle
from tests.support.site import EXAMPLE, ok, refusal, running_site, synthetic


@pytest.fixture
def ready(trial):
    trial.lock_plan()
    return trial


def looks(trial, review):
    return trial.results(review)["closed"]["trails"]["primary"]["looks"]


def states(trial):
    return [review["state"] for review in ok(trial.get("sponsor"))["reviews"]]


def test_each_step_says_what_must_come_first(trial):
    data = synthetic(100)
    assert "no locked plan" in refusal(trial.upload(data.blinded, data.cutoff))
    assert "no locked plan" in refusal(trial.upload_key(data.key))
    trial.lock_plan()
    assert "has passed" in refusal(trial.upload(data.blinded, "2999-01-01"))
    snapshot = ok(trial.upload(data.blinded, data.cutoff))
    assert "no key yet" in refusal(trial.request_run(snapshot))
    ok(trial.upload_key(data.key))
    assert "nothing to correct" in refusal(trial.request_run(snapshot, correction="A reason"))
    assert "not still to come" in refusal(trial.request_run(snapshot, review=5))
    queued = ok(trial.request_run(snapshot))
    assert "Waiting for a worker" in ok(trial.page("statistician", f"/runs/{queued['id']}"))
    assert "Only a finished run" in refusal(trial.release(queued))


def test_a_refused_upload_stores_nothing(ready):
    data = synthetic(100)
    subjects = Upload("subjects.csv", data.blinded[0].content.replace(b"S00002", b"S00001"))
    assert "subjects.csv, rows 2, 3, column subject" in refusal(ready.upload([subjects, data.blinded[1]], data.cutoff))
    assert "key.csv, row" in refusal(ready.upload_key(Upload("key.csv", data.key.content.replace(b"Drug", b"Verum"))))
    assert ok(ready.get("statistician", "/snapshots")) == ok(ready.get("statistician", "/keys")) == []


def test_an_upload_over_the_limit_is_refused(postgres):
    with running_site(postgres, upload_megabytes=2) as site:
        trial = site.new_trial(people={"data-manager": "data-manager"})
        reply = trial.upload([Upload("big.csv", b"x" * 2_100_000)], "2024-01-01")
    assert (reply.status_code, reply.json()["error"]) == (
        413,
        "This is larger than the limit of 2 MB. Nothing was stored.",
    )


def test_only_released_runs_are_looks_but_the_board_sees_them_all(ready):
    ready.run(ready.supply(100))
    assert states(ready) == ["planned"] * 4
    snapshot = ready.supply(342)
    assert states(ready) == ["due", "planned", "planned", "planned"]
    first = ready.review(snapshot)
    assert "needs a later one" in refusal(ready.request_run(snapshot))
    third = ready.review(ready.supply(900), review=3)
    assert looks(ready, third)[:-1] == looks(ready, first)
    assert [look["number"] for look in looks(ready, third)] == [1, 3]
    assert states(ready) == ["held", "skipped", "held", "planned"]
    assert len(ok(ready.get("member", "/runs"))) == 3
    assert "Finished, not released" in ok(ready.page("member", "/reviews"))


def test_a_correction_supersedes_in_plain_sight_and_spends_no_more_alpha(ready):
    first = ready.review(ready.supply(100))
    wrong = ready.review(ready.supply(200))
    ok(ready.sign(wrong))
    before, data = ready.results(wrong), synthetic(200)
    later = ok(ready.upload(data.blinded, data.cutoff + timedelta(days=1)))
    assert "keeps the cut-off" in refusal(ready.request_run(later, correction="A reason"))
    for _ in range(2):
        corrected = ready.review(ok(ready.upload(data.blinded, data.cutoff)), correction="An outcome was miscoded")
    assert looks(ready, corrected) == looks(ready, wrong)
    assert looks(ready, corrected)[:-1] == looks(ready, first)
    assert ready.results(wrong) == before
    assert "superseded" in ok(ready.page("sponsor", f"/reviews/{wrong['id']}/open-report"))
    assert "An outcome was miscoded" in ok(ready.page("member", f"/reviews/{corrected['id']}"))
    status = ok(ready.get("sponsor"))
    assert (status["reviews"][1]["review_id"], status["recommendations"][0]["review_was_corrected"]) == (
        corrected["id"],
        True,
    )


def test_signing_needs_the_password_and_binds_what_was_reviewed(ready):
    review = ready.review(ready.supply(100))
    assert "Nothing was signed" in refusal(ready.sign(review, password="not the password"))
    assert ready.trail("closed")[1]["action"] == "signature-failed"
    assert "Enter the changes" in refusal(ready.sign(review, "modify"))
    assert ok(ready.get("sponsor"))["recommendations"] == []
    form = {"advice": "modify", "message": "Add a <weekly> ECG.", **ready.site.credentials("chair")}
    path = f"/trials/{ready.id}/reviews/{review['id']}/recommendation"
    first, again = (ready.site.person("chair").post(path, data=form) for _ in range(2))
    assert (first.status_code, "has already been signed" in again.text) == (303, True)
    assert "Add a &lt;weekly&gt; ECG." in ok(ready.page("sponsor"))
    assert "SHA-256 of the closed report" in ok(ready.page("member", f"/reviews/{review['id']}"))


def test_after_the_final_analysis_nothing_speaks_of_going_on(ready):
    final = ready.review(ready.supply(100), review=len(EXAMPLE.plan.reviews))
    assert ok(ready.sign(final))["wording"] == "The board recommends that the trial be completed as planned."
    ready.supply(160)
    assert f'href="/trials/{ready.id}/reviews"' not in ready.site.person("statistician").get("/").text


def test_a_recommendation_after_an_unscheduled_review_does_not_show_the_review(ready):
    review = ready.review(ready.supply(100), unscheduled=["safety"])
    ok(ready.sign(review, "pause"))
    [seen] = ok(ready.get("sponsor"))["recommendations"]
    assert (seen["advice"], seen["review"], seen["review_id"]) == ("pause", None, None)
    assert ready.get("administrator", f"/reviews/{review['id']}/open-report").status_code == 404


def test_an_amendment_needs_the_sponsor_and_a_declined_one_stays_on_record(ready):
    larger = EXAMPLE.plan_text.replace("1200", "1500")
    assert "reason for the amendment" in refusal(ready.load_plan(larger))
    run = ready.run(ready.supply(100))
    for number, approve, target in ((2, False, 1200), (3, True, 1500)):
        amendment = ready.lock_plan(larger, "Fewer events than expected")
        assert (amendment["number"], amendment["in_force_at"]) == (number, None)
        assert "waiting for the sponsor" in refusal(ready.release(run))
        assert "<ins>+  target: 1500</ins>" in ok(ready.page("sponsor", "/amendment"))
        ok(ready.post("sponsor", f"/amendment/{amendment['id']}", json={"approve": approve}))
        again = ready.post("sponsor", f"/amendment/{amendment['id']}", json={"approve": not approve})
        assert f"already been {'approved' if approve else 'declined'}" in refusal(again)
        assert ok(ready.get("sponsor"))["target"] == target
    assert "amended since this run" in refusal(ready.release(run))
    assert [bool(version["declined_at"]) for version in ok(ready.get("auditor", "/plans"))] == [False, True, False]


def test_nobody_waits_while_a_draft_is_checked(ready, monkeypatch):
    draft, answers = ok(ready.load_plan(EXAMPLE.plan_text + "# amended\n", "A reason")), []
    check_of, summary_of = plan_checks.check_of, plan_checks.summary_of

    def after_a_read(check, text):
        answers.append(ready.site.person("auditor").get(f"/trials/{ready.id}/access", timeout=20).status_code)
        return check(text)

    monkeypatch.setattr(plan_checks, "check_of", lambda text: after_a_read(check_of, text))
    monkeypatch.setattr(plan_checks, "summary_of", lambda text: after_a_read(summary_of, text))
    assert "is a draft" in ok(ready.page("statistician", "/plan"))
    assert ok(ready.get("statistician", f"/plans/{draft['id']}/check")) == check_of(draft["text"]).model_dump(
        mode="json"
    )
    assert answers == [200, 200]


def test_an_amendment_cannot_rewrite_the_history_of_looks(ready):
    ready.review(ready.supply(100))
    for old, new, fault in (
        ("First interim", "Opening", "has been held"),
        (EXAMPLE.plan_text[EXAMPLE.plan_text.index("  - {name: Second") :], "", "whether it is the final analysis"),
    ):
        assert fault in refusal(ready.load_plan(EXAMPLE.plan_text.replace(old, new), "A reason"))


def test_a_key_that_contradicts_the_last_one_is_flagged_first(ready):
    ready.review(ready.supply(100))
    snapshot, key = ready.supply(200), synthetic(200).key.content
    ok(
        ready.upload_key(
            Upload("key.csv", key.replace(b"Drug", b"X").replace(b"Placebo", b"Drug").replace(b"X", b"Placebo"))
        )
    )
    report = ok(ready.get("member", f"/reviews/{ready.review(snapshot)['id']}/closed-report"))
    assert "for 100 subjects" in report["sections"][0]["blocks"][0]["sentences"][0]


def test_the_board_can_replace_its_latest_recommendation_but_not_an_older_one(ready):
    first, second = ready.review(ready.supply(100)), ready.review(ready.supply(200))
    assert "nothing to replace" in refusal(ready.sign(second, "pause", replaces=first["id"]))
    pause = ok(ready.sign(second, "pause"))
    assert "A later review has a recommendation" in refusal(ready.sign(first))
    assert "already been signed" in refusal(ready.sign(second))
    ok(ready.sign(second, replaces=pause["id"]))
    assert [each["advice"] for each in ok(ready.get("sponsor"))["recommendations"]] == ["continue", "pause"]


def test_an_adaptation_cannot_be_ended_once_a_later_review_has_built_on_it(trial):
    rule = "rules:\n  size: {type: blinded-reestimation, endpoint: %s, power: 0.999, minimum: 1500}\n"
    trial.lock_plan(EXAMPLE.plan_text.replace("\nrules:\n", "\n" + rule % EXAMPLE.plan.rules["primary"].endpoint))
    first = trial.review(trial.supply(100))
    adopted = ok(trial.sign(first, "modify", adopt=True))
    ok(trial.answer(adopted))
    withdrawn = ok(trial.sign(first, replaces=adopted["id"]))
    trial.review(trial.supply(200))
    assert "can only be declined" in refusal(trial.answer(withdrawn))
    assert ok(trial.get("sponsor"))["target"] == adopted["adaptations"][0]["target"]


def test_an_unscheduled_review_leaves_its_snapshot_usable_for_the_planned_one(ready):
    snapshot = ready.supply(100)
    ready.review(snapshot, unscheduled=["safety"])
    assert len(looks(ready, ready.review(snapshot))) == 1


def test_a_mistyped_cutoff_can_be_mended(ready):
    data, mistyped = synthetic(100), synthetic(100).cutoff + timedelta(days=365)
    ok(ready.upload_key(data.key))
    ready.review(ok(ready.upload(data.blinded, mistyped)))
    ready.review(ok(ready.upload(data.blinded, data.cutoff)), correction="The year was mistyped")
    assert ok(ready.get("sponsor"))["cutoff"] == str(data.cutoff)


def abandon(site, run, attempts):
    """Leaves the job as a worker that was killed mid-analysis would."""
    with site.store.unrestricted() as db:
        db.execute(text("UPDATE runs SET state = 'analysing' WHERE id = :id"), {"id": run["id"]})
        job = "UPDATE procrastinate_jobs SET status = 'doing', attempts = :attempts WHERE args ->> 'run_id' = :id"
        db.execute(text(job), {"id": run["id"], "attempts": attempts})


@pytest.mark.parametrize(("attempts", "state"), [(0, "done"), (2, "failed")])
def test_an_abandoned_job_is_taken_up_again_but_not_forever(ready, attempts, state):
    run = ok(ready.request_run(ready.supply(100)))
    abandon(ready.site, run, attempts)
    work_until_idle(ready.site.store)
    analysing.carry_out(ready.site.store, UUID(run["id"]))
    assert ok(ready.get("statistician", f"/runs/{run['id']}"))["state"] == state
    assert sum(entry["action"] in ("run-finished", "run-failed") for entry in ready.trail("closed")) == 1

"""The promise: no key, and nothing that the board does in closed session, changes what a blinded user can see."""

import logging
import re
from datetime import timedelta
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import inspect, text

from app.intake.arrangement import Upload
from app.trials import analysing
from tests.support.routes import BLINDED, POLICY, address
from tests.support.site import EXAMPLE, ok, refusal, running_site, synthetic

PLAN = EXAMPLE.plan_text + "open: [pooled-outcomes, pooled-safety]\n"
RANDOM = re.compile(
    r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
    r'|(?<=name="csrf_token" value=")[^"]+'
    r'|(?<="hash":")\w+'
    r"|\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)"
    r"|\d+ \w{3} \d{4}, \d\d:\d\d UTC"
)


def frame(upload):
    return pd.read_csv(BytesIO(upload.content), dtype=str, keep_default_na=False)


def as_upload(name, table):
    return Upload(name, table.to_csv(index=False).encode())


def true_key(arms):
    return arms


def shuffled_key(arms):
    return np.random.default_rng(1).permutation(arms)


def lopsided_key(arms):
    return np.where(np.random.default_rng(2).random(len(arms)) < 0.85, "Drug", "Placebo")


def unblinded(subjects, change):
    data = synthetic(subjects)
    table = frame(data.blinded[0]).assign(arm=change(frame(data.key)["arm"])).sort_values("arm")
    return [as_upload(f"{change.__name__}.csv", table), data.blinded[1]], data.cutoff


def closed_session(trial, snapshot, first):
    """All that the unblinded side can do without releasing anything."""
    ok(trial.upload_key(as_upload("short.csv", frame(synthetic(120).key)[:50])))
    assert trial.run(snapshot, correction="A first try")["state"] == "failed"
    extra = trial.review(ok(trial.upload(*unblinded(160, true_key), who="statistician")), unscheduled=["efficacy"])
    for review in (first, extra):
        for report in ("open-report", "closed-report"):
            ok(trial.page("member", f"/reviews/{review['id']}/{report}"))
    refusal(trial.sign(extra, "stop", password="not the password"))
    assert trial.page("member", "/snapshots").status_code == 404
    draft = ok(trial.load_plan(PLAN + "# being weighed\n", "A reason"))
    trial.trail("closed")
    return {"review_id": extra["id"], "run_id": extra["run_id"], "version_id": draft["id"]}


def seen_by_the_blinded(site, change, *, busy=False):
    trial = site.new_trial(code="TWIN")
    trial.lock_plan(PLAN)
    data = synthetic(120)
    snapshot = ok(trial.upload(data.blinded, data.cutoff))
    ok(trial.upload_key(as_upload("key.csv", frame(data.key).assign(arm=lambda key: change(key["arm"])))))
    first = trial.review(snapshot)
    ok(trial.answer(ok(trial.sign(first, message="Thank you."))))
    hidden = closed_session(trial, snapshot, first) if busy else {}
    closed_snapshot = ok(trial.upload(*unblinded(240, change), who="statistician"))
    second = trial.review(closed_snapshot)
    targets = [
        {"review_id": first["id"], "run_id": first["run_id"], "snapshot_id": snapshot["id"]},
        {"review_id": second["id"], "run_id": second["run_id"], "snapshot_id": closed_snapshot["id"]},
        hidden,
    ]
    seen = {}
    for who in [*BLINDED, "operator"]:
        for number, target in enumerate(targets):
            query = f"?chain=closed&version={target.get('version_id', trial.id)}" if number == 2 else ""
            for path in (path for method, path in POLICY if method == "GET"):
                reply = site.person(who).get(address(path, trial_id=trial.id, **target) + query)
                seen[who, number, path] = (reply.status_code, RANDOM.sub("*", reply.text))
    # Last of all, so that it also holds every read and refusal above.
    seen["whole trail"] = [
        RANDOM.sub("*", trial.get("auditor", f"/audit?before={n}").text) for n in range(100, 900, 100)
    ]
    return seen, trial.results(second)["closed"]["enrolled"]["arms"], trial.results(second)["key_sha256"]


def twin(postgres, change, **options):
    with running_site(postgres) as site:
        return seen_by_the_blinded(site, change, **options)


@pytest.fixture(scope="module")
def original(postgres):
    return twin(postgres, true_key)


def differences(one, other):
    return [place for place in one if one[place] != other[place]]


def test_a_shuffled_key_changes_nothing(postgres, original):
    seen, totals, key = twin(postgres, shuffled_key)
    assert (totals, key != original[2]) == (original[1], True)
    assert differences(original[0], seen) == []
    for page in ("/trials/{trial_id}", "/trials/{trial_id}/reviews/{review_id}/open-report"):
        assert seen["sponsor", 1, page][0] == 200


def test_other_arm_totals_and_a_busy_closed_session_change_nothing(postgres, original):
    seen, totals, _ = twin(postgres, lopsided_key, busy=True)
    assert totals != original[1]
    assert differences(original[0], seen) == []


def test_a_planted_leak_is_caught(postgres, original, monkeypatch):
    analyse = analysing.analyse

    def leaky(*given, **options):
        results = analyse(*given, **options)
        leak = results.open.model_copy(update={"populations": {"safety": results.closed.enrolled.arms["Drug"]}})
        return results.model_copy(update={"open": leak})

    monkeypatch.setattr(analysing, "analyse", leaky)
    leaks = differences(original[0], twin(postgres, lopsided_key)[0])
    assert ("sponsor", 1, "/trials/{trial_id}/reviews/{review_id}/open-report") in leaks


def everything_stored(site):
    with site.store.transaction() as db:
        tables = inspect(db.connection()).get_table_names()
        return "\n".join(row for table in tables for row in db.scalars(text(f"SELECT t::text FROM {table} t")))


def test_no_part_of_a_key_or_result_is_in_the_database_or_the_log(trial, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    marker, data = "PLANTED-MARKER", synthetic(100)
    trial.lock_plan()
    key = pd.concat([frame(data.key), pd.DataFrame([{"subject": marker, "arm": "Drug"}])])
    ok(trial.upload_key(as_upload(f"{marker}.csv", key)))
    snapshot = ok(trial.upload(data.blinded, data.cutoff))
    trial.review(snapshot)
    ok(trial.load_plan(f"{EXAMPLE.plan_text}# {marker}\n", marker))

    def fail(*_, **__):
        raise ValueError(marker)

    monkeypatch.setattr(analysing, "analyse", fail)
    [failure] = trial.run(snapshot, correction=marker)["failure"]
    assert re.search(r"reference (\w+)", failure)[1] in caplog.text
    stored = everything_stored(trial.site)
    for secret in (marker, "S00001,", "conditional power"):
        assert secret not in stored + caplog.text
        assert secret.encode().hex() not in stored


def test_a_fault_in_a_page_is_logged_without_its_message(trial, caplog, monkeypatch):
    marker = "27/295"

    def fail(*_):
        raise ValueError(marker)

    monkeypatch.setattr("app.web.pages.status.status", fail)
    reply = trial.page("sponsor")
    assert reply.status_code == 500
    assert re.search(r"reference (\w+)", reply.text)[1] in caplog.text
    assert marker not in reply.text + caplog.text


def test_a_data_managers_upload_with_arms_is_refused_unstored_and_logged(trial):
    trial.lock_plan()
    files, cutoff = unblinded(100, true_key)
    message = refusal(trial.upload(files, cutoff))
    assert "column arm: This looks like the treatment arm" in message
    assert "Placebo" not in message
    assert ok(trial.get("statistician", "/snapshots")) == []
    assert trial.trail("open")[0]["action"] == "possible-unblinding"


def test_an_unblinded_upload_leaves_no_trace_on_the_open_side(trial):
    trial.lock_plan()
    before = trial.trail("open"), ok(trial.get("sponsor"))
    files, cutoff = unblinded(100, true_key)
    ok(trial.upload(files, cutoff + timedelta(days=1), who="statistician"))
    assert (trial.trail("open"), ok(trial.get("sponsor"))) == before
    assert ok(trial.get("data-manager", "/snapshots")) == []
    assert "No key has been uploaded" in trial.page("key-holder", "/keys").text
    assert [entry["action"] for entry in trial.trail("closed")[1:3]] == ["key-split-off", "snapshot-uploaded"]


def test_no_upload_can_bring_the_arms_into_a_column_that_the_open_report_reads(trial):
    trial.lock_plan()
    (subjects, events), cutoff = unblinded(100, true_key)
    leaky = as_upload("subjects.csv", frame(subjects).assign(infection=lambda table: table["arm"]))
    assert "column infection: This looks like" in refusal(trial.upload([leaky, events], cutoff, who="statistician"))

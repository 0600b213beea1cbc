"""The example with one arm, which needs no key, and the one whose arms come and go."""

import io
import re
import zipfile
from dataclasses import replace
from uuid import UUID

import pandas as pd

from app.archives.verifying import Archive
from app.archives.writing import write_archive
from app.firewall.policy import COMMAND_LINE, Member
from app.intake.arrangement import Upload
from app.plans.amending import amendment_faults
from app.plans.loading import load_plan
from app.store.people import Role
from app.synthetic.examples import as_amended, load_example
from app.synthetic.simulation import simulate
from app.trials.worker import work_until_idle
from tests.support.reviews import Reviewed, text_of
from tests.support.site import ok, refusal

ONE_ARM = load_example("single-arm-two-stage")
OF_SEVERAL_ARMS = re.compile(r".{0,40}(\bkey\b|\barms?\b|randomi|pooled|as treated|Total).{0,40}")


def changed(subjects, **columns):
    table = pd.read_csv(io.BytesIO(subjects.content), dtype=str, keep_default_na=False).assign(**columns)
    return Upload(subjects.name, table.to_csv(index=False).encode())


def test_a_trial_with_one_arm_is_run_and_verified_with_no_word_of_a_key(trial):
    trial.lock_plan(ONE_ARM.plan_text)
    data = simulate(ONE_ARM, subjects=18, seed=ONE_ARM.scenario.seed)
    snapshot = ok(trial.upload([changed(data.blinded[0], arm="Inhibitor"), data.blinded[1]], data.cutoff))
    assert "needs no key" in refusal(trial.upload_key(data.key))
    assert "needs no key" in refusal(trial.post("chair", "/key-requests", json={"cutoff": "2024-01-01"}))
    dry = ok(trial.post("statistician", "/runs/dry", json={"snapshot_id": snapshot["id"]}))
    work_until_idle(trial.site.store)
    assert "Dry run on the true outcomes" in ok(trial.page("statistician", f"/runs/{dry['id']}/closed-report"))
    assert "cannot be released" in refusal(trial.release(dry))
    review = trial.review(snapshot)
    ok(trial.page("statistician", f"/runs/{review['run_id']}/analysis-data.zip"))
    own = f"/reviews/{review['id']}"
    pages = ["", "/reviews", "/meetings", "/snapshots", f"/snapshots/{snapshot['id']}", "/alerts", f"/runs/{dry['id']}"]
    pages += [f"/runs/{review['run_id']}", own, f"{own}/open-report", f"{own}/closed-report", "/ledger"]
    found = {path: OF_SEVERAL_ARMS.search(text_of(ok(trial.page("statistician", path)))) for path in pages}
    assert {path: each[0] for path, each in found.items() if each} == {}
    assert "/lists/" in ok(trial.page("member", f"{own}/closed-report"))

    ok(trial.sign(review, reason="The neutropenia resolved."))
    [departure] = ok(trial.get("member", "/departures"))
    assert departure["overruled"] == ["Severe events: the pause rule is met."]
    content = io.BytesIO()
    with trial.site.store.unrestricted() as db:
        write_archive(db, Member(COMMAND_LINE, UUID(trial.id), "", "", Role.STATISTICIAN), content)
    archive = Archive.read(zipfile.ZipFile(content))
    assert [*archive.damage(), *archive.broken_chains(), *archive.differences(archive.manifest.reviews[0])] == []
    assert not [name for name in archive.manifest.files if name.startswith("keys/")]


def test_the_open_report_of_one_arm_does_not_change_with_its_outcomes():
    data = simulate(ONE_ARM, subjects=18, seed=ONE_ARM.scenario.seed)
    reviews = [
        Reviewed(ONE_ARM.plan, changed(data.blinded[0], response=each), data.blinded[1], cutoff=data.cutoff)
        for each in ("Y", "N", "")
    ]
    assert (len({each.open_html for each in reviews}), len({each.text for each in reviews})) == (1, 3)


def test_several_treatments_in_a_plan_with_one_arm_are_noted():
    data = simulate(ONE_ARM, subjects=18, seed=1)
    review = Reviewed(ONE_ARM.plan, changed(data.blinded[0], arm=["A", "B"] * 9), data.blinded[1], cutoff=data.cutoff)
    assert [(each.column, each.blocking) for each in review.results.findings] == [("arm", False)]


def test_a_dose_is_dropped_and_an_arm_joins_against_the_controls_of_its_own_time():
    example, amended = load_example("multi-arm"), as_amended("multi-arm")
    first, last = (simulate(amended, subjects=size, seed=example.scenario.seed) for size in (132, 300))
    assert first == simulate(replace(amended, plan=example.plan), subjects=132, seed=example.scenario.seed)
    interim = Reviewed(example.plan, *first.blinded, first.key, cutoff=first.cutoff)
    plan = load_plan("amendment.yaml", amended.plan_text)
    assert amendment_faults([example.plan], plan, held=[1]) == []
    final = Reviewed(plan, *last.blinded, last.key, cutoff=last.cutoff, number=2, after=interim)
    table = pd.read_csv(io.BytesIO(last.blinded[0].content)).merge(pd.read_csv(io.BytesIO(last.key.content)))
    late = table[(table["randomised"] >= "2024-02-15") & table["clear"].notna()]
    assert set(late["arm"]) == {"Placebo", "High dose", "Tablet"}
    assert final.closed.boundaries["tablet"].information == (late["arm"] != "High dose").sum()
    assert "(Low dose): the arm has been dropped" in final.text
    assert "(Tablet): the efficacy bound is crossed" in final.text

"""A trial that went through an amendment, a mask and a correction, exported and recomputed."""

import json
import zipfile
from hashlib import sha256

import pytest

from app.archives.verifying import differing
from app.cli.archives import archive, verify
from app.cli.failure import Failure
from tests.support.site import EXAMPLE, SECRET, ok, synthetic

PLAN = EXAMPLE.plan_text.replace(
    "{name: First interim review,", "{name: First interim review, masked: true, tests: safety,"
)


@pytest.fixture(scope="module")
def archived(site, tmp_path_factory):
    trial, folder = site.new_trial(code="ARCHIVED"), tmp_path_factory.mktemp("archives")
    trial.lock_plan(PLAN)
    first = trial.review(trial.supply(100))
    assert trial.results(first)["mask"] == "masked"
    ok(trial.answer(ok(trial.sign(first))))
    ok(trial.post("chair", "/lift-mask", json={"reason": "A worry."}))
    trial.amend(PLAN.replace("1200", "1500"))
    data = synthetic(200)
    snapshot = ok(trial.upload([*data.blinded, data.key], data.cutoff, who="statistician"))
    trial.review(snapshot)
    trial.review(snapshot, correction="A reason")
    ok(trial.confirm(ok(trial.upload_document("sponsor", name="../../charter.txt"))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("app.cli.running.start_logging", lambda: None)
        patch.setattr("signal.signal", lambda *_: None)
        patch.setenv("INTERLOCK_DATABASE_URL", site.store.url.render_as_string())
        patch.setenv("INTERLOCK_SECRET", SECRET)
        archive(home=None, code="ARCHIVED", out=folder / "trial.zip", review=None)
        archive(home=None, code="ARCHIVED", out=folder / "review.zip", review=1)
        archive(home=None, code="ARCHIVED", out=folder / "last.zip", review=3)
    assert "archived" in [entry["action"] for entry in trial.trail("closed")]
    return folder


def tampered(source, target, ending, change, *, mend_manifest=True):
    with zipfile.ZipFile(source) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    [name] = (name for name in files if name.endswith(ending))
    files[name], manifest = change(files[name]), json.loads(files["manifest.json"])
    if mend_manifest:
        manifest["files"][name] = sha256(files[name]).hexdigest()
    with zipfile.ZipFile(target, "w") as packed:
        for name, content in (files | {"manifest.json": json.dumps(manifest)}).items():
            packed.writestr(name, content)
    return target


def test_a_trials_archive_holds_the_originals_and_every_result_comes_out_again(archived, capsys):
    verify(file=archived / "trial.zip")
    assert capsys.readouterr().out.count("every result is the same") == 3
    with zipfile.ZipFile(archived / "trial.zip") as packed:
        names, contents = packed.namelist(), [packed.read(name) for name in packed.namelist()]
        assert "numpy" in json.loads(packed.read("manifest.json"))["software"]
    for original in (PLAN.encode(), synthetic(100).key.content, synthetic(200).blinded[0].content, b"The charter."):
        assert original in contents
    assert {
        "reviews/1/recommendations/1/signature.json",
        "reviews/3/closed-report.html",
        "plans/version-2.yaml",
    } <= set(names)
    assert not any("../" in name for name in names)
    assert (archived / "trial.zip").stat().st_mode & 0o077 == 0


def test_one_reviews_archive_brings_the_results_that_it_builds_on(archived, capsys):
    verify(file=archived / "last.zip")
    assert capsys.readouterr().out.count("every result is the same") == 1


@pytest.mark.parametrize(
    ("ending", "change", "mend_manifest", "said"),
    [
        ("subjects.csv", lambda text: text + b" ", False, "not the file that the manifest lists"),
        ("subjects.csv", lambda text: text + b"\n", True, "not those that the review was run on"),
        ("/key.csv", lambda text: text.replace(b"Drug", b"Placebo", 1), True, "when recomputed"),
        ("/results.json", lambda text: text.replace(b'"enrolled":100', b'"enrolled":99'), True, "open.enrolled is 99"),
        ("closed-report.json", lambda text: text + b" ", True, "not what the chair signed"),
        ("closed.jsonl", lambda text: text.replace(b"key-uploaded", b"read"), True, "breaks at entry"),
    ],
)
def test_a_change_is_reported(archived, tmp_path, capsys, ending, change, mend_manifest, said):
    with pytest.raises(Failure, match="does not verify"):
        verify(file=tampered(archived / "review.zip", tmp_path / "a.zip", ending, change, mend_manifest=mend_manifest))
    assert said in capsys.readouterr().out


def test_only_rounding_and_new_fields_are_forgiven():
    assert list(differing({"z": [1.96]}, {"z": [1.96 + 1e-12], "new": 1})) == []
    assert len(list(differing({"z": 1.96, "n": 100, "gone": None}, {"z": 1.96001, "n": 101}))) == 3

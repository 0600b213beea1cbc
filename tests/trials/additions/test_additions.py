"""One trial with a masked review and an unmasked one, to which the statistician adds all that they can."""

import io
import json
import re
import zipfile
from hashlib import sha256
from types import SimpleNamespace

import pandas as pd
import pytest
from openpyxl import load_workbook
from sqlalchemy import text

from app.archives.verifying import Archive
from app.archives.writing import write_archive
from app.firewall.policy import COMMAND_LINE, Member
from app.intake.arrangement import Upload
from app.store.completeness import missing_records
from app.store.people import Role, Trial
from app.trials.running import analysing
from app.trials.worker import work_until_idle
from tests.support.additions import BY_AGE, add_extra, addendum, png, save, supplement
from tests.support.site import EXAMPLE, ok, refusal, site_with_mail, synthetic

PLAN = EXAMPLE.plan_text.replace(
    "{name: First interim review,", "{name: First interim review, masked: true, tests: safety,"
)
DOSES = "analyses: [{type: description, title: Doses, columns: [{column: total_dose, type: number}]}]"
NO_SUCH_COLUMN = DOSES.replace("total_dose", "weight")
NAMED = b"Arm,Deaths\nDrug,3\nPlacebo,5\n"
FORMULA = "=cmd|' /C calc'!A0"


def frame(content):
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


def section(document, title):
    return json.dumps(next(each for each in document["sections"] if each["title"].startswith(title)))


def form(trial, path, **fields):
    return trial.site.person("statistician").post(f"/trials/{trial.id}{path}", data=fields)


@pytest.fixture(scope="module")
def story(postgres):
    with site_with_mail(postgres) as site:
        trial, data, seen = site.new_trial(), synthetic(100), SimpleNamespace()
        trial.lock_plan(PLAN)
        ok(trial.upload_key(data.key))
        subjects = frame(data.blinded[0].content).assign(remark=FORMULA)
        subjects.loc[0, "infection"] = FORMULA
        files = [Upload(data.blinded[0].name, subjects.to_csv(index=False).encode()), *data.blinded[1:]]
        snapshot = ok(trial.upload(files, data.cutoff))
        ok(add_extra(trial, BY_AGE, "By age", is_standing=True))
        ok(add_extra(trial, DOSES, "Once"))
        ended = ok(add_extra(trial, NO_SUCH_COLUMN, "Unreadable", is_standing=True))
        run = trial.run(snapshot)
        ok(trial.post("statistician", f"/extra-analyses/{ended['id']}/end"))
        seen.run_page = ok(trial.page("statistician", f"/runs/{run['id']}"))
        seen.false_claim = supplement(trial, run, NAMED.replace(b"Drug", b"n_drug"), is_lettered="true")
        ok(supplement(trial, run, is_lettered="true"))
        ok(supplement(trial, run, png(), "figure.png", "A gradient", is_lettered="true"))
        ok(supplement(trial, run, NAMED, title="Deaths by name"))
        ok(trial.post("statistician", f"/supplements/{ok(supplement(trial, run, title='Mistaken'))['id']}/remove"))
        seen.naming = form(trial, f"/runs/{run['id']}/release", commentary="B is the placebo.")
        seen.kept = ok(trial.get("statistician", f"/drafts/{run['id']}/commentary"))["text"]
        ok(save(trial, run, "Nothing stands out."))
        seen.preview = ok(trial.get("statistician", f"/runs/{run['id']}/closed-report"))
        first = ok(trial.release(run))
        url = f"/reviews/{first['id']}"
        seen.masked, seen.masked_results = ok(trial.get("member", f"{url}/closed-report")), trial.results(first)
        seen.ledger = ok(trial.get("member", "/ledger"))

        request = ok(
            trial.post("member", "/comments", json={"review_id": first["id"], "text": "?", "is_request": True})
        )
        seen.failed = addendum(trial, first, analyses=NO_SUCH_COLUMN)
        telling = "Two more died on Drug."
        seen.telling_words = {
            "the answer": trial.post("statistician", f"/comments/{request['id']}/answer", json={"text": telling}),
            "the reason for the correction": trial.request_run(snapshot, correction=telling),
        }
        titled = addendum(trial, first, analyses=DOSES.replace("Doses", "Why on Drug"), replaces=seen.failed["id"])
        refused = trial.post("statistician", f"/addenda/{titled['id']}/release")
        seen.telling_words["the extra analysis “Analyses for this addendum”"] = refused
        draft = addendum(trial, first, analyses=DOSES, request_id=request["id"], replaces=titled["id"])
        ok(supplement(trial, draft, NAMED, title="Deaths by name"))
        seen.early, before = trial.get("member", f"/addenda/{draft['id']}/report"), len(site.letters())
        ok(trial.post("statistician", f"/addenda/{draft['id']}/release"))
        work_until_idle(site.store)
        seen.letters = site.letters()[before:]
        seen.masked_addendum = ok(trial.get("member", f"/addenda/{draft['id']}/report"))
        seen.after = [ok(trial.get("member", path)) for path in (f"{url}/closed-report", "/ledger")]
        ok(trial.sign(first))
        ok(trial.post("chair", "/lift-mask", json={"reason": "A worry."}))
        seen.after_lifting = trial.post("statistician", f"/comments/{request['id']}/answer", json={"text": telling})
        later = trial.supply(160)
        trial.review(later)
        ok(add_extra(trial, DOSES, "Not for a correction"))
        second = trial.review(later, correction="A reason")
        ok(trial.answer(ok(trial.sign(second, "stop"))))
        ok(trial.decide_unblinding("administrator", ok(trial.propose_unblinding("chair"))))
        yield SimpleNamespace(**vars(seen), trial=trial, run=run, first=first, second=second, draft=draft, data=data)


def test_an_extra_analysis_has_the_counts_of_the_files_and_is_marked(story):
    subjects = frame(story.data.blinded[0].content).merge(frame(story.data.key.content))
    old = subjects[subjects["age"].astype(float) >= 65].groupby("arm").size()
    report = ok(story.trial.get("member", f"/reviews/{story.first['id']}/closed-report"))
    table = next(each for each in report["sections"][6]["blocks"] if each["type"] == "table")
    assert table["title"].startswith("Not in the plan: Subjects by age")
    row = next(each["cells"] for each in table["rows"] if each["cells"][0] == "65 or over")
    counts = {column["name"]: cell.split()[0] for column, cell in zip(table["columns"], row, strict=True)}
    assert (counts["Drug"], counts["Placebo"]) == (str(old["Drug"]), str(old["Placebo"]))


def test_a_later_review_and_its_correction_have_only_the_standing_extra(story):
    assert [each["name"] for each in story.masked_results["extras"]] == ["By age", "Once", "Unreadable"]
    assert [each["name"] for each in story.trial.results(story.second)["extras"]] == ["By age"]
    listed = ok(story.trial.get("statistician", "/extra-analyses"))
    assert [each["name"] for each in listed if each["is_in_force"]] == ["By age", "Not for a correction"]
    assert story.trial.results(story.second)["provenance"]["plan_version"] == 1


def test_an_extra_that_cannot_be_read_costs_no_report_and_the_statistician_is_told_why(story):
    assert "weight" in story.run_page
    assert "have changed since this run" in story.run_page
    assert "could not be run" in section(story.masked, "Extra")
    assert "weight" not in section(story.masked, "Extra") + json.dumps(story.masked_results["extras"])


def test_a_masked_board_gets_only_what_is_in_a_and_b_until_the_mask_is_lifted(story):
    added = section(story.masked, "Extra") + section(story.masked, "Supplement")
    added += section(story.masked_addendum, "Extra") + section(story.masked_addendum, "Supplement")
    assert not re.search("Drug|Placebo|Deaths by name|total_dose|Mistaken", added)
    assert "Made elsewhere: Deaths by site" in added
    assert story.masked_results["extras"][1]["supporting"] == {"found": {}, "withheld": [0]}
    assert "“drug”, which names an arm" in refusal(story.false_claim)
    for path in (f"/reviews/{story.first['id']}/closed-report", f"/addenda/{story.draft['id']}/report"):
        named = ok(story.trial.get("member", path))
        assert "Not in the plan: Doses" in section(named, "Extra")
        assert "Made elsewhere: Deaths by name" in section(named, "Supplement")


def test_the_statistician_cannot_name_an_arm_to_a_masked_board_until_the_mask_is_lifted(story):
    for what, reply in story.telling_words.items():
        assert f"{what} has “Drug”, which names one" in refusal(reply)
    ok(story.after_lifting)


def test_the_preview_is_what_is_released_and_a_refusal_keeps_the_commentary(story):
    assert story.preview == story.masked
    assert "Nothing stands out." in section(story.masked, "Summary")
    assert (story.naming.status_code, story.kept) == (422, "B is the placebo.")
    assert "B is the placebo.</textarea>" in story.naming.text
    run = f"/runs/{story.run['id']}"
    box = {"from_page": f"/trials/{story.trial.id}{run}", "text_box:commentary": "commentary"}
    late = form(story.trial, f"{run}/release", commentary="Typed too late.", **box)
    assert (late.status_code, "Typed too late." in late.text) == (422, True)


@pytest.mark.parametrize("ending", ["html", "xlsx", "docx", "pptx"])
def test_a_supplement_is_marked_in_each_format(story, ending):
    content = story.trial.get("member", f"/reviews/{story.first['id']}/closed-report.{ending}").content
    if ending == "xlsx":
        cells = [cell for sheet in load_workbook(io.BytesIO(content)) for row in sheet.iter_rows() for cell in row]
        assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    if ending != "html":
        packed = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(packed.read, packed.namelist()))
    for words in ("Made elsewhere: Deaths by site", "Made elsewhere: A gradient", "Not in the plan: Subjects by age"):
        assert words.encode() in content


def test_the_analysis_data_has_the_key_and_its_letters_and_the_chair_sees_who_took_it(story):
    trial = story.trial
    packed = zipfile.ZipFile(
        io.BytesIO(trial.get("statistician", f"/runs/{story.run['id']}/analysis-data.zip").content)
    )
    subjects, key = frame(packed.read("subjects.csv")), frame(story.data.key.content)
    assert dict(subjects[["subject", "assigned_arm"]].to_numpy()) == dict(key[["subject", "arm"]].to_numpy())
    assert (
        subjects["assigned_arm_letter"].value_counts().to_dict() == story.masked_results["closed"]["enrolled"]["arms"]
    )
    sent = next(frame(packed.read(name)) for name in packed.namelist() if name.startswith("as-sent/1"))
    assert {subjects["baseline.infection"][0], *sent["remark"]} == {f"'{FORMULA}"}
    entries = {each["type"]: each for each in ok(trial.get("chair", "/access"))}
    assert {each["person"] for each in entries["analysis data"]["seen"]} == {"statistician <statistician@example.org>"}
    assert "member <member@example.org>" in {each["person"] for each in entries["addendum"]["seen"]}


def test_an_addendum_changes_neither_the_review_nor_the_ledger_and_its_e_mail_says_nothing(story):
    assert story.after == [story.masked, story.ledger]
    assert story.early.status_code == 404
    assert sorted(letter["To"] for letter in story.letters) == ["chair@example.org", "member@example.org"]
    assert not any(re.search("ddend|review", str(letter)) for letter in story.letters)
    assert "See addendum 1" in ok(story.trial.page("member", f"/reviews/{story.first['id']}"))


def test_the_unblinding_gives_the_sponsor_the_addendum_but_no_draft_and_no_data(story):
    addendum, run = f"/addenda/{story.draft['id']}", f"/runs/{story.run['id']}"
    paths = (
        f"{addendum}/report",
        f"{addendum}/draft",
        f"/addenda/{story.failed['id']}/report",
        f"{run}/analysis-data.zip",
    )
    assert [story.trial.page("sponsor", path).status_code for path in paths] == [200, 404, 404, 404]


def test_the_board_sees_every_draft_and_a_settled_one_takes_no_change(story):
    trial, draft = story.trial, story.draft
    assert "weight" in story.failed["failure"][0]
    listed = ok(trial.get("member", f"/reviews/{story.first['id']}/addenda"))
    assert [(each["number"], each["is_discarded"], each["failure"]) for each in listed] == [
        (None, True, []),
        (None, True, []),
        (1, False, []),
    ]
    for reply in (save(trial, draft, "More."), supplement(trial, draft), supplement(trial, story.run)):
        assert "has been released" in refusal(reply)
    assert "discarded" in refusal(trial.post("statistician", f"/addenda/{story.failed['id']}/release"))


def test_an_addendum_is_queued_again_after_a_restore_and_needs_its_text(story):
    trial, store = story.trial, story.trial.site.store
    draft = ok(trial.post("statistician", f"/reviews/{story.second['id']}/addenda", json={}))
    with store.unrestricted() as db:
        db.execute(text("DELETE FROM procrastinate_jobs"))
        analysing.queue_unfinished(db)
    work_until_idle(store)
    assert "Enter the addendum's text" in refusal(trial.post("statistician", f"/addenda/{draft['id']}/release"))


@pytest.mark.parametrize("table", ["extra_analyses", "commentaries", "supplements", "addenda", "addition_removals"])
def test_a_backup_that_lacks_a_table_of_additions_is_seen_to(story, table):
    with story.trial.site.store.unrestricted() as db:
        assert list(missing_records(db.connection())) == []
        db.execute(text(f"CREATE TEMPORARY TABLE {table} (LIKE public.{table}) ON COMMIT DROP"))
        db.execute(text("SET LOCAL search_path = pg_temp, public"))
        db.execute(text("DISCARD PLANS"))
        assert [each.split(" of ")[0] for each in missing_records(db.connection())] == ["the additions"]


@pytest.fixture(scope="module")
def archived(story):
    content = io.BytesIO()
    with story.trial.site.store.unrestricted() as db:
        row = db.get_one(Trial, story.trial.id)
        write_archive(db, Member(COMMAND_LINE, row.id, row.code, row.title, Role.STATISTICIAN), content)
    packed = zipfile.ZipFile(content)
    return {name: packed.read(name) for name in packed.namelist()}


def differences(files):
    """Check the first review, with the manifest mended so that only the deeper checks can object."""
    manifest, content = json.loads(files["manifest.json"]), io.BytesIO()
    manifest["files"] = {name: sha256(files[name]).hexdigest() for name in manifest["files"]}
    with zipfile.ZipFile(content, "w") as packed:
        for name, file in (files | {"manifest.json": json.dumps(manifest)}).items():
            packed.writestr(name, file)
    archive = Archive.read(zipfile.ZipFile(content))
    return "\n".join(archive.differences(archive.manifest.reviews[0]))


def test_an_archive_has_the_additions_and_recomputes_them(archived):
    assert (
        archived["reviews/1/supplements/3-table.csv"]
        == archived["reviews/1/addenda/1/supplements/1-table.csv"]
        == NAMED
    )
    assert differences(archived) == ""


def test_an_archive_shows_a_change_to_any_addition(archived):
    changes = {
        "recipe.json": (b"cuts: [65]", b"cuts: [70]"),
        "supplements/1-table.csv": (b"3,5", b"5,3"),
        "addenda/1/extra-analyses.json": (b"total_dose", b"age"),
        "addenda/1/closed-report.json": (b"As asked.", b"Not asked."),
    }
    changed = {f"reviews/1/{name}": archived[f"reviews/1/{name}"].replace(*pair) for name, pair in changes.items()}
    found = differences(archived | changed)
    assert "\nextras[0].supporting.found.0" in found
    assert "supplements/1-table.csv is not a file that the report shows" in found
    assert "addenda/1.extras[0].supporting.found.0" in found
    assert "addenda/1/closed-report.json is not what the chair signed" in found

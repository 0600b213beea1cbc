"""Lists and profiles on the site: the gate, the mask, the trail, the signature and the archive."""

import io
import re
import zipfile
from hashlib import sha256

from app.archives.verifying import Archive
from app.archives.writing import write_archive
from app.document.blocks import Document, Section
from app.firewall.policy import COMMAND_LINE, Member
from app.store.people import Role, Trial
from app.trials.running import drafting
from tests.support.site import EXAMPLE, ok

MASKED = EXAMPLE.plan_text.replace(
    "{name: First interim review,", "{name: First interim review, masked: true, tests: safety,"
)
PLACES = ["/lists", "/lists/1", "/lists/1.csv", "/listings.zip", "/subjects/1"]


def arms_in(trial, path):
    page = ok(trial.get("member", f"{path}/lists/1"))
    place = [each["name"] for each in page["columns"]].index("Randomised to")
    return {row["cells"][place] for row in page["rows"]}


def test_a_masked_review_from_its_release_to_its_archive(trial):
    trial.lock_plan(MASKED)
    review = trial.review(trial.supply(100))
    path = f"/reviews/{review['id']}"

    address, count = re.search(
        rf'href="/trials/{trial.id}({path}/lists/\d+)">(\d+)<', ok(trial.page("member", f"{path}/closed-report"))
    ).groups()
    assert ok(trial.get("member", address))["total"] == int(count)
    assert arms_in(trial, path) == {"Arm A", "Arm B"}
    assert "Placebo" not in ok(trial.page("member", f"{path}/subjects/1"))
    for absent in ("/lists/0", "/lists/-1", "/lists/99999", "/lists/99999.csv", "/subjects/0", "/subjects/101"):
        assert trial.page("member", path + absent).status_code == 404
    assert trial.page("member", f"{path}/lists/1?page=0").status_code in (404, 422)

    ok(trial.post("chair", "/lift-mask", json={"reason": "The board must know."}))
    assert arms_in(trial, path) == {"Drug", "Placebo"}
    assert f"profile 1 in lists {review['id']}" in [each["target"] for each in trial.trail("closed")]
    assert not [each for each in trial.trail("open") if "lists" in each["target"]]
    (entry,) = [each for each in ok(trial.get("chair", "/access")) if each["type"] == "lists and profiles"]
    assert entry["seen"] and {each["role"] for each in entry["could_see"]} == {"statistician", "member", "chair"}
    assert "lists and profiles" not in ok(trial.page("auditor", "/access"))

    ok(trial.sign(review, "stop"))
    content = io.BytesIO()
    with trial.site.store.unrestricted() as db:
        row = db.get_one(Trial, trial.id)
        write_archive(db, Member(COMMAND_LINE, row.id, row.code, row.title, Role.STATISTICIAN), content)
    archive = Archive.read(zipfile.ZipFile(content))
    (signed,) = archive.recommendations(archive.manifest.reviews[0])
    for kind in ("lists", "named-lists"):
        assert signed.signature.reviewed[kind] == sha256(archive.packed.read(f"reviews/1/{kind}.zip")).hexdigest()
    archive.manifest.files["reviews/1/lists.zip"] = "0" * 64
    assert list(archive.differences(archive.manifest.reviews[0])) == ["lists.zip is not what the chair signed."]

    senior = trial.admit("senior", "sponsor")
    trial.site.secure("senior")
    ok(trial.decide_unblinding("statistician", ok(trial.propose_unblinding("chair", membership_id=senior["id"]))))
    assert "/lists" not in ok(trial.page("senior", f"{path}/closed-report"))
    assert {trial.page("senior", path + each).status_code for each in PLACES} == {404}
    # The master file is read with a blinded auditor's rights, and yet they are no longer blinded.
    before = trial.trail("open")
    ok(trial.page("senior", "/master-file"))
    assert trial.trail("open") == before


def test_a_fault_in_the_lists_does_not_cost_the_board_its_report():
    def fail():
        raise ValueError("A closed value")

    report = Document(
        label="closed",
        title="A trial",
        review="First",
        cutoff=None,
        synthetic=True,
        sections=[Section(title="Summary", blocks=[])],
    )
    found, lists = drafting._with_lists(report, fail)
    assert lists is None
    assert "kept them from being made" in found.sections[-1].blocks[0].text
    assert "A closed value" not in found.model_dump_json()

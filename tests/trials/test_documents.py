"""Documents, messages and the access report."""

import csv
import io
import zipfile

import pytest

from app.document.blocks import Document, Paragraph, Section
from app.intake.arrangement import Upload
from app.intake.signs import CLOSED_BANNER, signs_in_upload
from app.reports.exports import workbook
from app.reports.html import standalone_html
from app.reports.pdf import pdf
from tests.support.site import EXAMPLE, ROLES, ok, refusal, synthetic

CLOSED_SIDE = {"statistician", "member", "chair", "administrator"}
EVERYONE = set(ROLES) - {"key-holder"}
BY_ARM = "Infections: 27 of 295 on Drug, and 52 of 307 on Placebo."


def readers(trial, document):
    who = {role for role in ROLES if trial.get(role, f"/documents/{document['id']}/file").is_success}
    assert who == {role for role in ROLES if document["id"] in trial.get(role, "/documents").text}
    return who


def recipients(trial, message):
    return {role for role in ROLES if message["id"] in [each["id"] for each in ok(trial.get(role, "/messages"))]}


def slides(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        runs = "".join(f"<a:r><a:t>{text[at : at + 3]}</a:t></a:r>" for at in range(0, len(text), 3))
        archive.writestr("ppt/slides/slide1.xml", f"<?xml version='1.0'?><a:p>{runs}</a:p>")
    return packed.getvalue()


def report(label, text="Nothing much."):
    sections = [Section(title="Summary", blocks=[Paragraph(text=text)])]
    return Document(label=label, title="A trial", review="A review", cutoff=None, synthetic=True, sections=sections)


@pytest.mark.parametrize(
    ("uploader", "label", "audience"),
    [
        ("sponsor", "open", EVERYONE),
        ("member", "open", EVERYONE),
        ("member", "closed", CLOSED_SIDE),
        ("key-holder", "closed", CLOSED_SIDE),
    ],
)
def test_a_document_reaches_its_audience_only_once_an_administrator_confirms(trial, uploader, label, audience):
    document = ok(trial.upload_document(uploader, b"<script>alert(1)</script>", label, 'a"\u00e9.html'))
    assert readers(trial, document) == {uploader, "administrator"}
    ok(trial.confirm(document, label))
    assert readers(trial, document) == audience | {uploader}
    assert trial.get("chair", f"/documents/{document['id']}/file").content == b"<script>alert(1)</script>"
    assert "already been released" in refusal(trial.confirm(document, None))


def test_who_may_upload_and_confirm_what(trial):
    assert "Only the unblinded side" in refusal(trial.upload_document("sponsor", label="closed"))
    assert "no right to upload" in refusal(trial.upload_document("auditor"))
    [auditor] = (row for row in ok(trial.get("operator", "/members")) if row["role"] == "auditor")
    ok(trial.post("administrator", f"/members/{auditor['id']}/upload-right", json={"may_upload": True}))
    assert "A blinded person uploaded it" in refusal(trial.confirm(ok(trial.upload_document("auditor")), "closed"))
    assert "labelled it closed" in refusal(trial.confirm(ok(trial.upload_document("member", label="closed")), "open"))
    own = ok(trial.upload_document("administrator"))
    assert "A second person" in refusal(trial.confirm(own))
    trial.admit("administrator-2", "administrator")
    ok(trial.confirm(own, "closed", who="administrator-2"))
    assert readers(trial, own) == CLOSED_SIDE


def test_signs_must_be_looked_into_and_a_closed_report_never_passes(trial):
    trial.lock_plan()
    doubtful = ok(trial.upload_document("statistician", slides(BY_ARM), name="slides.pptx"))
    assert "It names two arms" in trial.page("administrator", "/documents").text
    assert "Look into each" in refusal(trial.confirm(doubtful))
    ok(trial.confirm(doubtful, despite_signs=True))
    closed = ok(trial.upload_document("statistician", pdf(report("closed")), name="open.pdf"))
    assert "cannot go to the blinded side" in refusal(trial.confirm(closed, despite_signs=True))


@pytest.mark.parametrize(
    ("content", "sign"),
    [
        (lambda: BY_ARM.encode("utf-16"), "names two arms"),
        (lambda: pdf(report("open", BY_ARM)), "names two arms"),
        (lambda: b"Deaths: Arm A 12, Arm B 3", "names two arms"),
        (lambda: b"12 deaths on Placebo vs 3.", "number for one arm"),
        (lambda: b"The hazard ratio was 0.61 (p = .003).", "“hazard ratio”, “p”"),
        (lambda: b"The efficacy bound was not crossed.", "verdict"),
        (lambda: synthetic(100).key.content, "subjects with their key"),
        (lambda: standalone_html(report("closed")).encode(), CLOSED_BANNER),
        (lambda: workbook(report("closed")), CLOSED_BANNER),
        (lambda: b"\x89PNG and so on", "pictures"),
        (lambda: b"PK\x03\x04 cut short", "could not be read"),
        (lambda: b"%PDF-1.7 cut short", "could not be read"),
    ],
)
def test_the_automatic_check_reads_what_people_send(content, sign):
    assert sign in " ".join(signs_in_upload([Upload("a", content())], EXAMPLE.plan))


def test_plain_minutes_raise_no_sign():
    assert (
        signs_in_upload(
            [Upload("a", slides("The board met on 3 May, and asked for faster accrual at 2 sites."))], EXAMPLE.plan
        )
        == []
    )


@pytest.mark.parametrize(
    ("sender", "to", "audience"),
    [
        ("sponsor", "closed-side", CLOSED_SIDE),
        ("sponsor", "data-manager", {"data-manager"}),
        ("key-holder", "closed-side", CLOSED_SIDE),
    ],
)
def test_a_message_that_does_not_leave_the_closed_side_goes_at_once(trial, sender, to, audience):
    assert recipients(trial, ok(trial.send(sender, to))) == audience | {sender}


@pytest.mark.parametrize(
    ("sender", "to"), [("chair", "sponsor"), ("chair", "key-holder"), ("key-holder", "data-manager")]
)
def test_a_message_that_leaves_it_needs_a_second_person(trial, sender, to):
    message = ok(trial.send(sender, to, "Conditional power is 12%."))
    assert to not in recipients(trial, message)
    assert trial.screen(message, who=sender, despite_signs=True).status_code in (404, 422)
    assert "Look into each" in refusal(trial.screen(message))
    ok(trial.screen(message, despite_signs=True))
    assert recipients(trial, message) == {sender, to, "administrator", "chair", "statistician"}
    assert "Read 1 new message" not in trial.page("sponsor").text


def test_the_access_report_says_who_could_see_and_who_did(trial):
    former = trial.admit("former", "member")
    ok(trial.site.person("operator").delete(f"/api/v1/trials/{trial.id}/members/{former['id']}"))
    charter, minutes = (
        ok(trial.upload_document("sponsor", title="=1+1")),
        ok(trial.upload_document("chair", label="closed")),
    )
    for document, label, reader in ((charter, "open", "data-manager"), (minutes, "closed", "member")):
        ok(trial.confirm(document, label))
        ok(trial.get(reader, f"/documents/{document['id']}/file"))

    def people(who, document, access):
        rows = csv.DictReader(io.StringIO(trial.get(who, "/access.csv").content.decode("utf-8-sig")))
        return {
            row["Person"].split()[0] for row in rows if (row["Identifier"], row["Access"]) == (document["id"], access)
        }

    assert (people("administrator", charter, "could see"), people("administrator", minutes, "could see")) == (
        EVERYONE,
        CLOSED_SIDE,
    )
    assert people("administrator", minutes, "saw") == {"member"}
    assert (people("auditor", charter, "saw"), people("auditor", minutes, "could see")) == ({"data-manager"}, set())
    assert '"\'=1+1"' in trial.get("auditor", "/access.csv").text
    assert "data-manager &lt;data-manager@example.org&gt;" in trial.page("auditor", "/access").text

"""Uploading the tables and figures that join a run's or an addendum's report."""

from uuid import UUID

from app.analysis.provenance import FileRecord
from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.intake.arrangement import Upload
from app.intake.child import in_child
from app.reports.supplements import Supplement, read_display
from app.store.additions import StoredSupplement
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, RunState
from app.trials.additions import drafts, removals
from app.trials.additions.drafts import Draft

MOST_IN_A_REPORT = 30


def upload(
    db: Db, member: Member, draft: Draft, file: Upload, *, title: str, note: str = "", is_lettered: bool = False
) -> StoredSupplement:
    """Add a CSV table or a PNG figure. Under a mask the board gets it only if it `is_lettered`: in A and B alone."""
    member.require(Permission.ANALYSE)
    if not member.may_upload:
        raise Refused("You have no right to upload documents. The trial's administrator can give it.")
    title = typed_text(title, "a title", longest=200)
    note = " ".join(typed_text(note, "the note", longest=1000, lines=True, required=False).split())
    supplement = Supplement(
        file=FileRecord.of(file.name, file.content),
        author=member.person.name,
        display=in_child(read_display, [file], title, note),
        is_lettered=is_lettered,
    )
    drafts.lock_for_change(db, member, draft)
    if draft.state is not RunState.DONE:
        raise Refused("A supplement joins a finished report. Wait for it, or run it again if it failed.")
    if len(_rows(db, member, draft)) >= MOST_IN_A_REPORT:
        raise Refused(f"A report may have {MOST_IN_A_REPORT} supplements. Remove one, or upload a closed document.")
    if is_lettered and (arm := drafts.arm_named_in(db, member, draft, supplement.texts)):
        raise Refused(
            f"{file.name}: It has “{arm}”, which names an arm, and the board sees only A and B. Reword it, or upload "
            "it without saying that it is in A and B: it then waits until the mask is lifted."
        )
    return _keep(db, member, draft, supplement, file.content)


def copy(db: Db, member: Member, source: Draft, target: Draft) -> None:
    for row, supplement in listed(db, member, source):
        _keep(db, member, target, supplement, gate.read(db, member, row.id, Kind.SUPPLEMENT_FILE))


def remove(db: Db, member: Member, supplement_id: UUID) -> Draft:
    member.require(Permission.ANALYSE)
    row = gate.find(db, member, StoredSupplement, supplement_id)
    draft = drafts.find(db, member, row.draft_id)
    drafts.lock_for_change(db, member, draft)
    removals.remove(db, member, row, "supplement")
    return draft


def listed(db: Db, member: Member, draft: Draft) -> list[tuple[StoredSupplement, Supplement]]:
    rows = _rows(db, member, draft)
    stored = gate.read_each(db, member, rows, Kind.SUPPLEMENT)
    return [(row, Supplement.model_validate_json(stored[row.id])) for row in rows]


def _rows(db: Db, member: Member, draft: Draft) -> list[StoredSupplement]:
    removed = removals.removed_at(db, member)
    return [
        row for row in gate.rows(db, member, StoredSupplement) if row.draft_id == draft.id and row.id not in removed
    ]


def _keep(db: Db, member: Member, draft: Draft, supplement: Supplement, content: bytes) -> StoredSupplement:
    row = gate.add(db, member, StoredSupplement(draft_id=draft.id), Label.CLOSED)
    gate.write(db, member, row, Kind.SUPPLEMENT, supplement.model_dump_json().encode())
    gate.write(db, member, row, Kind.SUPPLEMENT_FILE, content)
    audit.record(db, member, Action.ADDITION_MADE, f"supplement {row.id}")
    return row

"""The statistician's own additions: extra analyses, commentary, supplements and addenda."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Form, UploadFile

from app.analysis.provenance import FileRecord
from app.document.blocks import Document
from app.firewall.policy import Member
from app.store.database import Db
from app.store.records import RunState
from app.trials import reviews, runs
from app.trials.additions import addenda, commentaries, drafts, extras, finishing, removals, supplements
from app.web.access import Analyst, Attendee, ClosedReader, Transaction
from app.web.api import schemas
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}", tags=["additions"])


class NewExtra(schemas.Body):
    """`text` is YAML or JSON in the plan's language. It is for the next review, or with `is_standing` for every one."""

    name: str
    text: str
    is_standing: bool = False


class Extra(schemas.Stored):
    name: str
    text: str
    is_standing: bool
    is_in_force: bool
    problems: list[str]


class Text(schemas.Body):
    text: str


class Supplement(schemas.Reply):
    id: UUID
    title: str
    file: FileRecord
    is_lettered: bool


class NewAddendum(schemas.Body):
    """`analyses` is an extra analysis's text. `replaces` names a draft to discard, whose supplements are kept."""

    text: str = ""
    analyses: str = ""
    request_id: UUID | None = None
    replaces: UUID | None = None


class Addendum(schemas.Stored):
    review_id: UUID
    request_id: UUID | None
    state: RunState
    number: int | None
    released_at: datetime | None
    is_discarded: bool = False
    failure: list[str] = []


@router.get("/extra-analyses")
def list_extra_analyses(member: Analyst, db: Transaction) -> list[Extra]:
    return [
        Extra.model_validate(
            vars(each.row) | dict(each.extra) | {"is_in_force": each.is_in_force, "problems": each.problems}
        )
        for each in extras.listed(db, member)
    ]


@router.post("/extra-analyses", response_model=schemas.Stored, status_code=201)
def add_extra_analysis(member: Analyst, db: Transaction, body: NewExtra) -> Any:
    return extras.add(db, member, **dict(body))


@router.post("/extra-analyses/{extra_id}/end", status_code=204)
def end_extra_analysis(member: Analyst, db: Transaction, extra_id: UUID) -> None:
    extras.end(db, member, extra_id)


@router.get("/drafts/{draft_id}/commentary")
def get_commentary(member: Analyst, db: Transaction, draft_id: UUID) -> commentaries.Saved:
    """A draft is a run or an addendum, by its own `id`."""
    return commentaries.saved(db, member, drafts.find(db, member, draft_id))


@router.post("/drafts/{draft_id}/commentary")
def save_commentary(member: Analyst, db: Transaction, draft_id: UUID, body: Text) -> commentaries.Saved:
    """The draft's closed report then shows it."""
    return commentaries.save(db, member, drafts.find(db, member, draft_id), body.text)


@router.get("/drafts/{draft_id}/supplements")
def list_supplements(member: Analyst, db: Transaction, draft_id: UUID) -> list[Supplement]:
    return [
        Supplement(id=row.id, title=each.display.title, file=each.file, is_lettered=each.is_lettered)
        for row, each in supplements.listed(db, member, drafts.find(db, member, draft_id))
    ]


@router.post("/drafts/{draft_id}/supplements", response_model=schemas.Stored, status_code=201)
def upload_supplement(
    member: Analyst,
    db: Transaction,
    draft_id: UUID,
    file: UploadFile,
    title: Annotated[str, Form()],
    note: Annotated[str, Form()] = "",
    is_lettered: Annotated[bool, Form()] = False,
) -> Any:
    """A table as CSV, or a figure as PNG. A masked board gets it only if it `is_lettered`: in A and B alone."""
    draft = drafts.find(db, member, draft_id)
    return supplements.upload(db, member, draft, received(file), title=title, note=note, is_lettered=is_lettered)


@router.post("/supplements/{supplement_id}/remove", status_code=204)
def remove_supplement(member: Analyst, db: Transaction, supplement_id: UUID) -> None:
    supplements.remove(db, member, supplement_id)


@router.get("/reviews/{review_id}/addenda")
def list_addenda(member: Attendee, db: Transaction, review_id: UUID) -> list[Addendum]:
    return [_told(db, member, row) for row in addenda.listed(db, member, reviews.find(db, member, review_id))]


@router.post("/reviews/{review_id}/addenda", response_model=Addendum, status_code=202)
def start_addendum(member: Analyst, db: Transaction, review_id: UUID, body: NewAddendum) -> Any:
    return addenda.start(db, member, review_id, **dict(body))


@router.get("/addenda/{addendum_id}")
def get_addendum(member: Analyst, db: Transaction, addendum_id: UUID) -> Addendum:
    """Poll until `state` is `done` or `failed`."""
    row = addenda.find(db, member, addendum_id)
    return _told(db, member, row).model_copy(update={"failure": runs.failure(db, member, row)})


@router.get("/addenda/{addendum_id}/draft")
def get_draft_addendum(member: Analyst, db: Transaction, addendum_id: UUID) -> Document:
    return finishing.preview(db, member, addenda.find(db, member, addendum_id))


@router.post("/addenda/{addendum_id}/release", response_model=Addendum)
def release_addendum(member: Analyst, db: Transaction, addendum_id: UUID) -> Any:
    return addenda.release(db, member, addendum_id)


@router.post("/addenda/{addendum_id}/discard", status_code=204)
def discard_addendum(member: Analyst, db: Transaction, addendum_id: UUID) -> None:
    addenda.discard(db, member, addendum_id)


@router.get("/addenda/{addendum_id}/report")
def get_addendum_report(member: ClosedReader, db: Transaction, addendum_id: UUID) -> Document:
    return addenda.report(db, member, addendum_id)[1]


def _told(db: Db, member: Member, row: Any) -> Addendum:
    return Addendum.model_validate(row).model_copy(update={"is_discarded": row.id in removals.removed_at(db, member)})

"""The second person's check, through which alone words and files leave the closed side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar
from uuid import UUID

from pydantic import BaseModel
from sqlalchemy import ColumnElement

from app.analysis.provenance import FileRecord
from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import AUDIENCES, HOLDERS, SCREENERS, Member
from app.firewall.refusals import Refused
from app.intake.signs import CLOSED_BANNER
from app.store.base import Label, now
from app.store.database import Db
from app.store.records import Kind
from app.store.screened import Screened, State

Row = TypeVar("Row", bound=Screened)


class Words(BaseModel):
    title: str = ""
    body: str = ""
    file: FileRecord | None = None
    signs: list[str] = []
    """Of unblinded content. They never depend on the key."""


@dataclass(frozen=True)
class Item(Generic[Row]):
    row: Row
    words: Words
    may_screen: bool


def submit(db: Db, member: Member, row: Row, words: Words, file: bytes | None = None, *, waits: bool = True) -> Row:
    row.author, row.state = member.person.name, State.WAITING if waits else State.RELEASED
    gate.add(db, member, row, member.side)
    _write(db, member, row, words, file)
    audit.record(db, member, Action.SUBMITTED, _named(row))
    memberships.notify(db, member, HOLDERS[SCREENERS[type(row)]] if waits else AUDIENCES[row.audience])
    return row


def listed(db: Db, member: Member, table: type[Row], *where: ColumnElement[bool]) -> list[Item[Row]]:
    """List the items that this member may see, with their texts, newest first by when each reached its audience."""
    rows = sorted(
        db.scalars(gate.visible(member, table).where(*where)), key=lambda row: row.screened_at or row.created_at
    )
    texts: dict[UUID, bytes] = {}
    for kind in (Kind.TEXT, Kind.UNSCREENED_TEXT):
        texts |= gate.read_each(db, member, [row for row in rows if _kinds(row)[0] is kind], kind)
    return [Item(row, Words.model_validate_json(texts[row.id]), may_screen(member, row)) for row in reversed(rows)]


def words_of(db: Db, member: Member, row: Screened) -> Words:
    return Words.model_validate_json(gate.read(db, member, row.id, _kinds(row)[0]))


def file_of(db: Db, member: Member, row: Screened) -> bytes:
    return gate.read(db, member, row.id, _kinds(row)[1])


def may_screen(member: Member, row: Screened) -> bool:
    is_second_person = member.can(SCREENERS[type(row)]) and row.created_by != member.person.account_id
    return is_second_person and row.state is State.WAITING


def waiting_for(db: Db, member: Member, table: type[Row]) -> Sequence[Row]:
    if not member.can(SCREENERS[table]):
        return []
    rows = db.scalars(gate.visible(member, table).where(table.state == State.WAITING))
    return [row for row in rows if may_screen(member, row)]


def unseen(db: Db, member: Member, table: type[Row]) -> Sequence[Row]:
    """Return what others have sent since this member last opened the list."""
    is_for_member = table.state == State.RELEASED, table.created_by != member.person.account_id
    rows = db.scalars(gate.visible(member, table).where(*is_for_member)).all()
    since = audit.last_read(db, member, audit.listing(table)) if rows else None
    return [row for row in rows if since is None or (row.screened_at or row.created_at) > since]


def to_screen(db: Db, member: Member, table: type[Row], row_id: UUID) -> Row:
    member.require(SCREENERS[table])
    db.lock(member.trial_id)
    row = gate.find(db, member, table, row_id)
    if row.state is not State.WAITING:
        raise Refused(f"This has already been {row.state}.")
    if not may_screen(member, row):
        raise Refused("A second person must do this. It cannot be whoever sent it.")
    return row


def release(db: Db, member: Member, row: Screened, *, despite_signs: bool) -> None:
    words = words_of(db, member, row)
    if row.audience.label is Label.OPEN and CLOSED_BANNER in words.signs and not member.trial_is_unblinded:
        raise Refused(f"{CLOSED_BANNER} It cannot go to the blinded side.")
    if words.signs and row.audience.is_outside_the_board and not despite_signs:
        raise Refused("The automatic check found signs of unblinded content. Look into each, then tick the box.")
    file = file_of(db, member, row) if words.file else None
    row.label = Label.OPEN if row.audience.label is Label.OPEN else row.label
    _decide(db, member, row, State.RELEASED)
    _write(db, member, row, words.model_copy(update={"signs": []}), file)
    memberships.notify(db, member, AUDIENCES[row.audience])


def withhold(db: Db, member: Member, row: Screened) -> None:
    """Withhold an item from its audience. It takes no reason, which would itself be a message from the closed side."""
    _decide(db, member, row, State.WITHHELD)


def _decide(db: Db, member: Member, row: Screened, state: State) -> None:
    row.state, row.screened_by, row.screened_at = state, member.person.name, now()
    action = Action.RELEASED if state is State.RELEASED else Action.WITHHELD
    audit.append(db, member.trial_id, row.label, member.person, action, _named(row))


def _write(db: Db, member: Member, row: Screened, words: Words, file: bytes | None) -> None:
    gate.write(db, member, row, _kinds(row)[0], words.model_dump_json().encode())
    if file is not None:
        gate.write(db, member, row, _kinds(row)[1], file)


def _kinds(row: Screened) -> tuple[Kind, Kind]:
    return (Kind.TEXT, Kind.FILE) if row.state is State.RELEASED else (Kind.UNSCREENED_TEXT, Kind.UNSCREENED_FILE)


def _named(row: Screened) -> str:
    return f"{row.__tablename__.removesuffix('s')} {row.id}"

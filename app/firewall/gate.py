"""The one gate. Every record of a trial is found through `visible`, and all content passes `read` and `write`."""

from collections.abc import Sequence
from typing import TypeVar
from uuid import UUID, uuid4

from sqlalchemy import Select, select

from app.firewall import audit
from app.firewall.audit import Action
from app.firewall.policy import MAY_BE_OPEN, NEEDED_TO_READ, Member
from app.firewall.refusals import NotVisible
from app.store.base import Label, Labelled, now
from app.store.database import Db
from app.store.records import Content, Kind

Row = TypeVar("Row", bound=Labelled)


def visible(member: Member, table: type[Row]) -> Select[Row]:
    """The start of every query, oldest row first: this trial's rows, under labels that this member may see."""
    rows = select(table).where(table.trial_id == member.trial_id, table.label.in_(member.labels))
    return rows.order_by(table.created_at)


def find(db: Db, member: Member, table: type[Row], row_id: UUID) -> Row:
    row = db.scalar(visible(member, table).where(table.id == row_id))
    if row is None:
        raise NotVisible
    return row


def add(db: Db, member: Member, row: Row, label: Label) -> Row:
    row.id, row.created_at, row.created_by = uuid4(), now(), member.person.account_id
    row.trial_id, row.label = member.trial_id, label
    db.add(row)
    db.flush()
    return row


def write(db: Db, member: Member, owner: Labelled, kind: Kind, *parts: bytes) -> None:
    """Content is open only if both its owner and its kind are."""
    label = owner.label if kind in MAY_BE_OPEN else Label.CLOSED
    for position, part in enumerate(parts):
        content = Content(owner_id=owner.id, kind=kind, position=position, secret_id=db.vault.secret_id)
        content.trial_id, content.label = member.trial_id, label
        content.sealed = db.vault.seal(part, place=_place(content))
        add(db, member, content, label)


def read(db: Db, member: Member, owner_id: UUID, kind: Kind) -> bytes:
    return read_parts(db, member, owner_id, kind)[0]


def read_parts(db: Db, member: Member, owner_id: UUID, kind: Kind) -> Sequence[bytes]:
    """Checks the policy, writes the audit entry, and only then decrypts."""
    member.require(NEEDED_TO_READ[kind])
    contents = db.scalars(visible(member, Content).where(Content.owner_id == owner_id, Content.kind == kind)).all()
    if not contents:
        raise NotVisible
    audit.record(db, member, Action.READ, f"{kind} {owner_id}")
    ordered = sorted(contents, key=lambda content: content.position)
    return [db.vault.open(content.sealed, place=_place(content)) for content in ordered]


def _place(content: Content) -> str:
    return f"{content.trial_id}/{content.owner_id}/{content.kind}/{content.position}/{content.label}"

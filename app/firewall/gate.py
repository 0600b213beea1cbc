"""The one gate. Every record of a trial is found through `visible`, and all content passes `read` and `write`."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from hashlib import sha256
from typing import Any, TypeVar
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, Select, exists, false, or_, select, true, union_all

from app.firewall import audit
from app.firewall.audit import Action
from app.firewall.policy import (
    AUDIENCES,
    MAY_BE_OPEN,
    NAMING_THE_ARMS,
    NEEDED_TO_READ,
    SCREENED_KINDS,
    SCREENERS,
    Member,
    Permission,
)
from app.firewall.refusals import NotVisible
from app.store.base import Label, Labelled, now
from app.store.database import Db
from app.store.records import Content, Kind, MaskLifting
from app.store.screened import Audience, Screened, State, StoredDocument
from app.store.uploads import Withdrawal

Row = TypeVar("Row", bound=Labelled)
_UNSEEN = "unseen"


def visible(member: Member, table: type[Row]) -> Select[Row]:
    """Start a query for this trial's rows, oldest first, under the labels that this member may see.

    Every query starts here.
    """
    query: Select[Row] = _labelled(table, member.trial_id, frozenset(member.labels))
    return query.where(_reaches(member, table)) if issubclass(table, Screened) else query


def rows(db: Db, member: Member, table: type[Row]) -> list[Row]:
    """Return all the rows of a table that this member may see."""
    return db.remembered(visible(member, table))


def find(db: Db, member: Member, table: type[Row], row_id: UUID) -> Row:
    row = db.scalar(visible(member, table).where(table.id == row_id))
    if row is None:
        raise NotVisible
    return row


def add(db: Db, member: Member, row: Row, label: Label) -> Row:
    """Store a new row. It is dated under the lock, so that rows and the audit trail agree on what came first."""
    db.lock(member.trial_id)
    return add_before_locking(db, member, row, label)


def add_before_locking(db: Db, member: Member, row: Row, label: Label) -> Row:
    """Store the row of a large upload, whose files are written before its audit entry takes the trial's lock."""
    row.id, row.created_at, row.created_by = uuid4(), now(), member.person.account_id
    row.trial_id, row.label = member.trial_id, label
    db.add(row)
    db.flush()
    return row


def write(db: Db, member: Member, owner: Labelled, kind: Kind, *parts: bytes) -> None:
    write_parts(db, member, owner, kind, parts)


def write_parts(db: Db, member: Member, owner: Labelled, kind: Kind, parts: Iterable[bytes]) -> None:
    """Encrypt and store a record's content, part by part. It is open only if both its owner and its kind are."""
    label = owner.label if kind in MAY_BE_OPEN else Label.CLOSED
    for position, part in enumerate(parts):
        content = Content(owner_id=owner.id, kind=kind, position=position, trial_id=member.trial_id, label=label)
        content.sealed = db.vault.seal(part, place=_place(content))
        db.expunge(add_before_locking(db, member, content, label))


def read(db: Db, member: Member, owner_id: UUID, kind: Kind) -> bytes:
    return read_parts(db, member, owner_id, kind)[0]


def read_parts(db: Db, member: Member, owner_id: UUID, kind: Kind) -> Sequence[bytes]:
    """Return the parts of a record's content: check the policy, write the audit entry, and only then decrypt."""
    contents = db.scalars(_readable(db, member, [owner_id], kind)).all()
    if not contents:
        raise NotVisible
    audit.record(db, member, Action.READ, ("use of " if db.info.get(_UNSEEN) else "") + audit.reading(kind, owner_id))
    return [_opened(db, content) for content in sorted(contents, key=lambda content: content.position)]


@contextmanager
def unseen(db: Db) -> Iterator[None]:
    """Record the reads within as uses: content that is copied or computed from, and that nobody is shown."""
    before, db.info[_UNSEEN] = db.info.get(_UNSEEN), True
    try:
        yield
    finally:
        db.info[_UNSEEN] = before


def read_each(db: Db, member: Member, owners: Collection[Labelled], kind: Kind) -> dict[UUID, bytes]:
    """Read several records' short texts for a list, such as comments or titles, under one audit entry."""
    contents = db.scalars(_readable(db, member, [owner.id for owner in owners], kind)).all() if owners else []
    if contents:
        audit.record(db, member, Action.READ, audit.listing(type(next(iter(owners)))))
    return {content.owner_id: _opened(db, content) for content in contents}


def read_verdicts(db: Db, member: Member, owner_id: UUID, kind: Kind) -> bytes:
    """Read a report of which only the verdicts will be shown, under the same policy and its own audit entry."""
    content = db.scalar(_readable(db, member, [owner_id], kind))
    if content is None:
        raise NotVisible
    audit.record(db, member, Action.READ, audit.reading_verdicts(owner_id))
    return _opened(db, content)


def hash_of(db: Db, member: Member, owner_id: UUID, kind: Kind) -> str | None:
    """Return the SHA-256 of a record's content, or None if `read` would give nothing.

    This goes on record, but not as if the member had seen the content.
    """
    if not holds(db, member, owner_id, kind):
        return None
    audit.record(db, member, Action.READ, f"hash of {audit.reading(kind, owner_id)}")
    return sha256(_opened(db, db.scalars(_readable(db, member, [owner_id], kind)).one())).hexdigest()


def holds(db: Db, member: Member, owner_id: UUID, kind: Kind) -> bool:
    """Say whether `read` would give anything."""
    try:
        return db.scalar(_readable(db, member, [owner_id], kind).with_only_columns(Content.id).limit(1)) is not None
    except NotVisible:
        return False


def has_any(db: Db, member: Member, owner_id: UUID, kinds: Collection[Kind]) -> bool:
    """Say whether a record has content of these kinds under this member's labels, even if they may not read it."""
    contents = visible(member, Content).where(Content.owner_id == owner_id, Content.kind.in_(kinds))
    return db.scalar(contents.with_only_columns(Content.id).limit(1)) is not None


def mask_is_lifted(db: Db, member: Member) -> bool:
    return member.trial_is_unblinded or db.scalar(visible(member, MaskLifting).limit(1)) is not None


# Building a query costs more than running it.
@lru_cache(maxsize=4096)
def _labelled(table: type[Labelled], trial_id: UUID, labels: frozenset[Label]) -> Select[Any]:
    has_label = or_(false(), *(table.label == label for label in sorted(labels)))
    return select(table).where(table.trial_id == trial_id, has_label).order_by(table.created_at)


def _readable(db: Db, member: Member, owner_ids: list[UUID], kind: Kind) -> Select[Content]:
    contents = visible(member, Content).where(Content.owner_id.in_(owner_ids), Content.kind == kind)
    if kind in SCREENED_KINDS:
        owners = (visible(member, table).with_only_columns(table.id).order_by(None) for table in SCREENERS)
        return contents.where(Content.owner_id.in_(union_all(*owners)))
    member.require(NEEDED_TO_READ[kind])
    if NEEDED_TO_READ[kind] is Permission.READ_CLOSED_REPORT and not all(map(member.may_read_closed, owner_ids)):
        raise NotVisible
    if kind in NAMING_THE_ARMS and not (member.can(Permission.ANALYSE) or mask_is_lifted(db, member)):
        raise NotVisible
    return contents


def _reaches(member: Member, table: type[Screened]) -> ColumnElement[bool]:
    audiences = [audience for audience, roles in AUDIENCES.items() if member.role in roles]
    if table is StoredDocument and member.trial_is_unblinded and member.can(Permission.SEE_STATUS):
        audiences.append(Audience.CLOSED_SIDE)
    is_own = table.created_by == member.person.account_id
    is_withdrawn = exists().where(Withdrawal.upload_id == table.id)
    is_delivered = (table.state == State.RELEASED) & table.audience.in_(audiences) & ~is_withdrawn
    # What needed no screening, such as the sponsor's message to the data manager, is not a screener's to read.
    needed_screening = (
        true() if table is StoredDocument else (table.state != State.RELEASED) | table.screened_by.is_not(None)
    )
    return is_own | is_delivered | needed_screening if member.can(SCREENERS[table]) else is_own | is_delivered


def _opened(db: Db, content: Content) -> bytes:
    return db.vault.open(content.sealed, place=_place(content))


def _place(content: Content) -> str:
    return f"{content.trial_id}/{content.owner_id}/{content.kind}/{content.position}/{content.label}"

"""Checking the audit chains, by themselves and against a checkpoint that was kept elsewhere."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel
from sqlalchemy import ColumnElement, select
from sqlalchemy.dialects.postgresql import distinct_on

from app.firewall import audit
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.store.base import Label, now
from app.store.database import Db
from app.store.trail import AuditEntry

_IN_ORDER = (AuditEntry.trial_id, AuditEntry.label, AuditEntry.position)


class ChainEnd(BaseModel):
    trial_id: UUID | None
    label: Label
    position: int
    hash: str


class Checkpoint(BaseModel):
    format: Literal[1] = 1
    taken_at: datetime
    ends: list[ChainEnd]


def checkpoint(db: Db, *where: ColumnElement[bool]) -> Checkpoint:
    last = (
        select(AuditEntry).where(*where).ext(distinct_on(*_IN_ORDER[:2])).order_by(*(each.desc() for each in _IN_ORDER))
    )
    ends = [ChainEnd.model_validate(entry, from_attributes=True) for entry in db.scalars(last)]
    return Checkpoint(taken_at=now(), ends=ends)


def checkpoint_for(db: Db, member: Member) -> Checkpoint:
    member.require(Permission.READ_AUDIT_TRAIL)
    audit.record(db, member, Action.READ, "checkpoint")
    return checkpoint(db, AuditEntry.trial_id == member.trial_id, AuditEntry.label.in_(member.labels))


def of_accounts(db: Db) -> Iterable[AuditEntry]:
    """Return the installation's own audit chain, oldest first.

    No page shows it, since sign-ins tell when a board is at work.
    """
    chain = select(AuditEntry).where(AuditEntry.trial_id.is_(None)).order_by(*_IN_ORDER)
    return db.scalars(chain.execution_options(yield_per=5000))


def faults(db: Db, kept: Checkpoint | None = None) -> Iterator[str]:
    yield from breaks(db.scalars(select(AuditEntry).order_by(*_IN_ORDER).execution_options(yield_per=5000)))
    for end in kept.ends if kept else ():
        place = (
            column == value for column, value in zip(_IN_ORDER, (end.trial_id, end.label, end.position), strict=True)
        )
        found = db.scalar(select(AuditEntry.hash).where(*place))
        if found is None:
            yield f"{_named(end)} has been cut off: the checkpoint has entry {end.position}, which is gone."
        elif found != end.hash:
            yield f"{_named(end)} has been rewritten: entry {end.position} is not the checkpoint's."


def breaks(entries: Iterable[AuditEntry]) -> Iterator[str]:
    """Yield a sentence for each entry that was altered, or that follows a removed one.

    The entries must come chain by chain, in order.
    """
    chain, previous = None, ""
    for entry in entries:
        if (entry.trial_id, entry.label) != chain:
            chain, previous = (entry.trial_id, entry.label), ""
        if entry.hash != audit.hash_of(entry, previous):
            yield f"{_named(entry)} breaks at entry {entry.position}."
        previous = entry.hash


def _named(entry: AuditEntry | ChainEnd) -> str:
    return f"The {entry.label} chain of {entry.trial_id or 'the installation'}"

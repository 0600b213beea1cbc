"""Taking an addition back. Its row and its content stay, so that the record is whole."""

from datetime import datetime
from uuid import UUID

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member
from app.store.additions import Removal
from app.store.base import Label, Labelled
from app.store.database import Db


def removed_at(db: Db, member: Member) -> dict[UUID, datetime]:
    return {row.addition_id: row.created_at for row in gate.rows(db, member, Removal)}


def remove(db: Db, member: Member, addition: Labelled, what: str) -> None:
    """Remove an addition, unless it has been already. The caller holds the trial's lock."""
    if addition.id not in removed_at(db, member):
        gate.add(db, member, Removal(addition_id=addition.id), Label.CLOSED)
        audit.record(db, member, Action.ADDITION_REMOVED, f"{what} {addition.id}")

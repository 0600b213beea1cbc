"""The audit trail: append-only, and hash-chained with open and closed entries apart."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from datetime import UTC
from enum import StrEnum
from uuid import UUID

from sqlalchemy import Select, select

from app.firewall.policy import Member, Permission, Person
from app.store.base import Label, now
from app.store.database import Db
from app.store.trail import AuditEntry

PAGE_SIZE = 100


class Action(StrEnum):
    ACCOUNT_INVITED = "account-invited"
    PASSWORD_SET = "password-set"
    SIGNED_IN = "signed-in"
    SIGNED_OUT = "signed-out"
    SIGN_IN_FAILED = "sign-in-failed"
    TRIAL_CREATED = "trial-created"
    ROLE_GRANTED = "role-granted"
    ROLE_REVOKED = "role-revoked"
    PLAN_LOADED = "plan-loaded"
    PLAN_LOCKED = "plan-locked"
    AMENDMENT_APPROVED = "amendment-approved"
    AMENDMENT_DECLINED = "amendment-declined"
    SNAPSHOT_UPLOADED = "snapshot-uploaded"
    UPLOAD_STAGED = "upload-staged"
    UPLOAD_DISCARDED = "upload-discarded"
    POSSIBLE_UNBLINDING = "possible-unblinding"
    KEY_UPLOADED = "key-uploaded"
    KEY_SPLIT_OFF = "key-split-off"
    RUN_REQUESTED = "run-requested"
    RUN_FINISHED = "run-finished"
    RUN_FAILED = "run-failed"
    REVIEW_RELEASED = "review-released"
    RECOMMENDATION_SIGNED = "recommendation-signed"
    RECOMMENDATION_ANSWERED = "recommendation-answered"
    SIGNATURE_FAILED = "signature-failed"
    READ = "read"
    REFUSED = "refused"


def record(db: Db, member: Member, action: Action, target: object) -> None:
    """Goes to the member's own side, so that nothing the unblinded side does shows in the open chain.

    `target` names a record. It never holds a trial's data or results.
    """
    append(db, member.trial_id, member.side, member.person, action, target)


def announce(db: Db, member: Member, action: Action, target: object) -> None:
    """Records a deliberate release, such as a signed recommendation, in the open chain."""
    append(db, member.trial_id, Label.OPEN, member.person, action, target)


def append(db: Db, trial_id: UUID | None, label: Label, actor: Person | None, action: Action, target: object) -> None:
    db.lock(trial_id)
    last = db.scalar(_chain(trial_id, label).order_by(AuditEntry.position.desc()).limit(1))
    entry = AuditEntry(
        trial_id=trial_id,
        label=label,
        position=last.position + 1 if last else 1,
        created_at=now(),
        actor_id=actor.account_id if actor else None,
        actor=f"{actor.name} <{actor.email}>" if actor else "",
        action=action.value,
        target=str(target),
    )
    entry.hash = _hash(entry, last.hash if last else "")
    db.add(entry)
    db.flush()


def entries(db: Db, member: Member, label: Label, *, before: int | None = None) -> Sequence[AuditEntry]:
    """One page of a chain, newest first."""
    member.require(Permission.READ_AUDIT_TRAIL)
    member.require_label(label)
    if label is Label.CLOSED:
        record(db, member, Action.READ, "closed audit trail")
    query = _chain(member.trial_id, label).order_by(AuditEntry.position.desc()).limit(PAGE_SIZE)
    return db.scalars(query if before is None else query.where(AuditEntry.position < before)).all()


def breaks(db: Db) -> Iterator[AuditEntry]:
    """Each entry that was altered, or that follows a removed one."""
    ordered = select(AuditEntry).order_by(AuditEntry.trial_id, AuditEntry.label, AuditEntry.position)
    chain, previous = None, ""
    for entry in db.scalars(ordered.execution_options(yield_per=5000)):
        if (entry.trial_id, entry.label) != chain:
            chain, previous = (entry.trial_id, entry.label), ""
        if entry.hash != _hash(entry, previous):
            yield entry
        previous = entry.hash


def _chain(trial_id: UUID | None, label: Label) -> Select[AuditEntry]:
    return select(AuditEntry).where(AuditEntry.trial_id == trial_id, AuditEntry.label == label)


def _hash(entry: AuditEntry, previous: str) -> str:
    time = entry.created_at.astimezone(UTC).isoformat(timespec="microseconds")
    place = [entry.trial_id, entry.label.value, entry.position]
    fields = [previous, *place, time, entry.actor_id, entry.actor, entry.action, entry.target]
    return hashlib.sha256(json.dumps(fields, default=str).encode()).hexdigest()

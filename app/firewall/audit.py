"""The audit trail: append-only, and hash-chained with open and closed entries apart."""

import hashlib
import json
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from enum import StrEnum
from uuid import UUID

from sqlalchemy import Select, func, select, text

from app.firewall.policy import BETWEEN_REVIEWS, COMMAND_LINE, Member, Permission, Person
from app.store.base import Label, Labelled, now
from app.store.database import Db
from app.store.records import Kind
from app.store.trail import AuditEntry

PAGE_SIZE = 100
_CHAIN_END = text("SELECT * FROM chain_end(:trial, :side)")


class Action(StrEnum):
    ACCOUNT_INVITED = "account-invited"
    PASSWORD_SET = "password-set"
    RESET_ISSUED = "reset-issued"
    ACCOUNT_RESET = "account-reset"
    SECOND_FACTOR_SET = "second-factor-set"
    SECOND_FACTOR_CLEARED = "second-factor-cleared"
    RECOVERY_CODE_USED = "recovery-code-used"
    CREDENTIALS_REFUSED = "credentials-refused"
    LOCKED_OUT = "locked-out"
    TOKEN_ISSUED = "token-issued"
    TOKEN_REVOKED = "token-revoked"
    SECRET_ROTATED = "secret-rotated"
    RESTORED = "restored"
    LINK_SHOWN = "link-shown"
    SIGN_ON_LINKED = "sign-on-linked"
    SIGN_ON_UNLINKED = "sign-on-unlinked"
    SIGNED_IN = "signed-in"
    SIGNED_OUT = "signed-out"
    SIGN_IN_FAILED = "sign-in-failed"
    TRIAL_CREATED = "trial-created"
    TRIAL_CORRECTED = "trial-corrected"
    ACCOUNT_CORRECTED = "account-corrected"
    ROLE_PROPOSED = "role-proposed"
    ROLE_SUSPENDED = "role-suspended"
    UPLOAD_RIGHT_SET = "upload-right-set"
    ROLE_GRANTED = "role-granted"
    ROLE_REVOKED = "role-revoked"
    SEATS_SET = "seats-set"
    JOINING_RULE_SET = "joining-rule-set"
    CHARTER_SIGNED = "charter-signed"
    ACCOUNT_DEACTIVATED = "account-deactivated"
    ACCOUNT_REACTIVATED = "account-reactivated"
    PLAN_EDITED = "plan-edited"
    PLAN_REHEARSED = "plan-rehearsed"
    SAMPLE_UPLOADED = "sample-uploaded"
    SAMPLE_DELETED = "sample-deleted"
    PLAN_LOADED = "plan-loaded"
    PLAN_LOCKED = "plan-locked"
    PLAN_DISCARDED = "plan-discarded"
    AMENDMENT_WITHDRAWN = "amendment-withdrawn"
    AMENDMENT_APPROVED = "amendment-approved"
    AMENDMENT_DECLINED = "amendment-declined"
    SNAPSHOT_UPLOADED = "snapshot-uploaded"
    SNAPSHOT_WITHDRAWN = "snapshot-withdrawn"
    SNAPSHOT_JUDGED = "snapshot-judged"
    UPLOAD_STAGED = "upload-staged"
    UPLOAD_DISCARDED = "upload-discarded"
    POSSIBLE_UNBLINDING = "possible-unblinding"
    KEY_REQUESTED = "key-requested"
    KEY_UPLOADED = "key-uploaded"
    KEY_WITHDRAWN = "key-withdrawn"
    KEY_SPLIT_OFF = "key-split-off"
    RUN_REQUESTED = "run-requested"
    RUN_FINISHED = "run-finished"
    RUN_DISCARDED = "run-discarded"
    RUN_CANCELLED = "run-cancelled"
    RUN_FAILED = "run-failed"
    REVIEW_RELEASED = "review-released"
    ADDITION_MADE = "addition-made"
    ADDITION_REMOVED = "addition-removed"
    ADDENDUM_RELEASED = "addendum-released"
    MEETING_SCHEDULED = "meeting-scheduled"
    MEETING_CANCELLED = "meeting-cancelled"
    MEETING_MOVED = "meeting-moved"
    AGENDA_CHANGED = "agenda-changed"
    REVIEW_ATTACHED = "review-attached"
    ATTENDANCE_RECORDED = "attendance-recorded"
    DEPUTY_NAMED = "deputy-named"
    MINUTES_DRAFTED = "minutes-drafted"
    MINUTES_SIGNED = "minutes-signed"
    ITEM_ANSWERED = "item-answered"
    ITEM_CLOSED = "item-closed"
    INTERESTS_DECLARED = "interests-declared"
    COMMENTED = "commented"
    VOTED = "voted"
    MASK_LIFTED = "mask-lifted"
    SUBMITTED = "submitted"
    RELEASED = "released"
    RELEASE_WITHDRAWN = "release-withdrawn"
    WITHHELD = "withheld"
    SPONSOR_UNBLINDED = "sponsor-unblinded"
    TRIAL_UNBLINDED = "trial-unblinded"
    ARCHIVE_REQUESTED = "archive-requested"
    ARCHIVED = "archived"
    RECOMMENDATION_SIGNED = "recommendation-signed"
    RECOMMENDATION_ANSWERED = "recommendation-answered"
    DISPATCH_LOGGED = "dispatch-logged"
    DISPATCH_STRUCK_OUT = "dispatch-struck-out"
    SIGNATURE_FAILED = "signature-failed"
    READ = "read"
    REFUSED = "refused"


class Route(StrEnum):
    """A download that holds other content."""

    ARCHIVE = "in an archive"
    ANALYSIS_DATA = "in analysis data"
    MASTER_FILE = "in the master file"
    CLOSED_RECORD = "in the closed record"


def record(db: Db, member: Member, action: Action, target: object) -> None:
    """Add a member's act to the audit trail.

    It goes to the member's own side, so that nothing the unblinded side does shows in the open chain.

    `target` names a record. It never holds a trial's data or results.
    """
    append(db, member.trial_id, member.chain, member.person, action, target)


def announce(db: Db, member: Member, action: Action, target: object) -> None:
    """Record a deliberate release, such as a signed recommendation, in the open chain."""
    append(db, member.trial_id, Label.OPEN, member.person, action, target)


def append(db: Db, trial_id: UUID | None, label: Label, actor: Person | None, action: Action, target: object) -> None:
    db.lock(trial_id)
    position, previous = db.execute(_CHAIN_END, {"trial": trial_id, "side": label.value}).one()
    entry = AuditEntry(
        trial_id=trial_id,
        label=label,
        position=(position or 0) + 1,
        created_at=now(),
        actor_id=actor.account_id if actor and actor not in (COMMAND_LINE, BETWEEN_REVIEWS) else None,
        actor=f"{actor.name} <{actor.email}>" if actor else "",
        action=action.value,
        target=str(target),
    )
    entry.hash = hash_of(entry, previous or "")
    db.add(entry)
    db.flush()


def entries(
    db: Db, member: Member, label: Label, *, before: int | None = None, action: str = "", who: str = ""
) -> Sequence[AuditEntry]:
    """Return one page of a chain, newest first: all of it, or one `action`, or that of people whose name has `who`."""
    member.require(Permission.READ_AUDIT_TRAIL)
    member.require_label(label)
    if label is Label.CLOSED:
        record(db, member, Action.READ, "closed audit trail")
    query = _chain(member.trial_id, label).order_by(AuditEntry.position.desc()).limit(PAGE_SIZE)
    query = query.where(AuditEntry.action == action) if action else query
    query = query.where(AuditEntry.actor.icontains(who, autoescape=True)) if who else query
    return db.scalars(query if before is None else query.where(AuditEntry.position < before)).all()


def reading(kind: Kind, owner_id: UUID) -> str:
    return f"{kind} {owner_id}"


def handing_over(target: str, route: Route) -> str:
    return f"{target} {route}"


def reading_verdicts(review_id: UUID) -> str:
    return f"verdicts of review {review_id}"


def listing(table: type[Labelled]) -> str:
    return f"list of {table.__tablename__}"


def last_read(db: Db, member: Member, target: str) -> datetime | None:
    is_own = AuditEntry.actor_id == member.person.account_id, AuditEntry.target == target
    return db.scalar(select(func.max(AuditEntry.created_at)).where(AuditEntry.trial_id == member.trial_id, *is_own))


def reads(db: Db, member: Member, targets: Collection[str]) -> Sequence[AuditEntry]:
    """List the recorded reads of these targets, oldest first, from the chains that this member may see."""
    return db.scalars(_reads(member, targets).order_by(AuditEntry.created_at)).all()


def first_reads(db: Db, member: Member, targets: Collection[str]) -> dict[UUID | None, datetime]:
    """Return when each account first read any of these targets."""
    firsts = _reads(member, targets).with_only_columns(AuditEntry.actor_id, func.min(AuditEntry.created_at))
    return dict(db.execute(firsts.group_by(AuditEntry.actor_id)).all())


def _reads(member: Member, targets: Collection[str]) -> Select[AuditEntry]:
    query = select(AuditEntry).where(AuditEntry.trial_id == member.trial_id, AuditEntry.label.in_(member.labels))
    return query.where(AuditEntry.action == Action.READ.value, AuditEntry.target.in_(targets))


def _chain(trial_id: UUID | None, label: Label) -> Select[AuditEntry]:
    return select(AuditEntry).where(AuditEntry.trial_id == trial_id, AuditEntry.label == label)


def hash_of(entry: AuditEntry, previous: str) -> str:
    time = entry.created_at.astimezone(UTC).isoformat(timespec="microseconds")
    place = [entry.trial_id, entry.label.value, entry.position]
    fields = [previous, *place, time, entry.actor_id, entry.actor, entry.action, entry.target]
    return hashlib.sha256(json.dumps(fields, default=str).encode()).hexdigest()

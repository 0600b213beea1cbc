"""A trial's plan: loaded as a draft, locked, and from then on changed only by numbered amendments."""

from collections.abc import Sequence
from functools import lru_cache
from hashlib import sha256
from uuid import UUID

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import NotVisible, Refused
from app.firewall.text import typed_text
from app.intake.arrangement import Upload
from app.plans.loading import decode_plan, load_plan
from app.plans.plan import Plan
from app.store.base import Label, now
from app.store.database import Db
from app.store.records import Key, PlanVersion, Review

_parsed = lru_cache(maxsize=256)(load_plan)


def plan_of(version: PlanVersion) -> Plan:
    return _parsed(version.file, version.text)


def in_force(db: Db, member: Member) -> PlanVersion | None:
    versions = db.scalars(gate.visible(member, PlanVersion).where(PlanVersion.in_force_at.is_not(None))).all()
    return versions[-1] if versions else None


def required(db: Db, member: Member) -> PlanVersion:
    version = in_force(db, member)
    if version is None:
        raise Refused("The trial has no locked plan yet. The statistician loads and locks it first.")
    return version


def versions(db: Db, member: Member) -> Sequence[PlanVersion]:
    member.require(Permission.READ_PLAN)
    return [version for version in db.scalars(gate.visible(member, PlanVersion)) if _may_read(member, version)]


def version(db: Db, member: Member, version_id: UUID) -> PlanVersion:
    member.require(Permission.READ_PLAN)
    found = gate.find(db, member, PlanVersion, version_id)
    if not _may_read(member, found):
        raise NotVisible
    return found


def load_draft(db: Db, member: Member, upload: Upload, *, reason: str = "") -> PlanVersion:
    """Replaces any earlier draft. A draft is closed, since that an amendment is being weighed is itself news."""
    member.require(Permission.WRITE_PLAN)
    text = decode_plan(upload.name, upload.content)
    plan = _parsed(upload.name, text)
    db.lock(member.trial_id)
    current = in_force(db, member)
    if current is not None:
        reason = typed_text(reason, "the reason for the amendment", longest=2000, lines=True)
        _check_keeps_held_reviews(db, member, plan)
    if (pending := _pending(db, member)) is not None:
        if pending.locked_at is not None:
            raise Refused("An amendment is waiting for the sponsor. It must be approved or declined first.")
        db.delete(pending)
        db.flush()
    draft = PlanVersion(
        number=current.number + 1 if current else 1, file=upload.name, text=text, reason=reason if current else None
    )
    gate.add(db, member, draft, Label.CLOSED)
    audit.record(db, member, Action.PLAN_LOADED, _named(draft))
    return draft


def lock(db: Db, member: Member, version_id: UUID) -> PlanVersion:
    """Once there is a key, the statistician may have seen results, so a blinded sponsor must approve too."""
    member.require(Permission.WRITE_PLAN)
    db.lock(member.trial_id)
    draft = gate.find(db, member, PlanVersion, version_id)
    if draft.locked_at is not None:
        raise Refused("This version is already locked.")
    _check_keeps_held_reviews(db, member, plan_of(draft))
    has_key = db.scalar(gate.visible(member, Key).limit(1)) is not None
    draft.label, draft.locked_at = Label.OPEN, now()
    draft.in_force_at = None if has_key else draft.locked_at
    audit.announce(db, member, Action.PLAN_LOCKED, _named(draft))
    return draft


def awaiting_approval(db: Db, member: Member) -> PlanVersion | None:
    member.require(Permission.APPROVE_AMENDMENT)
    return _pending(db, member)


def answer_amendment(db: Db, member: Member, version_id: UUID, *, approve: bool) -> None:
    db.lock(member.trial_id)
    amendment = awaiting_approval(db, member)
    if amendment is None or amendment.id != version_id:
        raise NotVisible
    if approve:
        amendment.in_force_at, amendment.approved_by = now(), member.person.account_id
    else:
        amendment.label, amendment.locked_at = Label.CLOSED, None
    audit.announce(db, member, Action.AMENDMENT_APPROVED if approve else Action.AMENDMENT_DECLINED, _named(amendment))


def is_being_amended(db: Db, member: Member) -> bool:
    pending = _pending(db, member)
    return pending is not None and pending.locked_at is not None


def _pending(db: Db, member: Member) -> PlanVersion | None:
    return db.scalar(gate.visible(member, PlanVersion).where(PlanVersion.in_force_at.is_(None)))


def _may_read(member: Member, version: PlanVersion) -> bool:
    return version.locked_at is not None or member.can(Permission.WRITE_PLAN)


def _named(version: PlanVersion) -> str:
    return f"plan version {version.number}, SHA-256 {sha256(version.text.encode()).hexdigest()}"


def _check_keeps_held_reviews(db: Db, member: Member, plan: Plan) -> None:
    names = dict(enumerate((review.name for review in plan.reviews), start=1))
    for review in db.scalars(gate.visible(member, Review).where(Review.number.is_not(None))):
        if names.get(review.number or 0) != review.name:
            raise Refused(f"“{review.name}” has been held. Keep it as review {review.number} of the amended plan.")

"""The plan in progress: closed, for statisticians alone, and free to be invalid. Each save is a new revision."""

from dataclasses import dataclass
from uuid import UUID

from pydantic import BaseModel

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.language.problems import Path
from app.plan_editing.text.rewriting import rewritten
from app.plan_editing.values import FILE, Sections, merged, sections_of
from app.plans.loading import LARGEST_PLAN
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, PlanDraft
from app.trials import plan_versions

# Versions are numbered from 1, so a row with this number can never be locked.
_IN_PROGRESS = 0


class _Stored(BaseModel):
    text: str
    follows: int | None
    earlier_id: UUID | None


@dataclass(frozen=True)
class Revision:
    id: UUID
    text: str
    follows: int | None = None
    """The number of the version that was in force when this work began."""
    earlier_id: UUID | None = None
    """The revision to which "undo" leads."""


def current(db: Db, member: Member) -> Revision | None:
    """Return the latest revision. Until there is one, the forms show the plan in force, if there is any."""
    member.require(Permission.WRITE_PLAN)
    rows = gate.visible(member, PlanDraft).where(PlanDraft.number == _IN_PROGRESS)
    latest = db.scalar(rows.order_by(None).order_by(PlanDraft.created_at.desc()).limit(1))
    row = latest or plan_versions.in_force(db, member)
    return revision(db, member, row.id) if row else None


def required(db: Db, member: Member) -> Revision:
    found = current(db, member)
    if found is None:
        raise Refused("There is no plan in progress. Start one first.")
    return found


def revision(db: Db, member: Member, revision_id: UUID) -> Revision:
    member.require(Permission.WRITE_PLAN)
    for version in plan_versions.ever_in_force(db, member):
        if version.id == revision_id:
            return Revision(version.id, version.text, version.number)
    stored = _Stored.model_validate_json(gate.read(db, member, revision_id, Kind.WORKING_PLAN))
    return Revision(revision_id, stored.text, stored.follows, stored.earlier_id)


def start(db: Db, member: Member, text: str, file: str = FILE) -> Revision:
    """Begin again from a text, which must be YAML but need not be a valid plan. Undoing it brings the old work back."""
    member.require(Permission.WRITE_PLAN)
    sections_of(text, file)
    db.lock(member.trial_id)
    earlier, in_force = current(db, member), plan_versions.in_force(db, member)
    return _keep(db, member, text, in_force.number if in_force else None, earlier.id if earlier else None)


def save(db: Db, member: Member, base: Revision, edited: Sections, *, uncommented: Path | None = None) -> bool:
    """Save what a form made of the revision that it showed, and say whether that overwrote someone's change.

    Changes that were saved meanwhile, in another window or by a colleague, are kept unless they are to the same field.
    """
    member.require(Permission.WRITE_PLAN)
    db.lock(member.trial_id)
    latest = required(db, member)
    sections, has_clashed = merged(sections_of(base.text), edited, sections_of(latest.text))
    text = rewritten(latest.text, sections, uncommented=[] if uncommented is None else [uncommented])
    if text != latest.text:
        in_force = plan_versions.in_force(db, member)
        follows = in_force.number if in_force and in_force.text == latest.text else latest.follows
        _keep(db, member, text, follows, latest.id)
    return has_clashed


def undo(db: Db, member: Member, revision_id: UUID) -> None:
    member.require(Permission.WRITE_PLAN)
    db.lock(member.trial_id)
    latest = required(db, member)
    if latest.id != revision_id or latest.earlier_id is None:
        raise Refused("The plan has changed since that page was shown, so nothing was undone.")
    earlier = revision(db, member, latest.earlier_id)
    _keep(db, member, earlier.text, earlier.follows, earlier.earlier_id)


def overtaken_by(db: Db, member: Member, working: Revision) -> int | None:
    """Return the number of the version in force, if it came by another way after this work began."""
    version = plan_versions.in_force(db, member)
    return version.number if version and version.number != working.follows and version.text != working.text else None


def _keep(db: Db, member: Member, text: str, follows: int | None, earlier_id: UUID | None) -> Revision:
    # Somewhat more than can be locked, so that a plan which has just outgrown the limit is not lost.
    if len(text.encode()) > 2 * LARGEST_PLAN:
        raise Refused(f"A plan may have at most {LARGEST_PLAN:,} bytes. Go back, and shorten what you typed.")
    row = gate.add(db, member, PlanDraft(number=_IN_PROGRESS), Label.CLOSED)
    stored = _Stored(text=text, follows=follows, earlier_id=earlier_id)
    gate.write(db, member, row, Kind.WORKING_PLAN, stored.model_dump_json().encode())
    audit.record(db, member, Action.PLAN_EDITED, f"{Kind.WORKING_PLAN} {row.id}")
    return Revision(row.id, text, follows, earlier_id)

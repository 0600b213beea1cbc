"""Which arm a trial's masked reviews call A. Only its statisticians know, until the chair lifts the mask."""

import secrets

from app.analysis.masking import meaning
from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import Refused
from app.firewall.text import typed_text
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, MaskLifting, PlanVersion, Run

_CONTROL_IS_A, _CONTROL_IS_B = b"A", b"B"


def draw(db: Db, member: Member, first_version: PlanVersion) -> None:
    gate.write(db, member, first_version, Kind.MASK, secrets.choice([_CONTROL_IS_A, _CONTROL_IS_B]))


def control_is_a(db: Db, member: Member) -> bool:
    first_version = db.scalars(gate.visible(member, PlanVersion).where(PlanVersion.number == 1)).one()
    return gate.read(db, member, first_version.id, Kind.MASK) == _CONTROL_IS_A


def meaning_at(db: Db, member: Member, run: Run, plan: Plan) -> dict[str, str]:
    """Return the letter of each arm in a run, or nothing unless the run is masked."""
    is_masked = (
        not run.is_dry and plan.can_be_masked and Occasion.model_validate(run, from_attributes=True).is_masked(plan)
    )
    return meaning(plan, control_is_a=control_is_a(db, member)) if is_masked else {}


def lift(db: Db, member: Member, *, reason: str) -> None:
    """Lift the A/B mask, for the whole trial and for good, since every masked review uses the same letters."""
    member.require(Permission.LIFT_MASK)
    reason = typed_text(reason, "the reason for lifting the mask", longest=2000, lines=True)
    db.lock(member.trial_id)
    if gate.mask_is_lifted(db, member):
        raise Refused("The mask has already been lifted.")
    row = gate.add(db, member, MaskLifting(lifted_by=member.person.name), Label.CLOSED)
    gate.write(db, member, row, Kind.LIFTING_REASON, reason.encode())
    audit.record(db, member, Action.MASK_LIFTED, f"mask lifting {row.id}")
    memberships.notify(db, member, HOLDERS[Permission.ATTEND])


def lifting(db: Db, member: Member) -> tuple[MaskLifting, str] | None:
    """Return the lifting of the mask with its reason, or None if the mask has not been lifted."""
    member.require(Permission.ATTEND)
    row = db.scalar(gate.visible(member, MaskLifting))
    return (row, gate.read(db, member, row.id, Kind.LIFTING_REASON).decode()) if row else None

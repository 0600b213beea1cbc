"""Which arm a trial's masked reviews call A. It is drawn once, and only its statisticians can read it."""

import secrets

from app.analysis.masking import meaning
from app.analysis.occasion import Occasion
from app.firewall import gate
from app.firewall.policy import Member
from app.plans.plan import Plan
from app.store.database import Db
from app.store.records import Kind, PlanVersion, Run

_CONTROL_IS_A, _CONTROL_IS_B = b"A", b"B"


def draw(db: Db, member: Member, first_version: PlanVersion) -> None:
    gate.write(db, member, first_version, Kind.MASK, secrets.choice([_CONTROL_IS_A, _CONTROL_IS_B]))


def control_is_a(db: Db, member: Member) -> bool:
    first_version = db.scalars(gate.visible(member, PlanVersion).where(PlanVersion.number == 1)).one()
    return gate.read(db, member, first_version.id, Kind.MASK) == _CONTROL_IS_A


def meaning_at(db: Db, member: Member, run: Run, plan: Plan) -> dict[str, str]:
    """Empty unless the run is masked."""
    is_masked = plan.can_be_masked and Occasion.model_validate(run, from_attributes=True).is_masked(plan)
    return meaning(plan, control_is_a=control_is_a(db, member)) if is_masked else {}

"""The adaptations in force: those that a review made automatically, and those that the sponsor accepted."""

from collections.abc import Iterable
from typing import Any

from app.firewall import gate
from app.firewall.policy import Member
from app.ledger.adaptations import Adaptation
from app.store.database import Db
from app.store.records import PlanVersion, Recommendation, Review, Run
from app.trials import plan_versions
from app.trials.history import accepted_recommendations, history

Stored = list[dict[str, Any]]


def stored(adaptations: Iterable[Adaptation]) -> Stored:
    return [adaptation.model_dump(mode="json") for adaptation in adaptations]


def loaded(rows: Stored) -> list[Adaptation]:
    return [Adaptation.model_validate(row) for row in rows]


def adopted(db: Db, member: Member) -> list[Adaptation]:
    """In order. A correction, or an accepted recommendation in its place, withdraws what a review led to."""
    accepted = accepted_recommendations(db, member)
    latest = {row.review_id: row.adaptations for row in gate.rows(db, member, Recommendation) if row.id in accepted}
    found = []
    for review in history(db, member).standing:
        made = loaded([*review.adaptations, *latest.get(review.id, ())])
        found += [each.overruled() for each in made] if made and _resized_since(db, member, review) else made
    return found


def _resized_since(db: Db, member: Member, review: Review) -> bool:
    first = gate.find(db, member, PlanVersion, review.plan_version_id)
    since = gate.visible(member, PlanVersion).where(
        PlanVersion.number >= first.number, PlanVersion.in_force_at.is_not(None)
    )
    plans = map(plan_versions.plan_of, db.scalars(since))
    return len({(plan.reviews[-1].size, plan.enrolment.target) for plan in plans}) > 1


def for_run(db: Db, member: Member, run: Run) -> Stored:
    return stored(each for each in adopted(db, member) if run.number is None or each.review < run.number)

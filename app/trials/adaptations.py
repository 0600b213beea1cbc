"""The adaptations in force: those that a review made automatically, and those that the sponsor accepted."""

from collections.abc import Iterable
from typing import Any

from app.firewall import gate
from app.firewall.policy import Member
from app.plans.adaptations import Adaptation
from app.store.database import Db
from app.store.records import Answer, Recommendation, Run
from app.trials.history import history

Stored = list[dict[str, Any]]


def stored(adaptations: Iterable[Adaptation]) -> Stored:
    return [adaptation.model_dump(mode="json") for adaptation in adaptations]


def loaded(rows: Stored) -> list[Adaptation]:
    return [Adaptation.model_validate(row) for row in rows]


def adopted(db: Db, member: Member) -> list[Adaptation]:
    """In order. A correction withdraws what the corrected review led to, since it may propose something else."""
    accepted = gate.visible(member, Recommendation).join(Answer).where(Answer.accepted)
    recommendations, rows = db.scalars(accepted).all(), []
    for review in history(db, member).standing:
        rows += review.adaptations
        rows += [row for each in recommendations if each.review_id == review.id for row in each.adaptations]
    return list(dict.fromkeys(loaded(rows)))


def for_run(db: Db, member: Member, run: Run) -> Stored:
    return stored(each for each in adopted(db, member) if run.number is None or each.review < run.number)

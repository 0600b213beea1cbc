"""The adaptations in force: those that a review made automatically, and those that the sponsor accepted."""

from collections.abc import Iterable
from typing import Any

from app.firewall.policy import Member
from app.ledger.adaptations import Adaptation
from app.store.database import Db
from app.store.records import Run
from app.trials import events

Stored = list[dict[str, Any]]


def stored(adaptations: Iterable[Adaptation]) -> Stored:
    return [adaptation.model_dump(mode="json") for adaptation in adaptations]


def loaded(rows: Stored) -> list[Adaptation]:
    return [Adaptation.model_validate(row) for row in rows]


def adopted(db: Db, member: Member) -> list[Adaptation]:
    """List the adaptations in force, in order.

    A correction, or an accepted recommendation in its place, withdraws what a review led to.
    """
    return events.recorded(db, member).state.adaptations


def for_run(db: Db, member: Member, run: Run) -> Stored:
    return stored(each for each in adopted(db, member) if run.number is None or each.review < run.number)

"""A rule's looks in the form in which results have always listed them. Nothing is decided from these."""

from collections.abc import Sequence
from typing import Self

from app.ledger.looks import Look, Source
from app.ledger.terms import Unit
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule
from app.record import Record
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.promising import Zone
from app.stats.sequential.scales import Outcome


class TrailLook(Record):
    review: str
    number: int | None
    source: Source
    used: UsedLook
    z: float | None = None
    outcome: Outcome | None = None
    zone: Zone | None = None
    """Where a promising-zone rule applied at this look."""

    @classmethod
    def from_ledger(cls, look: Look) -> Self:
        return cls(**{name: getattr(look, name) for name in cls.model_fields})


class Trail(Record):
    endpoint: str
    treatment: str
    unit: Unit
    looks: list[TrailLook]
    meaning: str | None = None
    """The endpoint's, at the last look."""


def trail_of(plan: Plan, name: str, looks: Sequence[Look]) -> Trail:
    rule = plan.rules_of(BoundariesRule)[name]
    return Trail(
        endpoint=rule.endpoint,
        treatment=plan.treatment_of(rule).name,
        unit=designs.sequential(plan, name).unit,
        looks=[TrailLook.from_ledger(look) for look in looks],
        meaning=plan.endpoints[rule.endpoint].meaning(),
    )

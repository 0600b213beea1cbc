"""A rule's looks in the form in which results have always listed them. Nothing is decided from these."""

from collections.abc import Sequence
from typing import Self

from app.ledger.looks import Look, Source
from app.ledger.terms import Unit
from app.record import Record
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.promising import Zone
from app.stats.sequential.scales import Outcome


class ListedLook(Record):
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


class ListedLooks(Record):
    endpoint: str
    treatment: str
    unit: Unit
    looks: list[ListedLook]
    meaning: str | None = None
    """The endpoint's, at the last look."""


def listed_looks(plan: PlanOutline, name: str, looks: Sequence[Look]) -> ListedLooks:
    rule = plan.rules_of(BoundariesRule)[name]
    return ListedLooks(
        endpoint=rule.endpoint,
        treatment=plan.treatment_of(rule).name,
        unit=sequential_design(plan, name).unit,
        looks=[ListedLook.from_ledger(look) for look in looks],
        meaning=plan.endpoints[rule.endpoint].meaning(),
    )

"""What one review hands to the next: each boundaries rule's looks, exactly as they were used."""

from typing import Literal

from app.analysis.occasion import Occasion
from app.analysis.record import Record
from app.plans import designs
from app.plans.designs import Sequential, Unit
from app.plans.plan import Plan
from app.stats.sequential.monitoring import UsedLook, monitor
from app.stats.sequential.promising import Zone
from app.stats.sequential.scales import Outcome


class Look(Record):
    review: str
    number: int | None
    source: Literal["analysed", "held-elsewhere", "assumed"]
    used: UsedLook
    z: float | None = None
    outcome: Outcome | None = None
    zone: Zone | None = None
    """Where a promising-zone rule applied at this look."""


class Trail(Record):
    endpoint: str
    treatment: str
    unit: Unit
    looks: list[Look]


def looks_without_results(plan: Plan, name: str, occasion: Occasion, reached: float) -> list[Look]:
    """The earlier looks that the plan says were held elsewhere, or that the occasion assumes."""
    sequential = designs.sequential(plan, name)
    looks: list[Look] = []
    for number, planned in zip(sequential.numbers[:-1], sequential.design.schedule, strict=False):
        review = plan.reviews[number - 1]
        information = (
            review.held.information_of(name) if review.held else None
        ) or planned.fraction * sequential.maximum
        last = looks[-1].used.information if looks else 0
        is_assumed = occasion.assumes_earlier_reviews and last < information < reached
        if number < (occasion.number or len(plan.reviews)) and (review.held or is_assumed):
            used = _replayed(sequential, looks, number, information)
            source: Literal["held-elsewhere", "assumed"] = "held-elsewhere" if review.held else "assumed"
            looks.append(Look(review=review.name, number=number, source=source, used=used))
    return looks


def _replayed(sequential: Sequential, earlier: list[Look], number: int, information: float) -> UsedLook:
    return monitor(
        design=sequential.design,
        past=[look.used for look in earlier],
        information=information,
        max_information=sequential.maximum,
        remaining=sequential.looks_after(number),
        tests=sequential.design.schedule[sequential.numbers.index(number)].tests,
    ).used

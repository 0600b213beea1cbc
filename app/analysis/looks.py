"""What one review hands to the next: each boundaries rule's looks, exactly as they were used."""

from typing import Literal

from app.analysis.occasion import Occasion
from app.plans import designs
from app.plans.designs import Sequential, Unit
from app.plans.plan import Plan
from app.record import Record
from app.stats.sequential.monitoring import UsedLook, monitor
from app.stats.sequential.promising import Zone, weighted_z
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
    meaning: str | None = None
    """The endpoint's, at the last look."""


def weighted(z: float, looks: list[Look], information: float) -> float:
    """The final z with its stages weighted as planned, on either side of the look that applied a promising zone."""
    interim = next(look for look in looks if look.zone)
    assert interim.z is not None
    return weighted_z(
        interim_z=interim.z,
        interim_information=interim.used.information,
        final_z=z,
        final_information=information,
        planned_fraction=interim.used.information / interim.used.max_information,
    )


def unweighted(z: float, looks: list[Look], information: float) -> float:
    """The ordinary z that gives this weighted one. Given the first stage, each is a straight line in the other."""
    at_zero, at_one = (weighted(each, looks, information) for each in (0, 1))
    return (z - at_zero) / (at_one - at_zero)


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

"""Which review is being held."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Protocol, Self

from app.language.reviews import UNPLANNED_TESTS, Test
from app.ledger.events import ReviewReleased
from app.record import Record
from app.rules.base.outline import PlanOutline


class MaskingPlan(Protocol):
    def asks_for_a_mask(self, tests: Collection[Test], number: int | None, *, is_routine: bool) -> bool: ...


class Occasion(Record):
    name: str
    number: int | None
    """Its place among the plan's reviews, from 1. None for a routine or an unscheduled review."""
    tests: tuple[Test, ...]
    assumes_earlier_reviews: bool = False
    """With no record of the earlier reviews, take them as held at their planned sizes, and so spend their alpha."""
    stopping_at: int | None = None
    """Set for the comparison that follows a recommendation to stop: the number of the review that led to it."""
    is_routine: bool = False
    """It is one of the plan's reviews by the calendar. The rules take it as they do an unscheduled one."""

    @property
    def is_open(self) -> bool:
        """Whether the blinded side may know that it was held."""
        return self.number is not None or self.is_routine

    @classmethod
    def planned(cls, plan: PlanOutline, number: int, *, assumes_earlier_reviews: bool = False) -> Self:
        review = plan.reviews[number - 1]
        return cls(name=review.name, number=number, tests=review.tests, assumes_earlier_reviews=assumes_earlier_reviews)

    @classmethod
    def unscheduled(cls, tests: Iterable[Test]) -> Self:
        chosen = set(tests)
        return cls(name="Unscheduled review", number=None, tests=tuple(t for t in UNPLANNED_TESTS if t in chosen))

    @classmethod
    def routine(cls, plan: PlanOutline, count: int) -> Self:
        """Return the plan's routine review number `count`, from 1."""
        routine = plan.routine_reviews
        assert routine is not None
        return cls(name=routine.name_of(count), number=None, tests=routine.tests, is_routine=True)

    @classmethod
    def if_stopping(cls, number: int) -> Self:
        return cls(
            name="Comparison after the recommendation to stop", number=None, tests=("efficacy",), stopping_at=number
        )

    def is_masked(self, plan: MaskingPlan) -> bool:
        return plan.asks_for_a_mask(self.tests, self.number, is_routine=self.is_routine)

    def released(self, cutoff: date | None) -> ReviewReleased:
        """Return the ledger's event for this review, as yet without its looks."""
        return ReviewReleased(
            name=self.name,
            number=self.number,
            is_routine=self.is_routine,
            cutoff=cutoff,
            tests=self.tests,
            assumes_earlier_reviews=self.assumes_earlier_reviews,
        )

    def is_final(self, plan: PlanOutline) -> bool:
        return self.number == len(plan.reviews)

"""Which review is being held."""

from collections.abc import Iterable
from typing import Self

from app.analysis.record import Record
from app.plans.plan import Plan
from app.plans.reviews import ALL_TESTS, Test


class Occasion(Record):
    name: str
    number: int | None
    """Its place among the plan's reviews, from 1. None for an unscheduled review."""
    tests: tuple[Test, ...]
    assumes_earlier_reviews: bool = False
    """With no record of the earlier reviews, take them as held at their planned sizes, and so spend their alpha."""

    @classmethod
    def planned(cls, plan: Plan, number: int, *, assumes_earlier_reviews: bool = False) -> Self:
        review = plan.reviews[number - 1]
        return cls(name=review.name, number=number, tests=review.tests, assumes_earlier_reviews=assumes_earlier_reviews)

    @classmethod
    def unscheduled(cls, tests: Iterable[Test]) -> Self:
        chosen = set(tests) - {"sample-size"}
        return cls(name="Unscheduled review", number=None, tests=tuple(test for test in ALL_TESTS if test in chosen))

    def is_final(self, plan: Plan) -> bool:
        return self.number == len(plan.reviews)

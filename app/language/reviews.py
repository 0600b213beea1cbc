"""The schedule of reviews."""

from datetime import date
from typing import Literal, Self, get_args

from pydantic import PositiveFloat, model_validator

from app.language.section import Count, OneOrMore, Section, Text

Test = Literal["efficacy", "futility", "harm", "safety", "sample-size"]
ALL_TESTS: tuple[Test, ...] = get_args(Test)


class Held(Section):
    """A review that took place before the trial came to Interlock. Its result is not stated: a plan is open."""

    information: PositiveFloat | dict[Text, PositiveFloat]
    """The information that it reached, in the boundaries rule's unit. With several such rules, by each one's name."""

    def information_of(self, rule: str) -> float | None:
        return self.information.get(rule) if isinstance(self.information, dict) else self.information


class PlannedReview(Section):
    name: Text
    subjects: Count | None = None
    """Due when this many subjects, in all arms together, have an outcome."""
    events: Count | None = None
    """In place of `subjects`, for a trial driven by events."""
    due: date | None = None
    """The date for which it is expected."""
    tests: OneOrMore[Test] = ALL_TESTS
    """Which rules apply at this review. A review that tests only safety shows no efficacy results."""
    masked: bool = False
    """Shows the board the two arms as A and B, unless a safety test is significant."""
    held: Held | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.subjects is None) == (self.events is None):
            raise ValueError("give exactly one of `subjects` and `events`")
        return self

    @property
    def size(self) -> int:
        return self.subjects or self.events or 0

    @property
    def unit(self) -> Literal["subjects", "events"]:
        return "events" if self.subjects is None else "subjects"


class Enrolment(Section):
    target: Count
    start: date | None = None
    end: date | None = None
    """With `start`, this draws the planned pace in the accrual figure."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        return self

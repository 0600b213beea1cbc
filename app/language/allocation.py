"""Comparisons that are not one whole arm against the whole control: arms that come and go, and factors."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from app.language.section import Count, Section, Text


class ArmChange(Section):
    """A treatment arm that is open for only part of the trial. It is compared with the controls of that time."""

    joined: date | None = None
    """The first day on which subjects could be randomised to it."""
    closed: date | None = None
    """The last such day."""
    dropped: bool = False
    """Its rules are tested no more. Without this, a closed arm is followed up and tested as planned."""
    size: Count
    """This arm's own part of the final analysis's size. The other arms share the rest by their allocation."""

    @model_validator(mode="after")
    def _has_a_span(self) -> Self:
        if self.joined is None and self.closed is None:
            raise ValueError("give `joined`, `closed` or both")
        if self.dropped and self.closed is None:
            raise ValueError("give `closed`, the last day of randomisation to the arm that is dropped")
        if self.joined and self.closed and self.closed < self.joined:
            raise ValueError("`closed` must not come before `joined`")
        return self


class Factor(Section):
    """One treatment of a factorial trial, compared over all the arms. A rule names it as its `treatment`."""

    given: tuple[Text, ...] = Field(min_length=2)
    """The arms that get it."""
    against: tuple[Text, ...] = Field(min_length=2)
    """For each of those in turn, the arm that is the same but for it."""
    control: Text
    """What reports call those arms together, such as `No aspirin`."""

    @model_validator(mode="after")
    def _pairs_its_arms(self) -> Self:
        if len(self.given) != len(self.against) or len({*self.given, *self.against}) < 2 * len(self.given):
            raise ValueError("list as many arms under `against` as under `given`, and each arm once")
        return self

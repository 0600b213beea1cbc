"""A promising-zone rule in a plan."""

from typing import Literal, Self

from pydantic import Field, model_validator

from app.language.section import Count, Probability, Text
from app.rules.base.fields import Rule


class PromisingZoneRule(Rule):
    """An unblinded increase at the last interim review, by the rule of Mehta and Pocock."""

    type: Literal["promising-zone"]
    boundaries: Text
    """The boundaries rule whose statistic and final bound this rule uses."""
    zone: tuple[Probability, Probability]
    """The conditional powers between which the size is raised."""
    target_power: Probability
    maximum: Count
    """The largest final size, in the unit of the boundaries rule's information."""
    min_increase: int = Field(default=0, ge=0)
    step: Count = 1
    """A raised size is a multiple of this, or `maximum`. The coarser the step, the less the size tells the sponsor."""
    futility_below: float = Field(default=0, ge=0, lt=1)
    test: Literal["conventional", "weighted"] = "conventional"

    @property
    def sized_from(self) -> str:
        return self.boundaries

    @model_validator(mode="after")
    def _zone_is_ordered(self) -> Self:
        if not self.futility_below <= self.zone[0] < self.zone[1]:
            raise ValueError("`zone` must run from low to high, and start at or above `futility_below`")
        return self

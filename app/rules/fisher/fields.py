"""Planned safety tests in a plan."""

from hashlib import sha256
from typing import Literal

from pydantic import Field

from app.language.section import Count, Probability
from app.rules.base.fields import EventGroup, Rule


class FisherRule(Rule):
    """Fisher's exact test of each treatment arm against control, at a Bonferroni level."""

    # The conditions only define the events.
    reading_fields = {"events": {"__all__": {"where"}}}

    type: Literal["fisher"]
    events: tuple[EventGroup, ...] = Field(min_length=1)
    """The kinds of event to compare. Each is tested by itself."""
    alpha: Probability = 0.05
    """Two-sided, before division."""
    divisor: Count | None = None
    """What alpha is divided by. Default: the number of tests at one review."""

    @property
    def event_groups(self) -> tuple[EventGroup, ...]:
        return self.events


def definition_of_test(group: EventGroup, arm: str) -> str:
    """Give a digest of one test, by which the ledger recalls it whatever becomes of the rule's other tests."""
    stated = group.model_dump_json(exclude_defaults=True, exclude={"label", "background"})
    return sha256(f"{arm} {stated}".encode()).hexdigest()[:16]

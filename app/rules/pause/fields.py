"""A pause rule in a plan."""

from typing import Literal, Self

from pydantic import model_validator

from app.language.section import Count, OneOrMore, Text
from app.rules.base.fields import EventGroup, Rule


class PauseRule(Rule):
    """An alert at a fixed count, such as two related deaths. Each snapshot is held to it."""

    is_judged_between_reviews = True
    needs_no_control = True
    reading_fields = {"events": {"where"}}

    type: Literal["pause"]
    events: EventGroup
    """The kind of event that is counted."""
    at_least: Count
    """The count that raises the alert."""
    count: Literal["subjects", "events"] = "subjects"
    """Whether to count the subjects who have had such an event, or the events themselves."""
    of_one: Literal["term", "organ_class"] | None = None
    """The count must be reached by adverse events of one term, or of one organ class."""
    arms: OneOrMore[Text] = ()
    """The arms that are counted together. Default: all, which needs no key."""
    among_first: Count | None = None
    """Only so many subjects are counted: the first to be enrolled in those arms."""
    in_any_arm: bool = False
    """Each of those arms is counted by itself."""

    @property
    def event_groups(self) -> tuple[EventGroup, ...]:
        return (self.events,)

    @property
    def alerts_by_arm(self) -> bool:
        return bool(self.arms) or self.in_any_arm

    @model_validator(mode="after")
    def _counts_what_there_is(self) -> Self:
        if self.events.endpoint and (self.of_one or self.count == "events"):
            raise ValueError("an endpoint has one outcome for each subject, so remove `of_one` and `count`")
        return self

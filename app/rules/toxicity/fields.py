"""A toxicity bound in a plan."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, PositiveInt, model_validator

from app.language.section import Count, OneOrMore, Probability, Text
from app.rules.base.beta_prior import RatePrior
from app.rules.base.fields import EventGroup, Rule

MOST_CONTINUOUS = 1000
_NEEDS = {"continuous": ("alpha",), "bayesian": ("above",), "table": ("stop_at",)}
_OWN = {"alpha": "continuous", "above": "bayesian", "prior": "bayesian", "stop_at": "table"}


class ToxicityRule(Rule):
    """An alert where too many subjects have had an event, against an acceptable rate. Each snapshot is held to it."""

    is_judged_between_reviews = True
    needs_no_control = True
    reading_fields = {"events": {"where"}}

    type: Literal["toxicity"]
    events: EventGroup
    """The kind of event that is counted."""
    arms: OneOrMore[Text] = ()
    """The arms that are counted together. Default: all, which needs no key."""
    rate: Probability
    """The highest acceptable share of subjects with the event."""
    method: Literal["continuous", "bayesian", "table"] = "continuous"
    """What raises the alert: a Pocock-type bound after every subject, a posterior probability, or `stop_at`."""
    alpha: float | None = Field(default=None, gt=0, lt=0.5)
    """For `continuous`: the chance of an alert at any point, if the true rate is the acceptable one."""
    subjects: Count | None = None
    """How many subjects will be counted in the end. Default: these arms' share of `enrolment.target`."""
    prior: RatePrior | None = None
    """For `bayesian`: the beta prior on the rate. Default: flat."""
    above: Probability | None = None
    """For `bayesian`: the posterior probability of exceeding `rate` at which to alert."""
    stop_at: dict[PositiveInt, PositiveInt] = Field(default={}, max_length=200)
    """For `table`: among up to so many subjects, the number with the event at which to alert."""

    @property
    def event_groups(self) -> tuple[EventGroup, ...]:
        return (self.events,)

    @property
    def alerts_by_arm(self) -> bool:
        return bool(self.arms)

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        if missing := [name for name in _NEEDS[self.method] if not getattr(self, name)]:
            raise ValueError(f"`method: {self.method}` needs `{missing[0]}`")
        if extra := [name for name, method in _OWN.items() if getattr(self, name) and method != self.method]:
            raise ValueError(f"`{extra[0]}` is for `method: {_OWN[extra[0]]}`")
        if any(later < earlier for (_, earlier), (_, later) in pairwise(sorted(self.stop_at.items()))):
            raise ValueError("the counts of `stop_at` must not fall as the subjects grow")
        return self

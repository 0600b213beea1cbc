"""Decision rules. They advise; the board decides."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from app.calculators.sequential import Method
from app.language.conditions import Condition
from app.language.section import Count, OneOrMore, Probability, Section, Text


class Bound(Section):
    """A spending function or a shape, with the one parameter that it takes."""

    method: Method
    rho: float | None = None
    gamma: float | None = None
    cumulative: Annotated[list[float], Field(max_length=20)] | None = None
    p: float | None = None
    z: float | None = None

    @property
    def is_spending(self) -> bool:
        return self.method not in ("unified", "haybittle-peto")


class FutilityBound(Bound):
    binding: bool = False


class HarmBound(Bound):
    alpha: float = Field(gt=0, lt=0.5)
    """The one-sided chance of crossing this bound when the arms do not differ."""


class ComparisonRule(Section):
    endpoint: Text
    treatment: Text | None = None
    """The arm to compare with control. Needed only where there is more than one."""


class BoundariesRule(ComparisonRule):
    """Group-sequential bounds, computed at the information actually reached."""

    type: Literal["boundaries"]
    alpha: float = Field(default=0.025, gt=0, lt=0.5)
    """The type I error: one-sided, or the total of both sides where `sides` is 2. Left out in a family."""
    sides: Literal[1, 2] = 1
    power: Probability = 0.9
    efficacy: Bound
    futility: FutilityBound | None = None
    harm: HarmBound | None = None
    information: Literal["subjects", "events", "statistical"] | None = None
    """What information counts. Default: events for a time to event, otherwise subjects with an outcome."""
    maximum: float | None = Field(default=None, gt=0)
    """The information at the final analysis. Default: the two arms' share of the last review's size."""
    ordering: Literal["stage-wise", "likelihood-ratio", "sample-mean"] = "stage-wise"
    """The ordering of outcomes for the p-value and interval after stopping."""
    effect_scale: Literal["observed", "expected-rates"] = "observed"
    """With `expected-rates`, bounds and adjusted estimates are differences, at the variance of the `expected` rates."""
    only_if_stopping: bool = False
    """Judged at no review, but only after the board has recommended stopping. Every review is one of its looks."""
    looks: dict[Text, PositiveFloat] = {}
    """The rule's own looks: the information planned at each, by the review's name. The last is its final look."""
    spending_time: Literal["information", "planned", "lesser"] | tuple[float, ...] = "information"
    """Where efficacy's spending function is read: at the fraction observed, that planned, the lesser, or as listed."""

    @field_validator("spending_time", mode="before")
    @classmethod
    def _is_a_word_or_times(cls, value: object) -> object:
        """Refuse anything else in one sentence, where pydantic would give one for each alternative."""
        if value in ("information", "planned", "lesser"):
            return value
        if not isinstance(value, list | tuple) or not all(isinstance(time, int | float) for time in value):
            raise ValueError("write `information`, `planned`, `lesser`, or a list of times such as [0.5, 0.75, 1]")
        if not value or value[-1] != 1 or not all(earlier < later for earlier, later in pairwise([0, *value])):
            raise ValueError("the times must rise from above 0, and end at 1")
        return value

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.sides == 2 and "alpha" not in self.model_fields_set:
            raise ValueError("a two-sided design must state `alpha`, the total of both sides, such as 0.05")
        if self.information == "statistical" and self.maximum is None and not self.looks:
            raise ValueError("`information: statistical` needs `maximum`, the planned final value of 1 / SE²")
        if self.looks and self.maximum is not None:
            raise ValueError("the last of `looks` is the rule's maximum. Remove `maximum`")
        if self.only_if_stopping and (self.looks or self.spending_time != "information"):
            raise ValueError("a rule that is judged `only_if_stopping` takes no `looks` or `spending_time`. Remove one")
        if self.spending_time != "information" and not self.efficacy.is_spending:
            raise ValueError(
                f"{self.efficacy.method} is no spending function. Remove `spending_time`, or choose another method"
            )
        return self


class NormalPrior(Section):
    mean: float = 0
    sd: float = Field(gt=0)


class Prior(Section):
    control_log_odds: NormalPrior = NormalPrior(sd=10)
    log_odds_ratio: NormalPrior = NormalPrior(sd=1)


class BayesianRule(ComparisonRule):
    """Success by posterior probability and futility by predictive probability, for a binary endpoint."""

    type: Literal["bayesian"]
    prior: Prior = Prior()
    success: OneOrMore[Probability] = Field(min_length=1)
    """The posterior probability of benefit to exceed: one value, or one for each review that tests efficacy."""
    futility_below: Probability | None = None
    """A predictive probability of final success below this suggests futility."""
    after: Text | None = None
    """Another Bayesian rule, listed earlier. This one is tested only at a review where that one succeeds."""


class BlindedReestimationRule(Section):
    """A new sample size from the pooled rate or variance, computed without the key."""

    type: Literal["blinded-reestimation"]
    endpoint: Text
    alpha: float | None = Field(default=None, gt=0, lt=0.5)
    """One-sided. Default: that of the boundaries rule on the same endpoint, or else 0.025."""
    power: Probability = 0.9
    minimum: Count | None = None
    """The fewest subjects with an outcome. Default: the last review's size."""
    maximum: Count | None = None
    """The most subjects with an outcome."""
    loss: float | None = Field(default=None, ge=0, lt=1)
    """The share to add for subjects without an outcome. Default: what `enrolment.target` adds to the planned size."""
    step: Count | None = None
    """Sizes are rounded up to a multiple of this. Default: the smallest that keeps the arms whole."""
    boundaries: Text | None = None
    """The boundaries rule whose power, with futility obeyed, is to be held. Default: that of a single final test."""
    decided_at: Literal["each", "last"] = "each"
    """With `last`, only the last review that tests `sample-size` proposes a size, and earlier ones just inform."""
    automatic: bool = False
    """The new size needs no recommendation, and applies to the bounds of the same review."""


class PooledRateRule(Section):
    """Asks the board to consider stopping if the rate, with the arms pooled, is too poor. It needs no key."""

    type: Literal["pooled-rate"]
    endpoint: Text
    limit: OneOrMore[Probability] = Field(min_length=1)
    """A rate this bad or worse triggers the rule: one value, or one for each interim review that tests futility."""


class PromisingZoneRule(Section):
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

    @model_validator(mode="after")
    def _zone_is_ordered(self) -> Self:
        if not self.futility_below <= self.zone[0] < self.zone[1]:
            raise ValueError("`zone` must run from low to high, and start at or above `futility_below`")
        return self


class EventGroup(Section):
    """Something whose frequency a safety test compares: a binary endpoint, or a kind of adverse event."""

    label: Text
    endpoint: Text | None = None
    where: Condition | None = None
    """A condition on treatment-emergent adverse events. With neither this nor `endpoint`, any of them counts."""
    background: Probability | None = None
    """The rate expected in such subjects without the treatment, shown beside each arm's."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.endpoint is not None and self.where is not None:
            raise ValueError("give `endpoint` or `where`, not both")
        return self


class FisherRule(Section):
    """Fisher's exact test of each treatment arm against control, at a Bonferroni level."""

    type: Literal["fisher"]
    events: tuple[EventGroup, ...] = Field(min_length=1)
    alpha: Probability = 0.05
    """Two-sided, before division."""
    divisor: Count | None = None
    """What alpha is divided by. Default: the number of tests at one review."""


AnyRule = BoundariesRule | BayesianRule | BlindedReestimationRule | PooledRateRule | PromisingZoneRule | FisherRule
Rule = Annotated[AnyRule, Field(discriminator="type")]

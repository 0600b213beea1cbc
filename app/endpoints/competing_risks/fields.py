"""Competing risks in a plan: a time to an event that another event, such as death, can prevent."""

from typing import Literal, Self

from pydantic import Field, model_validator

from app.endpoints.time_to_event.fields import HazardEndpoint
from app.language.section import Code, OneOrMore, Section
from app.stats.statistic import Measure


class ExpectedSubdistribution(Section):
    subdistribution_hazard_ratio: float = Field(ge=0.001, le=1000)
    """Treatment over control: log(1 - incidence) on the one, over that on the other."""


class CompetingRisksEndpoint(HazardEndpoint):
    # It lacks `censored-times`, since a Kaplan-Meier curve of these would overstate the risk.
    traits = frozenset({"events", "adjustable"})
    outcome_fields = HazardEndpoint.outcome_fields | {"competing"}
    method_fields = frozenset({"expected", "test"})
    has_competing_events = True

    type: Literal["competing-risks"]
    competing: OneOrMore[Code] = ()
    """The codes of `status`, or of `censored`, for an event that prevents the one of interest."""
    test: Literal["gray", "wald"] = "gray"
    """With a margin or `covariates` it is Wald's, in Fine and Gray's model."""
    expected: ExpectedSubdistribution | None = None
    """The subdistribution hazard ratio that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "subdistribution-hazard-ratio"

    @property
    def codes_by_outcome(self) -> tuple[tuple[Code, ...], ...]:
        return (*super().codes_by_outcome, self.competing)

    @model_validator(mode="after")
    def _has_both_events(self) -> Self:
        if self.parts and (self.competing or len({part.competes for part in self.parts}) < 2):
            raise ValueError("mark some of the `parts`, but not all, with `competes: true`, and leave out `competing`")
        if not self.parts and not self.competing:
            raise ValueError("give `competing`: the codes for an event, such as death, that prevents this one")
        others = (*self.event, *self.no_event) if self.status else (0,)
        if {str(code).casefold() for code in self.competing} & {str(code).casefold() for code in others}:
            raise ValueError("a code under `competing` cannot also mean the event, or none")
        return self

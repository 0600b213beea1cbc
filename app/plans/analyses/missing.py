"""Analyses of what missing outcomes could change."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import Endpoint
from app.language.analyses import Need, OfSubjects, needs_of
from app.language.conditions import Condition
from app.language.imputation import ImputationModel
from app.language.reads import Read, reads_of
from app.language.section import Section, Text
from app.plans.analyses.comparing import OfEndpoints

Departures = Annotated[tuple[float, ...], Field(min_length=1, max_length=21)]


class ExtremesAnalysis(OfEndpoints):
    """Every missing outcome set for the treatment, and then against it."""

    type: Literal["best-worst-case"]
    doubtful: Condition | None = None
    """Subjects whose outcome is set in this way although it is known."""

    def needs(self) -> Iterator[Need]:
        return needs_of(None, self.doubtful)

    def follow_up_reads(self) -> list[Read]:
        return reads_of(None, self.doubtful)


class Departure(Section):
    """One departure from missing at random in each arm."""

    treatment: float
    """In the treatment arm: the multiplier of the hazard or odds, or the amount added to a continuous outcome."""
    control: float
    """In the control arm: the multiplier of the hazard or odds, or the amount added to a continuous outcome."""


class Tipping(Section):
    """Multipliers of the hazard or the odds; or amounts added, for a continuous endpoint."""

    treatment: Departures
    """The departures to try in the treatment arm. A multiplier of 1, or an amount of 0, is no departure."""
    control: Departures | None = None
    """The departures to try in the control arm. Default: as for treatment."""
    where: Condition | None = None
    """The subjects to whom the grid applies, such as those who died. Default: all whose outcome is missing."""
    label: Text | None = None
    """What the report calls them, such as `Died early`."""
    others: Departure | None = None
    """The departure of the rest, throughout the grid. Default: they are missing at random."""

    @property
    def departures(self) -> list[float]:
        others = (self.others.treatment, self.others.control) if self.others else ()
        return [*self.treatment, *(self.control or ()), *others]

    @model_validator(mode="after")
    def _names_its_subjects(self) -> Self:
        if (self.where is None) != (self.label is None):
            raise ValueError("`where` and `label` go together, so that the report can say whom the grid is about")
        if self.others and self.where is None:
            raise ValueError("`others` are those who do not meet `where`, so add that")
        return self


class _OfAnEndpoint(OfSubjects):
    type: Literal["imputation"]
    endpoint: Text
    """The entry of `endpoints` or `supporting_endpoints` whose missing outcomes are imputed."""


# Pydantic lists the fields of the last base first, and the ledger stores a digest that depends on their order.
class ImputationAnalysis(ImputationModel, _OfAnEndpoint):
    """Multiple imputation, with each completed data set analysed as the endpoint is."""

    tipping: Tipping | None = None
    """A grid of departures from missing at random, to find where the conclusion would change."""
    errors: Literal["sandwich"] | None = None
    """Test a logistic model's odds ratio by Wald's test with a sandwich error. Default: the endpoint's own test."""

    def needs(self) -> Iterator[Need]:
        yield from super().needs()
        yield from needs_of(None, self.tipping.where if self.tipping else None)

    def follow_up_reads(self) -> list[Read]:
        return reads_of(None, self.hazards.time if self.hazards else None, self.tipping.where if self.tipping else None)

    @property
    def states_a_model(self) -> bool:
        return not self.model_fields_set.isdisjoint(ImputationModel.model_fields)

    def model_for(self, endpoint: Endpoint) -> ImputationModel:
        """Return the model that this analysis states, or else the endpoint's own."""
        return endpoint.imputation if endpoint.imputation and self.seed is None else self

    def endpoints(self) -> tuple[str, ...]:
        return (self.endpoint,)

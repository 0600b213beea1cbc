"""Analyses of what missing outcomes could change."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from app.endpoints.base.fields import Endpoint
from app.language.analyses import Need, OfSubjects, needs_of
from app.language.conditions import Condition
from app.language.imputation import ImputationModel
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


class Tipping(Section):
    """Multipliers of the hazard or the odds; or amounts added, for a continuous endpoint."""

    treatment: Departures
    control: Departures | None = None
    """Default: as for treatment."""


class _OfAnEndpoint(OfSubjects):
    type: Literal["imputation"]
    endpoint: Text


# Pydantic lists the fields of the last base first, and the ledger stores a digest that depends on their order.
class ImputationAnalysis(ImputationModel, _OfAnEndpoint):
    """Multiple imputation, with each completed data set analysed as the endpoint is."""

    tipping: Tipping | None = None

    @property
    def states_a_model(self) -> bool:
        return not self.model_fields_set.isdisjoint(ImputationModel.model_fields)

    def model_for(self, endpoint: Endpoint) -> ImputationModel:
        """Return the model that this analysis states, or else the endpoint's own."""
        return endpoint.imputation if endpoint.imputation and self.seed is None else self

    def endpoints(self) -> tuple[str, ...]:
        return (self.endpoint,)

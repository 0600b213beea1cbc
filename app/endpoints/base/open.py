"""The parts of a kind of endpoint that the blinded side's code may use."""

from dataclasses import dataclass
from typing import Any, get_args

from app.endpoints.base.design import EndpointDesign
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.reading import OutcomeReader, OwnTables
from app.endpoints.base.simulation import OutcomeSimulator, OwnSimulator
from app.endpoints.base.summary import Summariser
from app.language.analyses import OfOwnTables


@dataclass(frozen=True, kw_only=True)
class OpenKind:
    fields: type[Endpoint]
    reading: type[OutcomeReader[Any]] | type[OwnTables[Any]]
    design: type[EndpointDesign[Any]]
    summary: type[Summariser[Any]]
    simulation: type[OutcomeSimulator[Any, Any]] | type[OwnSimulator[Any, Any]]
    analyses: tuple[type[OfOwnTables], ...] = ()

    @property
    def name(self) -> str:
        """The kind's `type` in a plan."""
        return str(get_args(self.fields.model_fields["type"].annotation)[0])

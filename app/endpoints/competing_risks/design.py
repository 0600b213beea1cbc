"""The design of a trial that compares two cumulative incidences."""

from math import exp

from pydantic import Field

from app.endpoints.base.design import EndpointDesign
from app.endpoints.competing_risks.fields import CompetingRisksEndpoint, ExpectedSubdistribution
from app.language.section import Section
from app.stats.sizing.signal import Signal, hazards_signal


class CompetingRisksScenario(Section):
    subdistribution_hazard_ratio: float | None = Field(default=None, ge=0.001, le=1000)
    """The true one, for competing risks."""


class CompetingRisksDesign(EndpointDesign[CompetingRisksEndpoint]):
    scenario_fields = CompetingRisksScenario
    expected_fields = ExpectedSubdistribution

    def signal(self, allocation_ratio: float) -> Signal | None:
        """Apply Schoenfeld's formula to the events of interest, after Latouche, Porcher and Chevret (2004)."""
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return hazards_signal(
            hazard_ratio=endpoint.expected.subdistribution_hazard_ratio,
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def precision_at_margin(self) -> float:
        return exp(self._null)

    def null_effect(self) -> ExpectedSubdistribution:
        return ExpectedSubdistribution(subdistribution_hazard_ratio=exp(self._null))

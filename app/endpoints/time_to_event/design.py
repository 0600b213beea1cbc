"""The design of a trial that compares two hazards."""

from math import exp

from pydantic import Field

from app.endpoints.base.design import EndpointDesign
from app.endpoints.time_to_event.fields import ExpectedHazardRatio, TimeToEventEndpoint
from app.language.section import Section
from app.stats.sizing.signal import Signal, hazards_signal


class TimeToEventScenario(Section):
    hazard_ratio: float | None = Field(default=None, ge=0.001, le=1000)
    """The true hazard on treatment, over that on control."""


class TimeToEventDesign(EndpointDesign[TimeToEventEndpoint]):
    scenario_fields = TimeToEventScenario
    expected_fields = ExpectedHazardRatio

    def signal(self, allocation_ratio: float) -> Signal | None:
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return hazards_signal(
            hazard_ratio=endpoint.expected.hazard_ratio,
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def precision_at_margin(self) -> float:
        return exp(self._null)

    def null_effect(self) -> ExpectedHazardRatio:
        return ExpectedHazardRatio(hazard_ratio=exp(self._null))

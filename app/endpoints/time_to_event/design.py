"""The design of a trial that compares two hazards."""

from app.endpoints.base.design import EndpointDesign
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.stats.sizing.signal import Signal, hazards_signal


class TimeToEventDesign(EndpointDesign[TimeToEventEndpoint]):
    def signal(self, allocation_ratio: float) -> Signal | None:
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return hazards_signal(
            hazard_ratio=endpoint.expected.hazard_ratio,
            better=endpoint.better,
            margin=endpoint.margin or 0.0,
            allocation_ratio=allocation_ratio,
        )

"""The design of a diagnostic trial's endpoint."""

from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.base.design import EndpointDesign


class AccuracyDesign(EndpointDesign[AccuracyEndpoint]):
    def signal(self, allocation_ratio: float) -> None:
        """A plan states goals for the device, and no effect that it expects."""

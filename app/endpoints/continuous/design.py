"""The design of a trial that compares two means."""

from app.document.numbers import plain, significant
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.stats.estimable import NotEstimable
from app.stats.sizing.signal import Signal, means_signal


class ContinuousDesign(EndpointDesign[ContinuousEndpoint]):
    nuisance = Nuisance(name="standard deviation", write=significant, on_an_axis=plain)

    def signal(self, allocation_ratio: float) -> Signal | None:
        return self._signal(self.endpoint.expected.sd, allocation_ratio) if self.endpoint.expected else None

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        return self._signal(pooled, allocation_ratio) if pooled > 0 else NotEstimable("the outcomes do not vary")

    def _signal(self, sd: float, allocation_ratio: float) -> Signal:
        endpoint = self.endpoint
        return means_signal(
            difference=endpoint.expected.difference if endpoint.expected else 0.0,
            sd=sd,
            better=endpoint.better,
            margin=endpoint.margin or 0.0,
            allocation_ratio=allocation_ratio,
        )

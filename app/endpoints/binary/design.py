"""The design of a trial that compares two rates."""

from app.document.numbers import percent, stated_percent
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.binary.fields import BinaryEndpoint
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import blinded_rates_signal
from app.stats.sizing.signal import Signal, rates_signal


class BinaryDesign(EndpointDesign[BinaryEndpoint]):
    nuisance = Nuisance(name="rate", write=percent, on_an_axis=stated_percent)

    def signal(self, allocation_ratio: float) -> Signal | None:
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return rates_signal(
            treatment_rate=endpoint.expected.treatment,
            control_rate=endpoint.expected.control,
            better=endpoint.better,
            measure=endpoint.measure,
            test=endpoint.rate_test,
            margin=endpoint.margin or 0.0,
            allocation_ratio=allocation_ratio,
        )

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        return blinded_rates_signal(
            pooled_rate=pooled,
            better=self.endpoint.better,
            effect=self._expected_effect(),
            measure=self.endpoint.measure,
            test=self.endpoint.rate_test,
            margin=self.endpoint.margin or 0.0,
            allocation_ratio=allocation_ratio,
        )

    def pooled_values_near(self, pooled: float) -> Interval:
        reach = min(0.12, 0.9 * pooled, 0.9 * (1 - pooled))
        return Interval(pooled - reach, pooled + reach)

    def _expected_effect(self) -> float | None:
        if self.endpoint.expected is None:
            return None
        treatment, control = self.endpoint.expected.treatment, self.endpoint.expected.control
        odds_ratio = treatment * (1 - control) / (control * (1 - treatment))
        effects = {"difference": treatment - control, "ratio": treatment / control, "odds-ratio": odds_ratio}
        return effects[self.endpoint.measure]

"""The design of a trial that compares two rates of events."""

from math import exp

from pydantic import Field

from app.document.numbers import plain, significant
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.counts.fields import ExpectedCounts, RateEndpoint
from app.language.section import Section
from app.stats.counts.columns import NO_EVENTS
from app.stats.estimable import NotEstimable
from app.stats.sizing.counts import blinded_counts_signal, counts_signal
from app.stats.sizing.signal import Signal


class CountsScenario(Section):
    rate_ratio: float | None = Field(default=None, ge=0.001, le=1000)
    """The true rate of events on treatment, over that on control."""
    control_rate: float | None = Field(default=None, ge=1e-9, le=1e9)
    """The true rate of events on control. Default: the expected one."""
    dispersion: float | None = Field(default=None, ge=0, le=1000)
    """The true dispersion. Default: the expected one."""
    follow_up: float | None = Field(default=None, ge=1e-9, le=1e9)
    """The true mean time at risk. Default: the expected one."""


class CountsDesign(EndpointDesign[RateEndpoint]):
    nuisance = Nuisance(name="rate of events", write=significant, on_an_axis=plain, raises_size=False)
    scenario_fields = CountsScenario
    expected_fields = ExpectedCounts
    defaults_from_expected = frozenset({"control_rate", "dispersion", "follow_up"})

    @property
    def nuisance_unit(self) -> str:
        return f" per {self.endpoint.subject_time}"

    def signal(self, allocation_ratio: float) -> Signal | None:
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return counts_signal(
            **dict(endpoint.expected),
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        """Move the rates to the pooled one. The dispersion and the time at risk stay as the plan expects them."""
        endpoint = self.endpoint
        if endpoint.expected is None:
            return NotEstimable("the endpoint does not state its `expected` dispersion and follow-up")
        if pooled <= 0:
            return NO_EVENTS
        return blinded_counts_signal(
            pooled_rate=pooled,
            dispersion=endpoint.expected.dispersion,
            rate_ratio=endpoint.expected.rate_ratio,
            follow_up=endpoint.expected.follow_up,
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def expected_pooled(self, treated_share: float) -> float | None:
        expected = self.endpoint.expected
        return expected.control_rate * (treated_share * expected.rate_ratio + 1 - treated_share) if expected else None

    def precision_at_margin(self) -> float:
        return exp(self._null)

    def null_effect(self) -> ExpectedCounts | None:
        expected = self.endpoint.expected
        return expected.model_copy(update={"rate_ratio": exp(self._null)}) if expected else None

    def effect_in_words(self) -> str:
        each = self.endpoint.expected
        return (
            f"rate ratio {each.rate_ratio:g}, control rate {each.control_rate:g}, dispersion {each.dispersion:g}"
            if each
            else ""
        )

"""The design of a trial whose estimate is supplied: an effect, and its standard error at a stated size."""

from math import log, sqrt

from pydantic import Field

from app.endpoints.base.design import EndpointDesign
from app.endpoints.supplied.fields import ExpectedEffect, SuppliedEndpoint
from app.language.section import Section
from app.stats.comparison import benefit_sign, natural_scale
from app.stats.sizing.signal import Signal


class SuppliedScenario(Section):
    effect: float | None = Field(default=None, ge=-1e12, le=1e12)
    """The true difference, or ratio, behind a supplied estimate."""
    standard_error: float | None = Field(default=None, ge=1e-12, le=1e12)
    """Its true standard error, with the endpoint's `expected.subjects`. Default: the expected one."""


class SuppliedDesign(EndpointDesign[SuppliedEndpoint]):
    scenario_fields = SuppliedScenario
    expected_fields = ExpectedEffect
    defaults_from_expected = frozenset({"standard_error"})
    measure_names = {"supplied-difference": "supplied difference", "supplied-ratio": "supplied ratio"}

    def signal(self, allocation_ratio: float) -> Signal:
        """Return the expected effect against its noise. The stated standard error allows for the allocation."""
        expected, is_ratio = self.endpoint.expected, self.endpoint.scale == "ratio"
        effect = log(expected.effect) if is_ratio else expected.effect
        sd = expected.standard_error * sqrt(expected.subjects)
        return Signal(gap=benefit_sign(self.endpoint.better) * (effect - self._null), sd=sd, null_sd=sd)

    def scenario_fault(self, scenario: Section) -> str | None:
        is_log = self.endpoint.scale == "ratio" and dict(self.effect_in(scenario))["effect"] <= 0
        return "`effect` is the ratio itself, and not its logarithm, so it must be above 0." if is_log else None

    def null_effect(self) -> ExpectedEffect:
        null = natural_scale(self._null, self.endpoint.effect_measure)
        return self.endpoint.expected.model_copy(update={"effect": null})

    def effect_in_words(self) -> str:
        expected = self.endpoint.expected
        error = "standard error of its log" if self.endpoint.scale == "ratio" else "standard error"
        return (
            f"{self.endpoint.scale} {expected.effect:zg}, {error} {expected.standard_error:g} "
            f"with {expected.subjects:,} subjects"
        )

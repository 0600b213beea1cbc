"""The design of a trial that compares two means."""

from pydantic import Field

from app.document.numbers import plain, significant
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.continuous.fields import ContinuousEndpoint, ExpectedDifference
from app.language.section import Section
from app.stats.estimable import NotEstimable
from app.stats.operating.samples import SD_GRID, MeanSamples
from app.stats.sizing.signal import Signal, means_signal


class ContinuousScenario(Section):
    difference: float | None = Field(default=None, ge=-1e12, le=1e12)
    """The true difference in means, treatment minus control."""
    sd: float | None = Field(default=None, ge=1e-12, le=1e12)
    """The true standard deviation. Default: the expected one."""


class ContinuousDesign(EndpointDesign[ContinuousEndpoint]):
    nuisance = Nuisance(name="standard deviation", write=significant, on_an_axis=plain, abbreviation="SD")
    scenario_fields = ContinuousScenario
    expected_fields = ExpectedDifference
    defaults_from_expected = frozenset({"sd"})
    measure_names = {"mean-difference": "difference in means"}
    # Above this many subjects, the normal approximation overstates the t test's power by under half a point.
    simulated_up_to = 200
    simulation_note = f"Outcomes are normal, and the pooled SD is rounded to {100 * SD_GRID:g}% of itself."
    nearly_normal = "repeated t tests"

    def signal(self, allocation_ratio: float) -> Signal | None:
        return self._signal(self.endpoint.expected.sd, allocation_ratio) if self.endpoint.expected else None

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        return self._signal(pooled, allocation_ratio) if pooled > 0 else NotEstimable("the outcomes do not vary")

    def expected_pooled(self, treated_share: float) -> float | None:
        return self.endpoint.expected.sd if self.endpoint.expected else None

    def null_effect(self) -> ExpectedDifference | None:
        expected = self.endpoint.expected
        return ExpectedDifference(difference=self._null, sd=expected.sd) if expected else None

    def effect_in_words(self) -> str:
        expected = self.endpoint.expected
        return f"difference {expected.difference:zg}, SD {expected.sd:g}" if expected else ""

    def samples(self, runs: int) -> MeanSamples | None:
        expected, better, margin = self.endpoint.expected, self.endpoint.better, self.endpoint.tested_margin
        if expected is None:
            return None
        return MeanSamples(
            difference=expected.difference,
            sd=expected.sd,
            better=better,
            margin=margin,
            runs=runs,
            variance=self.endpoint.variance,
        )

    def _signal(self, sd: float, allocation_ratio: float) -> Signal:
        endpoint = self.endpoint
        return means_signal(
            difference=endpoint.expected.difference if endpoint.expected else 0.0,
            sd=sd,
            better=endpoint.better,
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

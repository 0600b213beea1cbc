"""The design of a trial that compares two shares free of the event, with everyone followed to the horizon."""

from app.document.numbers import percent, stated_percent
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.fixed_time_survival.fields import ExpectedSurvival, FixedTimeSurvivalEndpoint
from app.language.section import Probability, Section
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import blinded_rates_signal
from app.stats.sizing.signal import Signal, rates_signal


class FixedTimeSurvivalScenario(Section):
    treatment_free: Probability | None = None
    """The true share on treatment who are free of the event at the horizon."""
    control_free: Probability | None = None
    """The true share on control."""


class FixedTimeSurvivalDesign(EndpointDesign[FixedTimeSurvivalEndpoint]):
    nuisance = Nuisance(name="share free of the event", write=percent, on_an_axis=stated_percent, is_share=True)
    scenario_fields = FixedTimeSurvivalScenario
    expected_fields = ExpectedSurvival
    measure_names = {"survival-difference": "difference in the share free of the event"}

    def signal(self, allocation_ratio: float) -> Signal | None:
        endpoint = self.endpoint
        if endpoint.expected is None:
            return None
        return rates_signal(
            treatment_rate=endpoint.expected.treatment_free,
            control_rate=endpoint.expected.control_free,
            better=endpoint.better,
            test="wald",
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        endpoint = self.endpoint
        return blinded_rates_signal(
            pooled_rate=pooled,
            better=endpoint.better,
            effect=expected_difference(endpoint),
            test="wald",
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def expected_pooled(self, treated_share: float) -> float | None:
        expected = self.endpoint.expected
        return expected.control_free + treated_share * expected_difference(self.endpoint) if expected else None

    def tabulated_pooled_values(self, treated_share: float) -> dict[str, float]:
        centre = self.expected_pooled(treated_share)
        shares = [] if centre is None else [round(centre + step, 4) for step in (-0.1, -0.05, 0, 0.05, 0.1)]
        return {f"{100 * share:.4g}%": share for share in shares if 0 < share < 1}

    def null_effect(self) -> ExpectedSurvival | None:
        expected = self.endpoint.expected
        if expected is None or not 0 < (share := round(expected.control_free + self._null, 14)) < 1:
            return None
        return ExpectedSurvival(treatment_free=share, control_free=expected.control_free)

    def precision_at_margin(self) -> float | None:
        if (shares := self.null_effect()) is None:
            return None
        return shares.control_free * (1 - shares.control_free) / (shares.treatment_free * (1 - shares.treatment_free))

    def effect_in_words(self) -> str:
        each = self.endpoint.expected
        return f"{100 * each.treatment_free:.4g}% against {100 * each.control_free:.4g}% free of it" if each else ""


def expected_difference(endpoint: FixedTimeSurvivalEndpoint) -> float:
    return endpoint.expected.treatment_free - endpoint.expected.control_free if endpoint.expected else 0.0

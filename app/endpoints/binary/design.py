"""The design of a trial that compares two rates."""

from math import exp

from scipy.special import expit, logit

from app.document.numbers import percent, stated_percent
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.binary.fields import BinaryEndpoint, ExpectedRates
from app.language.section import Probability, Section
from app.stats.estimable import NotEstimable
from app.stats.operating.samples import RateSamples
from app.stats.operating.tables import RateTestOverTables
from app.stats.sizing.blinded import blinded_rates_signal
from app.stats.sizing.signal import Signal, rates_signal

_RATE_STEPS = (-0.1, -0.05, -0.02, -0.01, 0.0, 0.01, 0.02, 0.05, 0.1)


class BinaryScenario(Section):
    treatment: Probability | None = None
    """The true rate on treatment, for a binary endpoint."""
    control: Probability | None = None
    """The true rate on control."""


class BinaryDesign(EndpointDesign[BinaryEndpoint]):
    nuisance = Nuisance(name="rate", write=percent, on_an_axis=stated_percent, is_share=True)
    scenario_fields = BinaryScenario
    expected_fields = ExpectedRates
    measure_names = {"difference": "difference in rates", "ratio": "relative risk"}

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
            margin=endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        return blinded_rates_signal(
            pooled_rate=pooled,
            better=self.endpoint.better,
            effect=self._expected_effect(),
            measure=self.endpoint.measure,
            test=self.endpoint.rate_test,
            margin=self.endpoint.tested_margin,
            allocation_ratio=allocation_ratio,
        )

    def expected_pooled(self, treated_share: float) -> float | None:
        rates = self.endpoint.expected
        return treated_share * rates.treatment + (1 - treated_share) * rates.control if rates else None

    def tabulated_pooled_values(self, treated_share: float) -> dict[str, float]:
        centre = self.expected_pooled(treated_share)
        rates = [] if centre is None else [round(centre + step, 4) for step in _RATE_STEPS]
        return {f"{100 * rate:.4g}%": rate for rate in rates if 0 < rate < 1}

    def null_effect(self) -> ExpectedRates | None:
        if self.endpoint.expected is None:
            return None
        null, control = self._null, self.endpoint.expected.control
        rates = {"difference": control + null, "ratio": control * exp(null), "odds-ratio": expit(logit(control) + null)}
        rate = round(float(rates[self.endpoint.measure]), 14)
        return ExpectedRates(treatment=rate, control=control) if 0 < rate < 1 else None

    def precision_at_margin(self) -> float | None:
        if (rates := self.null_effect()) is None:
            return None
        treated, control = rates.treatment, rates.control
        if self.endpoint.measure == "ratio":
            return treated * (1 - control) / (control * (1 - treated))
        spreads = treated * (1 - treated) / (control * (1 - control))
        return spreads if self.endpoint.measure == "odds-ratio" else 1 / spreads

    def effect_in_words(self) -> str:
        return " against ".join(f"{100 * rate:.4g}%" for rate in self.events_per_subject() or ())

    def events_per_subject(self) -> tuple[float, float] | None:
        rates = self.endpoint.expected
        return (rates.treatment, rates.control) if rates else None

    def other_tests(self) -> dict[str, BinaryEndpoint]:
        return {test: self.endpoint.model_copy(update={"test": test}) for test in ("wald", "score")}

    def test_over_tables(self) -> RateTestOverTables:
        endpoint = self.endpoint
        return RateTestOverTables(
            better=endpoint.better, measure=endpoint.measure, test=endpoint.test_in_use, margin=endpoint.tested_margin
        )

    def samples(self, runs: int) -> RateSamples | None:
        rates = self.events_per_subject()
        return RateSamples(self.test_over_tables(), rates, runs) if rates else None

    def _expected_effect(self) -> float | None:
        if self.endpoint.expected is None:
            return None
        treatment, control = self.endpoint.expected.treatment, self.endpoint.expected.control
        odds_ratio = treatment * (1 - control) / (control * (1 - treatment))
        effects = {"difference": treatment - control, "ratio": treatment / control, "odds-ratio": odds_ratio}
        return effects[self.endpoint.measure]

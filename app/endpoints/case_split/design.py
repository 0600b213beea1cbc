"""The design of a trial that counts cases."""

from pydantic import Field

from app.document.numbers import stated_percent
from app.endpoints.base.design import EndpointDesign
from app.endpoints.case_split.fields import CaseSplitEndpoint, ExpectedEfficacy
from app.language.section import Section
from app.stats.exact.split_bounds import SplitModel
from app.stats.sizing.case_split import split_signal
from app.stats.sizing.signal import Signal


class CaseSplitScenario(Section):
    efficacy: float | None = Field(default=None, ge=-1000, lt=1)
    """The true efficacy, for a split of cases: 0.6 for 60%."""


class CaseSplitDesign(EndpointDesign[CaseSplitEndpoint]):
    scenario_fields = CaseSplitScenario
    expected_fields = ExpectedEfficacy
    measure_names = {"efficacy": "vaccine efficacy"}

    def signal(self, allocation_ratio: float) -> Signal | None:
        expected = self.endpoint.expected
        return split_signal(model=self.split_model(allocation_ratio), efficacy=expected.efficacy) if expected else None

    def null_effect(self) -> ExpectedEfficacy:
        return ExpectedEfficacy(efficacy=self.endpoint.null_efficacy)

    def effect_in_words(self) -> str:
        expected = self.endpoint.expected
        return f"efficacy {stated_percent(expected.efficacy)}".replace("-", "−") if expected else ""

    def precision_at_margin(self) -> float:
        return 1 - self.endpoint.null_efficacy

    def split_model(self, allocation_ratio: float) -> SplitModel:
        return SplitModel(allocation_ratio, self.endpoint.null_efficacy)

    def treated_share(self, allocation_ratio: float) -> float | None:
        expected = self.endpoint.expected
        return self.split_model(allocation_ratio).share(expected.efficacy) if expected else None

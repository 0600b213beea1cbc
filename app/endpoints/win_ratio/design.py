"""The design of a trial that compares two arms by the win ratio."""

from math import exp

from pydantic import Field

from app.document.numbers import percent, stated_percent
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.win_ratio.fields.endpoint import ExpectedWins, WinRatioEndpoint
from app.language.section import Section
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable
from app.stats.sizing.signal import Signal
from app.stats.sizing.wins import wins_signal

_NEARBY = (-0.1, -0.05, 0.0, 0.05, 0.1, 0.2)


class WinRatioScenario(Section):
    win_ratio: float | None = Field(default=None, ge=0.001, le=1000)
    """The true win ratio."""
    tied_pairs: float | None = Field(default=None, ge=0, le=0.999)
    """The true share of pairs that no level decides. Default: the expected one."""


class WinRatioDesign(EndpointDesign[WinRatioEndpoint]):
    nuisance = Nuisance(name="share of tied pairs", write=percent, on_an_axis=stated_percent)
    scenario_fields = WinRatioScenario
    expected_fields = ExpectedWins
    defaults_from_expected = frozenset({"tied_pairs"})
    assumed_missing = "no tie comes of censoring or a missing value; where many do, the power is higher than is shown"

    def signal(self, allocation_ratio: float) -> Signal | None:
        expected = self.endpoint.expected
        return self._signal(expected.win_ratio, expected.tied_pairs, allocation_ratio) if expected else None

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        if not 0 <= pooled < 1:
            return NotEstimable("no pair is decided")
        expected = self.endpoint.expected
        return self._signal(expected.win_ratio if expected else 1.0, pooled, allocation_ratio)

    def pooled_values_near(self, pooled: float) -> Interval:
        return Interval(max(0.0, pooled - 0.15), min(pooled + 0.15, (1 + pooled) / 2))

    def expected_pooled(self, treated_share: float) -> float | None:
        return self.endpoint.expected.tied_pairs if self.endpoint.expected else None

    def tabulated_pooled_values(self, treated_share: float) -> dict[str, float]:
        centre = self.expected_pooled(treated_share)
        shares = [] if centre is None else [round(centre + shift, 9) for shift in _NEARBY]
        return {stated_percent(share): share for share in shares if 0 <= share < 1}

    def null_effect(self) -> ExpectedWins | None:
        expected = self.endpoint.expected
        return expected.model_copy(update={"win_ratio": exp(self._null)}) if expected else None

    def effect_in_words(self) -> str:
        each = self.endpoint.expected
        return f"win ratio {each.win_ratio:g}, with {stated_percent(each.tied_pairs)} of pairs tied" if each else ""

    def _signal(self, win_ratio: float, ties: float, allocation_ratio: float) -> Signal:
        margin = self.endpoint.tested_margin
        return wins_signal(win_ratio=win_ratio, ties=ties, margin=margin, allocation_ratio=allocation_ratio)

"""The design of a trial on an ordered scale. Whatever the measure, its effect is stated as a common odds ratio."""

from dataclasses import replace
from math import exp, log, sqrt

import numpy as np

from app.document.numbers import fixed, plain, significant
from app.endpoints.base.design import EndpointDesign, Nuisance
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.endpoints.ordinal.fields.parts import ExpectedGrades, OddsRatio, Shares
from app.language.section import Section
from app.stats.columns import Floats
from app.stats.comparison import Interval, benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.ordinal.columns import ONE_GRADE
from app.stats.roots import increasing_root
from app.stats.sizing.ordinal import (
    as_shares,
    chance_signal,
    excess_chance,
    odds_signal,
    shifted_shares,
    spread_over_grades,
)
from app.stats.sizing.signal import Signal, arm_shares, means_signal

_SPREAD = Nuisance(
    name="spread over the grades",
    write=lambda value: fixed(value, 3),
    on_an_axis=plain,
    abbreviation="spread",
)
_UTILITY_SD = Nuisance(name="standard deviation of utility", write=significant, on_an_axis=plain, abbreviation="SD")
_SPREAD_STEPS = (-0.2, -0.1, -0.05, -0.02, 0.0, 0.02, 0.05)
_WIDEST_LOG_RATIO = log(999)


class OrdinalScenario(Section):
    odds_ratio: OddsRatio | None = None
    """The true common odds ratio of a higher grade, treatment over control."""
    control_shares: Shares | None = None
    """The true share of control subjects in each grade. Default: the expected ones."""


class OrdinalDesign(EndpointDesign[OrdinalEndpoint]):
    scenario_fields = OrdinalScenario
    expected_fields = ExpectedGrades
    defaults_from_expected = frozenset({"control_shares"})
    measure_names = {
        "excess-chance": "chance of doing better, less one half",
        "utility-difference": "difference in mean utility",
    }
    nearly_normal = "grades"

    @property
    def nuisance(self) -> Nuisance:  # type: ignore[override]
        if self.endpoint.measure == "utility":
            return _UTILITY_SD
        return replace(_SPREAD, raises_size=self.endpoint.measure == "chance-better" and self._null != 0)

    def signal(self, allocation_ratio: float) -> Signal | None:
        pooled = self.expected_pooled(arm_shares(allocation_ratio)[0])
        return None if pooled is None else self._signal(pooled, self._effect(), allocation_ratio)

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        if pooled <= 0:
            return NotEstimable("the utilities do not vary") if self.endpoint.measure == "utility" else ONE_GRADE
        return self._signal(pooled, self.effect_at(pooled, arm_shares(allocation_ratio)[0]), allocation_ratio)

    def effect_at(self, pooled: float, treated_share: float) -> float:
        """Return the effect to detect, on the measure's working scale, once the pooled value is known.

        Ties pull the chance of doing better towards a half, so at a given odds ratio its excess goes with the spread.
        Beside a margin, which is itself a chance, it stays as planned.
        """
        planned = self.expected_pooled(treated_share)
        follows_spread = self.endpoint.measure == "chance-better" and self._null == 0
        return self._effect() * (pooled / planned if planned and follows_spread else 1)

    def pooled_values_near(self, pooled: float) -> Interval:
        if self.endpoint.measure == "utility":
            return super().pooled_values_near(pooled)
        return Interval(0.8 * pooled, min(1.2 * pooled, max(self._widest_spread, pooled)))

    def expected_pooled(self, treated_share: float) -> float | None:
        if (expected := self.endpoint.expected) is None:
            return None
        treatment, control = _arms(expected)
        shares = treated_share * treatment + (1 - treated_share) * control
        if self.endpoint.measure != "utility":
            return spread_over_grades(shares)
        return sqrt(shares @ (self._utilities - shares @ self._utilities) ** 2)

    def tabulated_pooled_values(self, treated_share: float) -> dict[str, float]:
        centre = self.expected_pooled(treated_share)
        if centre is None or self.endpoint.measure == "utility":
            return super().tabulated_pooled_values(treated_share)
        spreads = (centre + step for step in _SPREAD_STEPS)
        return {f"{each:.3f}": each for each in spreads if 0 < each <= self._widest_spread + 1e-12}

    def scenario_fault(self, scenario: Section) -> str | None:
        effect = self.effect_in(scenario)
        assert isinstance(effect, ExpectedGrades)
        fault = self.endpoint.shares_fault(effect.control_shares)
        return fault and f"{fault}."

    def null_effect(self) -> ExpectedGrades | None:
        """Find the odds ratio that puts the endpoint's own measure on its null, or None if none does."""
        if (expected := self.endpoint.expected) is None:
            return None
        if self.endpoint.measure == "odds-ratio" or self._null == 0:
            return expected.model_copy(update={"odds_ratio": exp(self._null)})

        def at(log_ratio: float) -> ExpectedGrades:
            return expected.model_copy(update={"odds_ratio": exp(benefit_sign(self.endpoint.better_grade) * log_ratio)})

        def excess(log_ratio: float) -> float:
            return self.assuming(at(log_ratio))._effect() - self._null

        limit = _WIDEST_LOG_RATIO
        root = increasing_root(excess, guess=0, step=0.5, low=-limit, high=limit, tolerance=1e-14)
        return at(root) if abs(root) < limit else None

    def effect_in_words(self) -> str:
        return f"common odds ratio {self.endpoint.expected.odds_ratio:.4g}" if self.endpoint.expected else ""

    @property
    def _utilities(self) -> Floats:
        return np.asarray(self.endpoint.utilities, dtype=float)

    @property
    def _widest_spread(self) -> float:
        return spread_over_grades(np.ones(len(self.endpoint.levels)))

    def _effect(self) -> float:
        """Return the expected effect on the measure's working scale, or no difference if the plan states none."""
        if (expected := self.endpoint.expected) is None:
            return 0.0
        if self.endpoint.measure == "odds-ratio":
            return log(expected.odds_ratio)
        treatment, control = _arms(expected)
        if self.endpoint.measure == "utility":
            return float((treatment - control) @ self._utilities)
        return excess_chance(treatment=treatment, control=control, better=self.endpoint.better_grade)

    def _signal(self, pooled: float, effect: float, ratio: float) -> Signal:
        better, margin = self.endpoint.better, self.endpoint.tested_margin
        if self.endpoint.measure == "utility":
            return means_signal(difference=effect, sd=pooled, better=better, margin=margin, allocation_ratio=ratio)
        if self.endpoint.measure == "chance-better":
            return chance_signal(excess=effect, spread=pooled, margin=margin, allocation_ratio=ratio)
        return odds_signal(odds_ratio=exp(effect), spread=pooled, better=better, margin=margin, allocation_ratio=ratio)


def _arms(expected: ExpectedGrades) -> tuple[Floats, Floats]:
    """Return each grade's share on treatment, and on control."""
    return shifted_shares(expected.control_shares, expected.odds_ratio), as_shares(expected.control_shares)

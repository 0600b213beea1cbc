"""The interim effects that lead a promising-zone rule to the size that it proposed."""

from dataclasses import dataclass, replace
from math import inf, log

import numpy as np

from app.analysis.boundaries import BoundariesResult
from app.analysis.disclosure.results import EffectDisclosure, Window, coarse_step
from app.analysis.promising import PromisingResult
from app.analysis.results import Results
from app.plans import designs
from app.plans.plan import Plan
from app.plans.resizing import adapted
from app.plans.rules import BoundariesRule, PromisingZoneRule
from app.stats.comparison import RATIO_MEASURES, Comparison, Interval, benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.sequential.promising import PromisingRule, size_for_target
from app.stats.sequential.scales import effect_at
from app.stats.statistic import Statistic

_CLEAR_OF_THE_NULL = 0.1


def effect_disclosure(plan: Plan, results: Results, name: str) -> EffectDisclosure:
    rule = plan.rules_of(PromisingZoneRule)[name]
    compared, look = plan.rules_of(BoundariesRule)[rule.boundaries], results.closed.boundaries[rule.boundaries]
    assert isinstance(look, BoundariesResult) and isinstance(look.promising_zone, PromisingResult)
    final, current = look.looks[-1].bounds.efficacy, adapted(plan, results.open.adaptations)
    assert final is not None
    applied = designs.promising_rule(rule, interim=look.information, planned=look.maximum, critical_z=final.z)
    contrast = results.closed.endpoints[compared.endpoint].contrasts[plan.treatment_of(compared).name]
    sponsor = _Sponsor(look, _anchored(contrast.comparison), (current.reviews[-1].size, current.enrolment.target))
    actual = sponsor.learns(applied)
    coarser = sponsor.learns(replace(applied, step=coarse_step(applied.max_n - applied.planned_n)))
    helps = coarser.step > actual.step and coarser.window.z_width > 1.5 * actual.window.z_width
    return replace(actual, coarser=coarser) if helps else actual


@dataclass(frozen=True)
class _Sponsor:
    look: BoundariesResult
    statistic: Statistic
    scaled: tuple[int, int]
    """The final size and the number to enrol. The sponsor sees these, raised in proportion and rounded up."""

    def learns(self, rule: PromisingRule) -> EffectDisclosure:
        size = size_for_target(rule, z=self.look.z)
        z = self._leading_to(rule, size)
        powers = Interval(*(rule.conditional_power(end, rule.planned_n) for end in z))
        window = Window(z=z, conditional_power=powers, effect=self._effects(z))
        return EffectDisclosure(size=size, step=rule.step, window=window)

    def _leading_to(self, rule: PromisingRule, size: int) -> Interval:
        """The size never rises with z, so the set is one interval. The rule applies only where no bound is crossed."""
        steps, sizes = rule.steps()
        seen = np.ceil(np.outer(self.scaled, [size, *sizes]) / rule.planned_n)
        alike = np.flatnonzero((seen[:, 1:] == seen[:, :1]).all(axis=0))
        edges, bounds = [-inf, *steps.tolist(), inf], self.look.current.bounds
        lows = [rule.z_at(rule.promising_zone[0]), *(bound.z for bound in (bounds.futility, bounds.harm) if bound)]
        # A bound that does not count yet is crossed by nothing, so the rule applies beyond it too.
        efficacy = bounds.efficacy.z if bounds.efficacy and self.look.is_funded else inf
        highs = [rule.z_at(rule.promising_zone[1]), efficacy]
        return Interval(max(edges[alike[0]], *lows), min(edges[alike[-1] + 1], *highs))

    def _effects(self, z: Interval) -> Interval | NotEstimable:
        first, second = (effect_at(end, self.statistic) for end in z)
        if isinstance(first, NotEstimable):
            return first
        return second if isinstance(second, NotEstimable) else Interval(*sorted((first, second)))


def _anchored(comparison: Comparison) -> Statistic:
    """With the standard error that takes today's z to the estimate in the report.

    A score test's own would miss a reported ratio by more than the width of a narrow window.
    """
    statistic, value = comparison.statistic, comparison.estimate.value
    assert isinstance(statistic, Statistic)
    if isinstance(value, NotEstimable) or statistic.measure not in RATIO_MEASURES or value <= 0:
        return statistic
    gap = benefit_sign(statistic.better) * (log(value) - statistic.null)
    is_usable = abs(statistic.z) > _CLEAR_OF_THE_NULL and gap / statistic.z > 0
    return replace(statistic, standard_error=gap / statistic.z) if is_usable else statistic

"""The interim effects that lead a promising-zone rule to the size that it proposed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from app.document.numbers import because, chance, z_value
from app.endpoints.base.fields import Endpoint
from app.endpoints.open import scale_of
from app.rules.base.outline import PlanOutline
from app.rules.base.report.disclosure import SET_IN_ADVANCE, WORKS_BACK, ResultWindow, coarse_step, range_text
from app.rules.base.report.sections import ReportContext
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored, PromisingResult
from app.rules.promising_zone.design import promising_rule
from app.rules.promising_zone.fields import PromisingZoneRule
from app.stats.comparison import LOGGED_MEASURES, Comparison, Interval, benefit_sign, working_scale
from app.stats.estimable import NotEstimable
from app.stats.sequential.promising import PromisingRule, size_for_target
from app.stats.sequential.scales import effect_at
from app.stats.statistic import Statistic


@dataclass(frozen=True, kw_only=True)
class EffectDisclosure:
    """What the sponsor could work out about the effect from a proposed size.

    `size` and `step` are in the unit of the boundaries rule's information.
    """

    size: int
    step: int
    window: ResultWindow
    coarser: "EffectDisclosure | None" = None
    """The same data under a coarser step, where that tells less."""


_CLEAR_OF_THE_NULL = 0.1


def effect_disclosure(context: ReportContext, rule: PromisingZoneRule, stored: BoundariesStored) -> EffectDisclosure:
    """Work out what a promising zone's proposal tells the sponsor of the effect.

    The sponsor is taken to know the information reached.
    """
    plan = context.plan
    compared, look = plan.rules_of(BoundariesRule)[rule.boundaries], stored.boundaries[rule.boundaries]
    assert isinstance(look, BoundariesResult) and isinstance(look.promising_zone, PromisingResult)
    final = look.looks[-1].bounds.efficacy
    assert final is not None
    applied = promising_rule(rule, interim=look.information, planned=look.maximum, critical_z=final.z)
    contrast = context.compared(compared).contrasts[plan.treatment_of(compared).name]
    sponsor = _Sponsor(look, _anchored(contrast.comparison), (plan.reviews[-1].size, plan.enrolment.target))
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
        window = ResultWindow(z=z, conditional_power=powers, effect=self._effects(z))
        return EffectDisclosure(size=size, step=rule.step, window=window)

    def _leading_to(self, rule: PromisingRule, size: int) -> Interval:
        """Return the range of z that leads to what the sponsor sees of this size.

        The size never rises with z, so the set is one interval. The rule applies only where no bound is crossed.
        """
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
    """Return the comparison's statistic, with the standard error that takes today's z to the reported estimate.

    A score test's own would miss a reported ratio by more than the width of a narrow window.
    """
    statistic, value = comparison.statistic, comparison.estimate.value
    assert isinstance(statistic, Statistic)
    if isinstance(value, NotEstimable) or statistic.measure not in LOGGED_MEASURES:
        return statistic
    if isinstance(seen := working_scale(value, statistic.measure), NotEstimable):
        return statistic
    gap = benefit_sign(statistic.better) * (seen - statistic.null)
    is_usable = abs(statistic.z) > _CLEAR_OF_THE_NULL and gap / statistic.z > 0
    return replace(statistic, standard_error=gap / statistic.z) if is_usable else statistic


def disclosure_in_words(plan: PlanOutline, boundaries: str, told: EffectDisclosure) -> Iterator[str]:
    endpoint = plan.endpoints[plan.rules_of(BoundariesRule)[boundaries].endpoint]
    yield WORKS_BACK
    yield (
        f"For “{endpoint.label}”, it would learn that {_effects(endpoint, told.window)}: z is "
        f"{range_text(told.window.z, z_value)}, and conditional power at the planned size is "
        f"{range_text(told.window.conditional_power, chance)}."
    )
    if (family := plan.family_of(boundaries)) and family.initial_level(boundaries) < family.highest_level(boundaries):
        yield (
            "That supposes that it guesses how much alpha the hypothesis holds, which it is not told. It could work "
            "out such a range for each level that the family allows, and the size may rule some levels out. That "
            "would tell it whether another hypothesis has been shown."
        )
    if coarser := told.coarser:
        yield (
            f"With sizes in steps of {coarser.step:,}, the rule would have proposed {coarser.size:,} "
            f"{sequential_design(plan, boundaries).unit}, which shows only that {_effects(endpoint, coarser.window)}. "
            f"{SET_IN_ADVANCE}"
        )


def _effects(endpoint: Endpoint, window: ResultWindow) -> str:
    scale = scale_of(endpoint)
    name = f"the interim {scale.in_a_sentence.name}"
    if isinstance(window.effect, NotEstimable):
        return f"{name} is extreme ({because(window.effect)})"
    return f"{name} is {range_text(window.effect, scale.write)} {scale.unit}".rstrip()

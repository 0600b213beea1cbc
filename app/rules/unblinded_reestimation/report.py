"""An unblinded re-estimation in the closed report, and what its size would tell the sponsor."""

from collections.abc import Iterator
from math import ceil

import numpy as np
from scipy.special import ndtr

from app.document.blocks import Figure, Verdict
from app.document.columns import among
from app.document.figures.chart import Chart
from app.document.figures.colours import GREY, INK
from app.document.numbers import because, chance, stated_percent, whole, z_value
from app.ledger.adaptations import Adaptation
from app.rules.base.outline import PlanOutline
from app.rules.base.report.disclosure import SET_IN_ADVANCE, WORKS_BACK, range_text
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.base.size_change import whole_trial_in_words
from app.rules.boundaries.fields import BoundariesRule
from app.rules.unblinded_reestimation.design.designer import final_test_in_words
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.rules.unblinded_reestimation.judgement import UnblindedReestimationResult, UnblindedReestimationStored
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

_Z = np.linspace(-6, 8, 14_001)
_NARROW = 0.2


class UnblindedReestimationReport(RuleReport[UnblindedReestimationRule, UnblindedReestimationStored]):
    def sections_beside(self, name: str) -> Iterator[RuleSection]:
        for own, result in self.stored.unblinded_reestimation.items():
            rule, unit = self.rules[own], self.context.cautions.state.drawn_on[self.rules[own].boundaries].test.unit
            if rule.boundaries == name and isinstance(result, NotEstimable):
                why = f"No size is proposed, because {because(result)}."
                yield RuleSection([Verdict(tone="notice", headline="Sample size: not estimable", sentences=[why])])
            elif rule.boundaries == name and not isinstance(result, NotEstimable):
                who = self.context.analysed(self.context.plan.rules_of(BoundariesRule)[name])
                verdict = _verdict(self.context.plan, rule, result, unit)
                yield RuleSection([verdict], among(who, [_figure(rule, result, unit)]))

    def disclosure(self, proposal: Adaptation) -> Iterator[str]:
        result = self.stored.unblinded_reestimation.get(proposal.rule)
        if not isinstance(result, UnblindedReestimationResult):
            return
        rule, plan = self.rules[proposal.rule], self.context.plan
        compared, sizer = plan.rules_of(BoundariesRule)[rule.boundaries], result.sizer(rule)
        alike = np.append(_Z[(sizer.size(_Z) == result.size) & ~sizer.is_futile(_Z)], result.z)
        low, high = float(alike.min()), float(alike.max())
        z = (
            f"at least {z_value(low)}"
            if high >= _Z[-1]
            else f"at most {z_value(high)}"
            if low <= _Z[0]
            else range_text(Interval(low, high), z_value)
        )
        yield WORKS_BACK
        yield f"For “{plan.endpoints[compared.endpoint].label}”, it would learn that z is {z}."
        if high - low < _NARROW:
            yield f"That all but gives away the interim effect. Fewer sizes would tell less. {SET_IN_ADVANCE}"


def _verdict(
    plan: PlanOutline, rule: UnblindedReestimationRule, result: UnblindedReestimationResult, unit: str
) -> Verdict:
    effect = "the trend" if rule.assuming == "trend" else "the expected effect"
    target = f"{stated_percent(rule.target_power)} {rule.aim.replace('-', ' ')}"
    sentences = [
        f"Under {effect}, conditional power at the planned {result.planned:,} {unit} is "
        f"{chance(result.power_as_planned)}."
    ]
    if isinstance(result.needed, NotEstimable):
        sentences.append(f"No size would give {target}.")
    else:
        needed = f"{ceil(result.needed):,}" if result.needed < 100 * rule.maximum else "far more"
        sentences.append(
            f"For {target} it needs {needed}, and the rule allows {result.sizer(rule).smallest:,} to {rule.maximum:,}."
        )
    if result.size != result.planned:
        sentences.append(f"With {result.size:,} {unit}, conditional power would be {chance(result.power)}.")
    sentences += whole_trial_in_words(plan, planned=result.planned, chosen=result.size)
    if rule.test == "sum-of-p" and not result.sum_below:
        sentences.append("An earlier review tested efficacy, for which the sum of p-values has no room.")
    sentences.append(f"{final_test_in_words(result.sum_below)}. That holds whatever size the board chooses.")
    if result.sum_below and ndtr(-result.z) >= result.sum_below:
        sentences.append("Today's p-value is already above that sum, so this test can no longer succeed at any size.")
    elif result.sum_below:
        sentences.append("It takes the place of the projected final bound on z.")
    advice = "keeps the planned size" if result.size == result.planned else f"proposes {result.size:,} {unit}"
    return Verdict(
        tone="notice" if result.is_futile or result.size != result.planned else "plain",
        headline=f"Sample size: the rule {'suggests futility' if result.is_futile else advice}",
        sentences=sentences,
    )


def _figure(rule: UnblindedReestimationRule, result: UnblindedReestimationResult, unit: str) -> Figure:
    sizer = result.sizer(rule)
    sizes = np.linspace(min(sizer.smallest, result.planned), max(rule.maximum, 1.05 * result.planned), 60)
    chart = Chart(
        (0.97 * sizes[0], 1.02 * sizes[-1]),
        (-0.04, 1.04),
        height=140,
        y_name="Conditional power",
        y_label=stated_percent,
    )
    chart.line(zip(sizes, sizer.conditional_power(result.z, sizes), strict=True), INK)
    chart.mark(
        result.planned, result.power_as_planned, "square", GREY, name=f"As planned: {chance(result.power_as_planned)}"
    )
    if result.size != result.planned:
        chart.mark(result.size, result.power, "circle", INK, name=f"As proposed: {chance(result.power)}")
    return Figure(
        title="Conditional power by the final size",
        description=f"Conditional power is {chance(result.power)} at {result.size:,} {unit}.",
        svg=chart.svg(f"The final analysis's {unit}", whole),
    )

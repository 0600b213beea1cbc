"""Advice on several conditions at one review. It spends no alpha, since a claim of benefit rests on another rule."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.endpoints.base.evidence import Estimated
from app.ledger.events import RuleMet
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.course import later_sizes, most_growth, planned_fraction
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.reach import DoubtedGrowth, doubted_growth
from app.rules.base.later_information import later_information
from app.rules.conditions.design.designer import is_judged
from app.rules.conditions.design.quantities import combined, comparison_of, from_z, holds, z_short_of_the_estimate
from app.rules.conditions.fields import ConditionsRule, RuleCondition
from app.stats.comparison import benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic
from app.stats.ties import ties


class ConditionResult(Record):
    holds: bool | NotEstimable
    value: float | None = None
    z: float | None = None
    growth: float | None = None
    """For the chance of a later success: the later test's information, over today's."""
    doubted_growth: DoubtedGrowth | None = None


class ConditionsResult(Record):
    conditions: list[ConditionResult]
    """For each single condition, in the plan's order."""
    is_met: bool | None
    """None if it turns on a condition that is not estimable."""


class ConditionsStored(Record):
    conditions: dict[str, ConditionsResult] = {}


class ConditionsJudge(RuleJudge[ConditionsRule, ConditionsStored]):
    stored = ConditionsStored

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        return (self.met(name) for name, result in self._results(judgement).items() if result.is_met)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"conditions": self._results(judgement)}

    def _results(self, judgement: Judgement) -> dict[str, ConditionsResult]:
        plan, occasion, results = self.context.plan, self.context.occasion, {}
        # Between an accepted stop and the final analysis, only harm is judged.
        is_after_a_stop = self.context.state.is_stopped and occasion.number is None
        tests = [test for test in occasion.tests if test == "harm" or not is_after_a_stop]
        for name, rule in self.rules.items():
            if is_judged(plan, rule, tests, occasion.number) and occasion.stopping_at is None:
                found = [
                    _crosses(leaf, judgement) if leaf.rule else self._measured(rule, leaf) for leaf in rule.whole.leaves
                ]
                answer = combined(
                    rule.whole, (0.5 if isinstance(each.holds, NotEstimable) else float(each.holds) for each in found)
                )
                results[name] = ConditionsResult(conditions=found, is_met=None if answer == 0.5 else bool(answer))
        return results

    def _measured(self, rule: ConditionsRule, leaf: RuleCondition) -> ConditionResult:
        pair = self.context.comparison(compared := comparison_of(self.context.plan, leaf))
        if isinstance(statistic := pair.statistic, NotEstimable):
            return ConditionResult(holds=statistic)
        z, growth = statistic.z, self._growth(leaf, pair, statistic.information) if leaf.later_test else None
        if leaf.is_an_effect:
            value = pair.effect_beaten_by(z_short_of_the_estimate(leaf, statistic.better))
        elif leaf.standardised_effect:
            value = _standardised(pair, statistic)
        else:
            value = float(from_z(leaf, z, growth=growth or 1.0))
        if isinstance(value, NotEstimable):
            return ConditionResult(holds=value, z=z)
        if ties(value, leaf.limit.value):
            value = leaf.limit.value
        is_met = bool(holds(leaf, rule.advice, value, z))
        doubted = (
            doubted_growth(self.context, compared, growth, if_enrolment_ends=_ends_enrolment(leaf)) if growth else None
        )
        return ConditionResult(holds=is_met, value=value, z=z, growth=growth, doubted_growth=doubted)

    def _growth(self, leaf: RuleCondition, pair: Estimated, today: float) -> float:
        plan, compared = self.context.plan, comparison_of(self.context.plan, leaf)
        reached, size = pair.subjects, sum(later_sizes(self.context, compared))
        due = size * planned_fraction(self.context)
        with_enrolled = _ends_enrolment(leaf)
        if plan.reviews[-1].unit == "events":
            reached = pair.events
        elif with_enrolled:
            size = reached * self.context.progress(compared).growth_with_pending
        most = most_growth(self.context, compared, if_enrolment_ends=with_enrolled)
        later = later_information(plan, compared, today, reached=reached, due=due, size=size, most_growth=most)
        return max(later / today, 1.0)


def _ends_enrolment(leaf: RuleCondition) -> bool:
    return leaf.later_test is not None and leaf.later_test.with_ == "enrolled"


def _standardised(pair: Estimated, statistic: Statistic) -> float | NotEstimable:
    difference, spread = pair.effect_beaten_by(0.0), pair.pooled_sd
    if isinstance(difference, NotEstimable):
        return difference
    return spread if isinstance(spread, NotEstimable) else benefit_sign(statistic.better) * difference / spread


def _crosses(leaf: RuleCondition, judgement: Judgement) -> ConditionResult:
    """Read today's look, and no earlier one: the conditions must hold together."""
    assert leaf.rule is not None
    drawing = judgement.drawing(leaf.rule)
    if drawing.look is None:
        return ConditionResult(holds=NotEstimable("that rule has no look at this review"))
    look = drawing.look
    if leaf.crosses == "efficacy":
        return ConditionResult(holds=look.crosses and judgement.rejection(leaf.rule) is not None, z=look.z)
    # The outcome names only harm when z is under both of the lower bounds.
    bound = look.used.futility_z if leaf.crosses == "futility" and not look.used.final else None
    is_under = look.z is not None and bound is not None and look.z <= bound
    return ConditionResult(holds=look.outcome == leaf.crosses or is_under, z=look.z)

"""A promising-zone rule at the last interim review, and the final tests that it fixes."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.ledger.adaptations import Adaptation
from app.ledger.judging import Judgement
from app.ledger.looks import FixedTest, Look
from app.ledger.state import State
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.lagging import marked_if_lagging
from app.rules.base.outline import PlanOutline
from app.rules.base.size_change import size_change, trial_sizes
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored, PromisingResult
from app.rules.promising_zone.design import promising_rule
from app.rules.promising_zone.fields import PromisingZoneRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.promising import promising_zone
from app.stats.sequential.promising_errors import type_one_error

Zones = Mapping[str, PromisingResult | NotEstimable]
"""By the name of the boundaries rule."""


class PromisingZoneJudge(RuleJudge[PromisingZoneRule, BoundariesStored]):
    def with_final_tests(self, judgement: Judgement) -> Judgement:
        zones = judge_zones(self.context.plan, judgement, self.context.occasion.number)
        fixed = judgement.with_looks(lambda look: with_fixed_test(self.context.plan, zones, look))
        return fixed.with_looks(lambda look: marked_if_lagging(self.context, look, zones))

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        looks, zones = earlier["boundaries"], judge_zones(self.context.plan, judgement, self.context.occasion.number)
        advised = {name: looks[name].model_copy(update={"promising_zone": zone}) for name, zone in zones.items()}
        return {"boundaries": looks | advised}

    def proposals(self, stored: BoundariesStored) -> Iterator[Adaptation]:
        written, plan = self.context.written, self.context.plan
        for name, rule in self.rules.items():
            look = stored.boundaries.get(rule.boundaries)
            if isinstance(look, BoundariesResult) and isinstance(zone := look.promising_zone, PromisingResult):
                review = len(plan.reviews) - 1
                size, target = trial_sizes(plan, planned=zone.planned, chosen=zone.decision.new_n)
                if change := size_change(written, plan, rule=name, review=review, size=size, target=target):
                    yield change


def judge_zones(plan: PlanOutline, judgement: Judgement, number: int | None) -> Zones:
    """Apply each rule whose hypothesis is still undecided at the last interim review."""
    zones: dict[str, PromisingResult | NotEstimable] = {}
    for rule in plan.rules_of(PromisingZoneRule).values() if number == len(plan.reviews) - 1 else ():
        drawing = judgement.drawing(rule.boundaries)
        look, applied = drawing.look, next((each for each in drawing.past if each.zone), None)
        if look is None or look.z is None or look.outcome != "continue" or judgement.rejection(rule.boundaries):
            continue
        if applied:
            why = f"the rule was applied at “{applied.review}”, and holds the type I error only once"
            zones[rule.boundaries] = NotEstimable(why)
        elif drawing.monitoring:
            zones[rule.boundaries] = judge_promising_zone(rule, drawing.monitoring, look.z)
    return zones


def with_fixed_test(plan: PlanOutline, zones: Zones, look: Look) -> Look:
    """Record on a look what today's zones mean for its final test."""
    applied = {name: zone for name, zone in zones.items() if isinstance(zone, PromisingResult)}
    weighted = {rule.boundaries for rule in plan.rules_of(PromisingZoneRule).values() if rule.test == "weighted"}
    fixing = {name for name, zone in applied.items() if name in weighted or zone.decision.zone == "promising"}
    if own := applied.get(look.test):
        look = look.model_copy(update={"zone": own.decision.zone, "zone_error": own.raised_error})
    return after_zones(look, fixing=fixing, weighted=weighted)


def after_zones(look: Look, *, fixing: set[str], weighted: set[str]) -> Look:
    """Fix a look's final test. `fixing` names the rules whose zones fixed one, and `weighted` those that weight it.

    The conventional test holds its level only for the rule whose own z chose the size. Every other rule is weighted.
    """
    if not fixing or look.z is None or look.spent >= look.alpha or look.is_last:
        return look
    fixed = FixedTest(is_weighted=look.test in weighted or bool(fixing - {look.test}))
    return look.model_copy(update={"fixed_test": fixed})


def judge_promising_zone(rule: PromisingZoneRule, monitoring: Monitoring, z: float) -> PromisingResult | NotEstimable:
    critical_z = monitoring.boundaries.efficacy_z[-1]
    interim, planned = monitoring.used.information, monitoring.max_information
    if monitoring.final or critical_z is None or round(interim) >= round(planned):
        return NotEstimable("the planned size has been reached, or no alpha is left for a final analysis")
    if rule.maximum < round(planned) + rule.min_increase:
        return NotEstimable("the trial has already grown to the rule's maximum")
    applied = promising_rule(rule, interim=interim, planned=planned, critical_z=critical_z)
    earlier = [(look.information / planned, look.bounds.efficacy) for look in monitoring.past]
    error = None
    if rule.test == "conventional":
        error = type_one_error(applied, interim_efficacy_z=monitoring.bounds.efficacy, earlier=earlier)
    return PromisingResult(planned=applied.planned_n, decision=promising_zone(applied, z=z), type_one_error=error)

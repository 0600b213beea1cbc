"""Every rule that applied at a review, each as a verdict for the summary and the detail behind it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from app.analysis.boundaries import BoundariesResult
from app.analysis.closed_analysis import ClosedResults
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BlindedReestimationRule, BoundariesRule, ComparisonRule, PooledRateRule
from app.reports import diagnostic
from app.reports.document import Block, Heading, Verdict
from app.reports.sections import pooled, promising, verdicts
from app.reports.sections.bayesian import bayesian_detail
from app.reports.sections.boundaries import boundaries_detail
from app.reports.sections.columns import among


@dataclass(frozen=True)
class Account:
    verdicts: Iterable[Block]
    detail: Iterable[Block] = ()


def rule_accounts(plan: Plan, closed: ClosedResults) -> Iterator[Account]:
    if (section := plan.diagnostic) and (accuracy := closed.diagnostic):
        yield Account(
            diagnostic.verdicts(section, accuracy),
            among(diagnostic.population(accuracy), diagnostic.monitoring(section, accuracy)),
        )
    yield from _boundaries(plan, closed)
    yield from _bayesian(plan, closed)
    for name, rate in closed.pooled_rates.items():
        limit = plan.rules_of(PooledRateRule)[name]
        yield Account([pooled.pooled_rate_verdict(plan, limit, rate)], pooled.pooled_rate_figure(plan, limit, rate))
    for name, size in closed.reestimations.items():
        rule = plan.rules_of(BlindedReestimationRule)[name]
        yield Account([pooled.reestimation_verdict(plan, rule, size)], pooled.reestimation_figure(plan, rule, size))


def _who(plan: Plan, rule: ComparisonRule, closed: ClosedResults) -> str:
    arms = closed.endpoints[rule.endpoint].outcomes.arms
    size = arms[plan.treatment_of(rule).name].n + arms[plan.control.name].n
    return f"{plan.population(plan.endpoints[rule.endpoint].population).described}; {size:,} analysed"


def _boundaries(plan: Plan, closed: ClosedResults) -> Iterator[Account]:
    for name, result in closed.boundaries.items():
        rule = plan.rules_of(BoundariesRule)[name]
        verdict = verdicts.boundaries_verdict(
            plan, rule, result, closed.endpoints[rule.endpoint], closed.trails.get(name)
        )
        if not isinstance(result, BoundariesResult):
            yield Account([verdict])
            continue
        who = _who(plan, rule, closed)
        yield Account(
            [verdict],
            [Heading(text=verdicts.subject_of(plan, rule)), *among(who, boundaries_detail(plan, rule, result))],
        )
        if (zone_rule := designs.promising_zone_of(plan, name)) and (zone := result.promising_zone):
            yield Account(
                [promising.promising_verdict(zone_rule, zone, result.trail.unit)],
                among(who, promising.zone_figure(zone_rule, zone)),
            )


def _bayesian(plan: Plan, closed: ClosedResults) -> Iterator[Account]:
    rules = plan.rules_of(BayesianRule)
    for name, belief in closed.bayesian.items():
        rule = rules[name]
        verdict = verdicts.bayesian_verdict(plan, rule, belief, closed.endpoints[rule.endpoint])
        if belief.unjudged:
            yield Account([verdict])
            continue
        yield Account(
            [verdict],
            [
                Heading(text=verdicts.subject_of(plan, rule)),
                *among(_who(plan, rule, closed), bayesian_detail(plan, rule, belief)),
            ],
        )
    shut = [
        verdicts.subject_of(plan, rule) for name, rule in rules.items() if rule.after and name not in closed.bayesian
    ]
    if shut and any(belief.threshold is not None for belief in closed.bayesian.values()):
        why = f"The plan tests each only if the one before it succeeds at the same review: {'; '.join(shut)}."
        yield Account([Verdict(tone="plain", headline="Endpoints that are not tested today", sentences=[why])])

"""Every rule that applied at a review, each as a verdict for the summary and the detail behind it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from app.analysis.boundaries import BoundariesResult
from app.analysis.closed_analysis import ClosedResults
from app.analysis.results import Results
from app.document.blocks import Block, Heading, Verdict
from app.document.columns import among
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BlindedReestimationRule, BoundariesRule, ComparisonRule, PooledRateRule
from app.reports import diagnostic
from app.reports.ledger.cautions import Cautions, qualified
from app.reports.ledger.families import family_detail, family_verdict, stated_families
from app.reports.ledger.retired import retired_verdicts
from app.reports.ledger.showing import shows_efficacy
from app.reports.ledger.words import when_shown
from app.reports.sections import pooled, promising
from app.reports.sections.bayesian import bayesian_detail
from app.reports.sections.bayesian_verdict import bayesian_verdict
from app.reports.sections.boundaries import boundaries_detail
from app.reports.sections.boundaries_verdict import boundaries_verdict, verdict_without_a_look
from app.reports.sections.verdicts import subject_of


@dataclass(frozen=True)
class RuleSection:
    verdicts: Iterable[Block]
    detail: Iterable[Block] = ()


def rule_sections(plan: Plan, results: Results, cautions: Cautions) -> Iterator[RuleSection]:
    closed, state = results.closed, cautions.state
    if (section := plan.diagnostic) and (accuracy := closed.diagnostic):
        yield RuleSection(
            list(diagnostic.verdicts(section, accuracy, cautions)),
            among(diagnostic.population(accuracy), diagnostic.monitoring(section, accuracy)),
        )
    if shows_efficacy(plan, results):
        yield from _boundaries(plan, closed, cautions)
        for family in stated_families(state):
            yield RuleSection([family_verdict(family, cautions)], family_detail(state, family))
        yield from _bayesian(plan, closed, cautions)
        yield RuleSection(list(retired_verdicts(cautions)))
    for name, rate in closed.pooled_rates.items():
        limit = plan.rules_of(PooledRateRule)[name]
        yield RuleSection([pooled.pooled_rate_verdict(plan, limit, rate)], pooled.pooled_rate_figure(plan, limit, rate))
    for name, size in closed.reestimations.items():
        rule = plan.rules_of(BlindedReestimationRule)[name]
        yield RuleSection([pooled.reestimation_verdict(plan, rule, size)], pooled.reestimation_figure(plan, rule, size))


def _who(plan: Plan, rule: ComparisonRule, closed: ClosedResults) -> str:
    arms = closed.endpoints[rule.endpoint].outcomes.arms
    size = arms[plan.treatment_of(rule).name].n + arms[plan.control.name].n
    return f"{plan.population(plan.endpoints[rule.endpoint].population).described}; {size:,} analysed"


def _boundaries(plan: Plan, closed: ClosedResults, cautions: Cautions) -> Iterator[RuleSection]:
    for name, rule in plan.rules_of(BoundariesRule).items():
        result, account = closed.boundaries.get(name), cautions.state.drawn_on[name]
        if result is None:
            # A family's own verdict speaks for its members.
            yield RuleSection([] if plan.family_of(name) else list(verdict_without_a_look(plan, name, cautions)))
            continue
        verdict = boundaries_verdict(plan, name, result, closed.endpoints[rule.endpoint], cautions)
        if not isinstance(result, BoundariesResult):
            yield RuleSection([verdict])
            continue
        who, is_copy = _who(plan, rule, closed), account.test.name != name
        detail = [Heading(text=subject_of(plan, rule)), *among(who, boundaries_detail(plan, name, result, account))]
        yield RuleSection([verdict], [] if is_copy else detail)
        if (zone_rule := designs.promising_zone_of(plan, name)) and (zone := result.promising_zone):
            yield RuleSection(
                [promising.promising_verdict(zone_rule, zone, account.test.unit)],
                among(who, promising.zone_figure(zone_rule, zone)),
            )


def _bayesian(plan: Plan, closed: ClosedResults, cautions: Cautions) -> Iterator[RuleSection]:
    rules, accounts = plan.rules_of(BayesianRule), cautions.state.drawn_on
    for name, belief in closed.bayesian.items():
        rule = rules[name]
        verdict = bayesian_verdict(plan, name, belief, closed.endpoints[rule.endpoint], cautions)
        if belief.unjudged:
            yield RuleSection([verdict])
            continue
        detail = among(_who(plan, rule, closed), bayesian_detail(plan, rule, belief))
        yield RuleSection([verdict], [Heading(text=subject_of(plan, rule)), *detail])
    absent = {name: subject_of(plan, rule) for name, rule in rules.items() if name not in closed.bayesian}
    shut = [subject for name, subject in absent.items() if rules[name].after]
    sentences = []
    if shut and any(belief.threshold is not None for belief in closed.bayesian.values()):
        sentences.append(
            f"The plan tests each only if the one before it succeeds at the same review: {'; '.join(shut)}."
        )
    for name, subject in absent.items():
        if rejection := accounts[name].rejection:
            sentences.append(f"“{subject}” succeeded {when_shown(rejection)}, and that stands.")
    if sentences:
        doubts = cautions.beside(accounts[name] for name in absent if accounts[name].rejection)
        headline = "Endpoints that are not tested today"
        yield RuleSection(
            [Verdict(tone=qualified("plain", doubts), headline=headline, sentences=[*sentences, *doubts])]
        )

"""The closed analysis: everything by arm, and the plan's rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from app.analysis import endpoints, safety, subjects
from app.analysis.bayesian import BayesianResult, Crossing, crossings, judge_bayesian_rules
from app.analysis.boundaries import BoundariesResult, judge_boundaries
from app.analysis.diagnostic.results import DiagnosticMemory, DiagnosticResult
from app.analysis.diagnostic.review import judge_diagnostic
from app.analysis.groups import Allocation, ByArm, count
from app.analysis.looks import Trail
from app.analysis.occasion import Occasion
from app.analysis.promising import PromisingResult
from app.analysis.reestimation import PooledRateResult, ReestimationResult, pooled_rates, reestimations
from app.intake.key import Key
from app.intake.trial_data import TrialData
from app.ledger.adaptations import Adaptation
from app.plans import designs
from app.plans.diagnostic import sees_accuracy
from app.plans.plan import ALL_RANDOMISED, Plan
from app.plans.resizing import adapted, size_change
from app.plans.rules import BlindedReestimationRule, BoundariesRule, FisherRule, PromisingZoneRule
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import EVERYTHING

Judged = dict[str, BoundariesResult | NotEstimable]


class ClosedResults(Record):
    enrolled: ByArm[int]
    populations: dict[str, ByArm[int]]
    treated_otherwise: ByArm[int] | None
    """Subjects who got another arm's treatment, by the arm assigned."""
    baseline: list[subjects.BaselineRow]
    endpoints: dict[str, endpoints.EndpointResult]
    adverse_events: safety.AdverseEventResults | None
    boundaries: Judged
    bayesian: dict[str, BayesianResult]
    reestimations: dict[str, ReestimationResult]
    pooled_rates: dict[str, PooledRateResult]
    safety_tests: dict[str, safety.FisherResult]
    diagnostic: DiagnosticResult | None
    proposals: list[Adaptation]
    """What the rules propose. None takes effect until the board recommends it and the sponsor accepts."""
    trails: dict[str, Trail]
    """Every boundaries rule's looks so far, for the next review."""
    diagnostic_memory: DiagnosticMemory | None
    bayesian_crossings: list[Crossing] = []
    """Every threshold crossed so far, for later reviews to recall."""


@dataclass(frozen=True)
class Course:
    """How the trial has gone so far."""

    earlier: ClosedResults | None
    adopted: Sequence[Adaptation]
    """In force before this review."""
    in_force: Sequence[Adaptation]
    """Those, and any that this review makes automatically."""


def analyse_closed(written: Plan, data: TrialData, key: Key, occasion: Occasion, course: Course) -> ClosedResults:
    plan, trails = adapted(written, course.in_force), course.earlier.trails if course.earlier else {}
    allocation = Allocation(plan, key.table if plan.diagnostic else key.of(data.subjects.index))
    assigned, as_treated = allocation.arms(ALL_RANDOMISED), allocation.arms(plan.safety_population)
    shown = (
        plan.endpoints if designs.compares_efficacy(plan, occasion.tests, occasion.number) else plan.safety_endpoints
    )
    compared = {name: endpoints.compared(plan, data, name, allocation) for name in plan.endpoints if name in shown}
    looks = _looks(data, allocation, occasion, trails)
    sizes = reestimations(written, data, occasion, course.adopted)
    crossed_over = (
        data.in_population(None) & (allocation.key["assigned"] != allocation.key["actual"]) if plan.key.actual else None
    )
    memory = course.earlier.diagnostic_memory if course.earlier else None
    accuracy = _diagnostic(written, data, key, occasion, memory, course.adopted)
    crossed = course.earlier.bayesian_crossings if course.earlier else []
    beliefs = judge_bayesian_rules(plan, compared, occasion, crossed)
    return ClosedResults(
        enrolled=count(data.in_population(None), assigned),
        populations={
            name: count(data.in_population(name), allocation.arms(each)) for name, each in plan.populations.items()
        },
        treated_otherwise=None if crossed_over is None else count(crossed_over, assigned),
        baseline=subjects.baseline(plan, data, assigned),
        endpoints=compared,
        adverse_events=safety.adverse_events(plan, data, as_treated),
        boundaries=looks | _if_stopping(written, data, allocation, occasion),
        bayesian=beliefs,
        bayesian_crossings=[*crossed, *crossings(beliefs, occasion)],
        reestimations=sizes,
        pooled_rates=pooled_rates(plan, data, occasion),
        safety_tests={
            name: safety.fisher_tests(plan, data, name, as_treated, compared)
            for name in plan.rules_of(FisherRule)
            if "safety" in occasion.tests
        },
        diagnostic=accuracy,
        diagnostic_memory=accuracy.memory if accuracy else memory,
        proposals=accuracy.proposals
        if accuracy
        else [*_blinded_proposals(plan, sizes), *_promising_proposals(written, plan, looks)],
        trails=trails | {name: each.trail for name, each in looks.items() if isinstance(each, BoundariesResult)},
    )


def _looks(data: TrialData, allocation: Allocation, occasion: Occasion, trails: dict[str, Trail]) -> Judged:
    plan, looks = allocation.plan, {}
    for name, rule in plan.rules_of(BoundariesRule).items():
        tests = designs.tested(plan, name, occasion.tests, occasion.number)
        if tests and occasion.stopping_at is None:
            pair = endpoints.pair_for(plan, rule, data, allocation)
            looks[name] = judge_boundaries(plan, name, pair, occasion, tests, trails.get(name))
    return looks


def _if_stopping(plan: Plan, data: TrialData, allocation: Allocation, occasion: Occasion) -> Judged:
    if occasion.stopping_at is None:
        return {}
    # The board could have recommended stopping at any earlier review, so each of them counts as a look.
    look = Occasion.planned(plan, occasion.stopping_at, assumes_earlier_reviews=True)
    return {
        name: judge_boundaries(plan, name, endpoints.pair_for(plan, rule, data, allocation), look, EVERYTHING, None)
        for name, rule in plan.rules_of(BoundariesRule).items()
        if rule.only_if_stopping
    }


def _diagnostic(
    plan: Plan,
    data: TrialData,
    key: Key,
    occasion: Occasion,
    memory: DiagnosticMemory | None,
    adaptations: Sequence[Adaptation],
) -> DiagnosticResult | None:
    is_look = occasion.is_final(plan) or sees_accuracy(occasion.tests)
    if plan.diagnostic is None or data.readings is None or not is_look:
        return None
    return judge_diagnostic(
        plan.diagnostic,
        plan.reviews,
        occasion,
        subjects=data.subjects[data.in_population(None)],
        readings=data.readings,
        reference=key.table.reset_index(drop=True),
        memory=memory,
        adaptations=adaptations,
    )


def _blinded_proposals(plan: Plan, sizes: dict[str, ReestimationResult]) -> list[Adaptation]:
    rules = plan.rules_of(BlindedReestimationRule)
    return [each.adaptation for name, each in sizes.items() if each.adaptation and not rules[name].automatic]


def _promising_proposals(written: Plan, plan: Plan, looks: Judged) -> list[Adaptation]:
    proposals = []
    for name, rule in plan.rules_of(PromisingZoneRule).items():
        look = looks.get(rule.boundaries)
        if isinstance(look, BoundariesResult) and isinstance(zone := look.promising_zone, PromisingResult):
            size, target = (
                ceil(n * zone.decision.new_n / zone.planned) for n in (plan.reviews[-1].size, plan.enrolment.target)
            )
            proposals.append(
                size_change(written, plan, rule=name, review=len(plan.reviews) - 1, size=size, target=target)
            )
    return [proposal for proposal in proposals if proposal is not None]

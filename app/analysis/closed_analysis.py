"""The closed analysis: everything by arm, and the plan's rules."""

from app.analysis import endpoints, safety, subjects
from app.analysis.bayesian import BayesianResult, judge_bayesian
from app.analysis.boundaries import BoundariesResult, judge_boundaries
from app.analysis.groups import Allocation, ByArm, count
from app.analysis.looks import Trail
from app.analysis.occasion import Occasion
from app.analysis.record import Record
from app.analysis.reestimation import ReestimationResult, reestimations
from app.intake.key import Key
from app.intake.trial_data import TrialData
from app.plans import designs
from app.plans.plan import ALL_RANDOMISED, Plan
from app.plans.rules import BayesianRule, BoundariesRule, FisherRule
from app.stats.estimable import NotEstimable


class ClosedResults(Record):
    enrolled: ByArm[int]
    populations: dict[str, ByArm[int]]
    treated_otherwise: ByArm[int] | None
    """Subjects who got another arm's treatment, by the arm assigned."""
    baseline: list[subjects.BaselineRow]
    endpoints: dict[str, endpoints.EndpointResult]
    adverse_events: safety.AdverseEventResults | None
    boundaries: dict[str, BoundariesResult | NotEstimable]
    bayesian: dict[str, BayesianResult]
    reestimations: dict[str, ReestimationResult]
    safety_tests: dict[str, safety.FisherResult]
    trails: dict[str, Trail]
    """Every boundaries rule's looks so far, for the next review."""


def analyse_closed(
    plan: Plan, data: TrialData, key: Key, occasion: Occasion, trails: dict[str, Trail]
) -> ClosedResults:
    allocation = Allocation(plan, key.of(data.subjects.index))
    assigned, as_treated = allocation.arms(ALL_RANDOMISED), allocation.arms(plan.safety_population)
    looks = {
        name: designs.tested(plan, name, occasion.tests, occasion.number) for name in plan.rules_of(BoundariesRule)
    }
    shows_efficacy = (
        occasion.is_final(plan) or any(looks.values()) or not set(occasion.tests) <= {"safety", "sample-size"}
    )
    compared = {
        name: endpoints.compared(plan, data, name, allocation.arms(plan.population(endpoint.population)))
        for name, endpoint in plan.endpoints.items()
        if shows_efficacy or name in plan.safety_endpoints
    }
    boundaries = {}
    for name, rule in plan.rules_of(BoundariesRule).items():
        if tests := looks[name]:
            contrast = compared[rule.endpoint].contrasts[plan.treatment_of(rule).name]
            boundaries[name] = judge_boundaries(plan, name, contrast, occasion, tests, trails.get(name))
    return ClosedResults(
        enrolled=count(data.in_population(None), assigned),
        populations={
            name: count(data.in_population(name), allocation.arms(each)) for name, each in plan.populations.items()
        },
        treated_otherwise=count(allocation.key["assigned"] != allocation.key["actual"], assigned)
        if plan.key.actual
        else None,
        baseline=subjects.baseline(plan, data, assigned),
        endpoints=compared,
        adverse_events=safety.adverse_events(plan, data, as_treated),
        boundaries=boundaries,
        bayesian={
            name: judge_bayesian(plan, rule, compared[rule.endpoint], occasion)
            for name, rule in plan.rules_of(BayesianRule).items()
            if occasion.is_final(plan) or {"efficacy", "futility"} & set(occasion.tests)
        },
        reestimations=reestimations(plan, data, occasion),
        safety_tests={
            name: safety.fisher_tests(plan, data, name, as_treated, compared)
            for name in plan.rules_of(FisherRule)
            if "safety" in occasion.tests
        },
        trails=trails | {name: each.trail for name, each in boundaries.items() if isinstance(each, BoundariesResult)},
    )

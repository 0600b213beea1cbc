"""The closed analysis: everything by arm, and the plan's rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

from app.analysis import endpoints, safety, subjects
from app.analysis.bayesian import BayesianResult, Crossing
from app.analysis.boundaries import BoundariesResult
from app.analysis.comparisons import Comparisons, Judged, judge_comparisons
from app.analysis.diagnostic.results import DiagnosticMemory, DiagnosticResult
from app.analysis.diagnostic.review import judge_diagnostic
from app.analysis.occasion import Occasion
from app.analysis.promising import PromisingResult
from app.analysis.reestimation import PooledRateResult, ReestimationResult, pooled_rates, reestimations
from app.analysis.study_data import StudyData
from app.analysis.trails import Trail
from app.endpoints.base.results import EndpointResult
from app.intake.key import Key
from app.ledger.adaptations import Adaptation
from app.ledger.events import AdaptationAccepted, AdaptationsProposed
from app.ledger.state import Ledger, State
from app.plans import designs
from app.plans.diagnostic import sees_accuracy
from app.plans.plan import ALL_RANDOMISED, Plan
from app.plans.resizing import adapted, size_change
from app.plans.rules import BlindedReestimationRule, BoundariesRule, FisherRule, PromisingZoneRule
from app.record import Record
from app.stats.sequential.monitoring import Monitoring
from app.tables.groups import ByArm, count
from app.tables.trial_data import TrialData


class ClosedResults(Record):
    enrolled: ByArm[int]
    populations: dict[str, ByArm[int]]
    treated_otherwise: ByArm[int] | None
    """Subjects who got another arm's treatment, by the arm assigned."""
    baseline: list[subjects.BaselineRow]
    endpoints: dict[str, EndpointResult]
    adverse_events: safety.AdverseEventResults | None
    boundaries: Judged
    bayesian: dict[str, BayesianResult]
    reestimations: dict[str, ReestimationResult]
    pooled_rates: dict[str, PooledRateResult]
    safety_tests: dict[str, safety.FisherResult]
    diagnostic: DiagnosticResult | None
    proposals: list[Adaptation]
    """What the rules propose. None takes effect until the board recommends it and the sponsor accepts."""
    trails: dict[str, Trail] = {}
    """Every boundaries rule's looks so far. This and the next two fields are views of the ledger."""
    diagnostic_memory: DiagnosticMemory | None = None
    bayesian_crossings: list[Crossing] = []
    """Every threshold crossed so far."""


@dataclass(frozen=True)
class ClosedReview:
    results: ClosedResults
    ledger: Ledger
    """With this review."""
    is_last: bool
    """It is the final analysis, or takes its place because no rule has anything left to test."""
    monitoring: Mapping[str, Monitoring]
    """Of each boundaries rule whose bounds were solved today."""


def analyse_closed(
    written: Plan, data: TrialData, key: Key, occasion: Occasion, ledger: Ledger, automatic: Sequence[Adaptation]
) -> ClosedReview:
    """`ledger` is as this review finds it, and `automatic` has the adaptations that the review itself makes."""
    adopted = ledger.state.adaptations
    plan = adapted(written, [*adopted, *automatic])
    study = StudyData(plan, data, key, occasion)
    allocation = study.allocation
    assigned, as_treated = allocation.arms(ALL_RANDOMISED), allocation.arms(plan.safety_population)
    shown = (
        plan.endpoints if designs.compares_efficacy(plan, occasion.tests, occasion.number) else plan.safety_endpoints
    )
    compared = {name: endpoints.compared(study, name) for name in plan.endpoints if name in shown}
    accuracy, rules = _judge(written, study, ledger)
    ledger = rules.ledger.plus(*(AdaptationAccepted(adaptation=each) for each in automatic))
    sizes = _unless_moot(plan, ledger.state, reestimations(written, data, occasion, adopted))
    crossed_over = (
        data.in_population(None) & (allocation.key["assigned"] != allocation.key["actual"]) if plan.key.actual else None
    )
    results = ClosedResults(
        enrolled=count(data.in_population(None), assigned),
        populations={
            name: count(data.in_population(name), allocation.arms(each)) for name, each in plan.populations.items()
        },
        treated_otherwise=None if crossed_over is None else count(crossed_over, assigned),
        baseline=subjects.baseline(plan, data, assigned),
        endpoints=compared,
        adverse_events=safety.adverse_events(plan, data, as_treated),
        boundaries=rules.boundaries,
        bayesian=rules.bayesian,
        reestimations=sizes,
        pooled_rates=pooled_rates(plan, data, occasion),
        safety_tests={
            name: safety.fisher_tests(plan, data, name, as_treated, compared)
            for name in plan.rules_of(FisherRule)
            if "safety" in occasion.tests
        },
        diagnostic=accuracy,
        proposals=accuracy.proposals
        if accuracy
        else [*_blinded_proposals(plan, sizes), *_promising_proposals(written, plan, rules.boundaries)],
    )
    if results.proposals:
        ledger = ledger.plus(AdaptationsProposed(adaptations=tuple(results.proposals)))
    return ClosedReview(results, ledger, rules.is_last, rules.monitoring)


def _judge(written: Plan, study: StudyData, ledger: Ledger) -> tuple[DiagnosticResult | None, Comparisons]:
    data, occasion = study.data, study.occasion
    is_look = occasion.is_final(written) or sees_accuracy(occasion.tests)
    if written.diagnostic is None or data.readings is None or not is_look:
        return None, judge_comparisons(study, ledger)
    accuracy, ledger = judge_diagnostic(
        written.diagnostic,
        written.reviews,
        occasion,
        ledger,
        cutoff=data.cutoff,
        subjects=data.subjects[data.in_population(None)],
        readings=data.readings,
        reference=study.key.table.reset_index(drop=True),
    )
    return accuracy, Comparisons(ledger=ledger, is_last=occasion.is_final(written))


def _unless_moot(plan: Plan, state: State, sizes: dict[str, ReestimationResult]) -> dict[str, ReestimationResult]:
    """Propose no subjects for an endpoint whose every rule has had its last test."""
    found = {}
    for name, size in sizes.items():
        sizing = plan.rules_of(BlindedReestimationRule)[name]
        tests = [
            state.drawn_on[test]
            for test, rule in plan.rules_of(BoundariesRule).items()
            if rule.endpoint == sizing.endpoint and not rule.only_if_stopping
        ]
        is_moot = bool(tests) and all(each.is_settled for each in tests)
        kept = size.adaptation if sizing.automatic else None
        found[name] = size.model_copy(update={"is_moot": True, "adaptation": kept}) if is_moot else size
    return found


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

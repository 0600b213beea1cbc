"""The closed analysis: everything by arm, and the plan's rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.analysis import endpoints, subjects
from app.analysis.adverse_events import AdverseEventResults, adverse_events
from app.analysis.allocation import outside_their_arm
from app.analysis.clusters import cluster_cautions
from app.analysis.forecast import Progress, of_events
from app.analysis.judging import JudgedRules, judge_rules
from app.analysis.study_data import StudyData
from app.endpoints.base.results import EndpointResult
from app.endpoints.base.supplied import SuppliedEstimate
from app.intake.key import Key
from app.ledger.adaptations import Adaptation
from app.ledger.folding import Ledger
from app.ledger.scheduling import numbers_to_come
from app.ledger.state import State
from app.plans.analyses.timing import populations_of_efficacy
from app.plans.plan import Plan
from app.rules.base.outline import ALL_RANDOMISED
from app.rules.base.which_review import Occasion
from app.rules.closed import RuleResults
from app.rules.open import shows_efficacy
from app.rules.resizing import adapted
from app.tables.groups import ByArm, count
from app.tables.trial_data import TrialData


class ClosedResults(RuleResults):
    """Each kind of rule adds its own fields to these."""

    enrolled: ByArm[int]
    populations: dict[str, ByArm[int]]
    treated_otherwise: ByArm[int] | None
    """Subjects who got another arm's treatment, by the arm assigned."""
    baseline: list[subjects.BaselineRow]
    endpoints: dict[str, EndpointResult]
    adverse_events: AdverseEventResults | None
    proposals: list[Adaptation]
    """What the rules propose. None takes effect until the board recommends it and the sponsor accepts."""
    cluster_cautions: list[str] = []
    """Where the key does not fit the unit that the plan says was randomised. They name no cluster or subject."""
    arm_cautions: list[str] = []
    progress: list[Progress] = []
    """This review's own count, if it is due by `when`, and that of the next, if it is due by events."""


@dataclass(frozen=True)
class ClosedReview:
    results: ClosedResults
    study: StudyData
    rules: JudgedRules


def analyse_closed(
    written: Plan,
    data: TrialData,
    key: Key,
    occasion: Occasion,
    ledger: Ledger,
    automatic: Sequence[Adaptation],
    supplied: Sequence[SuppliedEstimate] = (),
) -> ClosedReview:
    """Run the analysis by arm, and judge the plan's rules.

    `ledger` is as this review finds it, and `automatic` has the adaptations that the review itself makes.
    """
    plan = adapted(written, [*ledger.state.adaptations, *automatic])
    study = StudyData(plan, data, key, occasion, ledger.state.restart, supplied=supplied)
    allocation = study.allocation
    assigned, as_treated = allocation.arms(ALL_RANDOMISED), allocation.arms(plan.safety_population)
    has_efficacy = shows_efficacy(plan, occasion.tests, occasion.number)
    shown = plan.endpoints if has_efficacy else plan.safety_endpoints
    withheld = () if has_efficacy else populations_of_efficacy(plan)
    compared = {name: endpoints.compared(study, name) for name in plan.endpoints if name in shown}
    rules = judge_rules(written, study, ledger, automatic)
    crossed_over = (
        data.in_population(None) & (allocation.key["assigned"] != allocation.key["actual"]) if plan.key.actual else None
    )
    results = ClosedResults(
        enrolled=count(data.in_population(None), assigned),
        populations={
            name: count(data.in_population(name), allocation.arms(each))
            for name, each in plan.populations.items()
            if name not in withheld
        },
        treated_otherwise=None if crossed_over is None else count(crossed_over, assigned),
        baseline=subjects.baseline(plan, data, assigned),
        endpoints=compared,
        adverse_events=adverse_events(plan, data, as_treated),
        proposals=rules.proposals,
        cluster_cautions=list(cluster_cautions(plan, data, allocation.key["assigned"])) if plan.arms else [],
        arm_cautions=list(outside_their_arm(plan, data, allocation.key["assigned"])) if plan.arms else [],
        progress=list(_progress(study, rules.ledger.state)) if plan.arms else [],
        **dict(rules.results),
    )
    return ClosedReview(results, study, rules)


def _progress(study: StudyData, state: State) -> Iterator[Progress]:
    plan, number = study.plan, study.occasion.number
    own = [number] if number and plan.reviews[number - 1].when else []
    for each in (*own, *(() if state.is_stopped else numbers_to_come(state)[:1])):
        if found := of_events(plan, study.data, plan.reviews[each - 1], study.allocation.key["assigned"]):
            yield found

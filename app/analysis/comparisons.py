"""Every comparison that a randomised trial tests at one review, put to the ledger together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.analysis.bayesian import BayesianResult, judge_bayesian_rules
from app.analysis.boundaries import BoundariesResult, boundaries_result, propose_look, tests_due
from app.analysis.history.unrecorded import looks_before_stopping
from app.analysis.promising import judge_zones, with_fixed_test
from app.analysis.steps import propose_steps
from app.analysis.study_data import StudyData
from app.endpoints.base.evidence import Estimated
from app.endpoints.closed import compare_arms
from app.ledger.admission import admit_look
from app.ledger.judging import assume_looks, judge
from app.ledger.proposals import Admitted, ProposedLook, When
from app.ledger.state import Ledger, State
from app.plans.rules import BoundariesRule, ComparisonRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import has_grown
from app.stats.sequential.monitoring import Monitoring

Judged = dict[str, BoundariesResult | NotEstimable]


@dataclass(frozen=True, kw_only=True)
class Comparisons:
    ledger: Ledger
    """With this review."""
    is_last: bool
    boundaries: Judged = field(default_factory=dict)
    bayesian: dict[str, BayesianResult] = field(default_factory=dict)
    monitoring: Mapping[str, Monitoring] = field(default_factory=dict)


def judge_comparisons(study: StudyData, ledger: Ledger) -> Comparisons:
    plan, occasion = study.plan, study.occasion
    when = today = When(occasion.name, occasion.number, study.data.cutoff, ends_trial=occasion.is_final(plan))
    if occasion.stopping_at is not None:
        # The comparison stands in for the review at which the board decided, and uses its data.
        ledger = assume_looks(ledger, looks_before_stopping(plan, ledger.state, occasion.stopping_at))
        when = replace(today, review=plan.reviews[occasion.stopping_at - 1].name, number=occasion.stopping_at)
    state = ledger.state

    def pair_of(rule: ComparisonRule) -> Estimated:
        return compare_arms(study.sample(rule.endpoint), plan.treatment_of(rule).name)

    due = {name: tests for name in plan.rules_of(BoundariesRule) if (tests := tests_due(plan, state, name, occasion))}
    pairs = {name: pair_of(plan.rules_of(BoundariesRule)[name]) for name in due}
    looks = {name: propose_look(plan, state, name, pairs[name], tests, when) for name, tests in due.items()}
    beliefs = judge_bayesian_rules(plan, state, pair_of, occasion, today)
    proposals = [
        each for each in (*looks.values(), *(look for _, look in beliefs.values())) if isinstance(each, ProposedLook)
    ]
    is_last = today.ends_trial or occasion.stopping_at is not None or _leaves_nothing_to_test(state, proposals)
    judgement = judge(state, [*proposals, *(propose_steps(study, today) if is_last else ())], review=occasion.name)
    zones = judge_zones(plan, judgement, occasion.number)
    judgement = judgement.with_looks(lambda look: with_fixed_test(plan, zones, look))
    boundaries: Judged = {
        name: look
        if isinstance(look, NotEstimable)
        else boundaries_result(plan, name, pairs[name], judgement, zones.get(name))
        for name, look in looks.items()
    }
    return Comparisons(
        ledger=ledger.plus(judgement.recorded_in(occasion.released(study.data.cutoff))),
        is_last=is_last,
        boundaries=boundaries,
        bayesian={name: result for name, (result, _) in beliefs.items()},
        monitoring={name: solved for name in due if (solved := judgement.drawing(name).monitoring)},
    )


def _leaves_nothing_to_test(state: State, proposals: Sequence[ProposedLook]) -> bool:
    """An interim review ends the testing if it gives a rule its last look, and every other rule has had its own."""
    closing = {
        each.test
        for each in proposals
        if each.design
        and (each.is_final or not has_grown(each.information, each.maximum))
        and each.tests.efficacy
        and isinstance(admit_look(state, each), Admitted)
    }
    rules = {name: each for name, each in state.drawn_on.items() if each.test.kind in ("boundaries", "bayesian")}
    return bool(closing) and all(name in closing or each.is_settled for name, each in rules.items())

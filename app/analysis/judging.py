"""Every rule of one review, with all their looks put to the ledger together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.analysis.needs import RuleNeeds
from app.analysis.steps import propose_steps
from app.analysis.study_data import StudyData
from app.analysis.timing import size_reached
from app.ledger.adaptations import Adaptation
from app.ledger.admission import admit_look
from app.ledger.events import AdaptationAccepted, AdaptationsProposed
from app.ledger.folding import Ledger
from app.ledger.judging import judge
from app.ledger.proposals import Admitted, ProposedLook
from app.ledger.state import State
from app.plans.plan import Plan
from app.rules.base.judgement.conclusions import Endings
from app.rules.base.judgement.needs import RuleContext
from app.rules.closed import RuleResults, judges_of
from app.rules.open import compares_efficacy, shows_efficacy
from app.rules.resizing import adapted, ending_at_the_largest
from app.stats.sequential.design import has_grown


@dataclass(frozen=True, kw_only=True)
class JudgedRules:
    results: RuleResults
    proposals: list[Adaptation]
    ledger: Ledger
    """With this review, and all that it proposes or adapts."""
    is_last: bool
    """It is the final analysis, or takes its place because no rule has anything left to test."""
    endings: Endings


def judge_rules(written: Plan, study: StudyData, ledger: Ledger, automatic: Sequence[Adaptation]) -> JudgedRules:
    """Judge every rule at this review, and add the review to the ledger.

    `ledger` is as this review finds it, and `automatic` has the adaptations that the review itself makes.
    """
    context, ledger = _context(written, study, ledger)
    judges, occasion, today = judges_of(context), context.occasion, context.today
    looks = [look for each in judges for look in each.looks()]
    is_last = today.ends_trial or occasion.stopping_at is not None or _leaves_nothing_to_test(ledger.state, looks)
    judgement = judge(ledger.state, [*looks, *(propose_steps(study, today) if is_last else ())], review=occasion.name)
    for each in judges:
        judgement = each.with_final_tests(judgement)
    review = judgement.recorded_in(occasion.released(context.cutoff))
    met = tuple(one for each in judges for one in each.rules_met(judgement))
    review = review.model_copy(
        update={"rules_met": met, "showed_efficacy": _shows_efficacy(context), "outgrown": context.outgrown}
    )
    for each in judges:
        review = each.with_offers(review)
    ledger = ledger.plus(review, *(AdaptationAccepted(adaptation=each) for each in automatic))
    fields: dict[str, Any] = {}
    for each in judges:
        fields |= each.results(judgement, ledger.state, fields)
    results = RuleResults(**fields)
    proposals = ending_at_the_largest(context.written, [one for each in judges for one in each.proposals(results)])
    return JudgedRules(
        results=results,
        proposals=proposals,
        ledger=ledger.plus(AdaptationsProposed(adaptations=tuple(proposals))) if proposals else ledger,
        is_last=is_last,
        endings={name: ending for each in judges for name, ending in each.endings(results, judgement).items()},
    )


def _shows_efficacy(context: RuleContext) -> bool:
    """Say whether this review could have a part in ending the trial, by what it shows of a tested endpoint.

    A safety rule shows an endpoint's result too, if it counts the events of that endpoint.
    """
    plan, occasion = context.plan, context.occasion
    if occasion.stopping_at is not None:
        return False
    counted = {group.endpoint for rule in plan.rules.values() for group in rule.event_groups}
    is_counted = "safety" in occasion.tests and any(test.endpoint in counted for test in context.state.terms.tests)
    return is_counted or shows_efficacy(plan, occasion.tests, occasion.number)


def _context(written: Plan, study: StudyData, ledger: Ledger) -> tuple[RuleContext, Ledger]:
    """Settle what comes before today's looks: those that must be assumed, and whether efficacy is put off."""
    occasion = study.occasion
    context = RuleContext(
        written=written.outline,
        plan=study.plan.outline,
        before=adapted(written, ledger.state.adaptations).outline,
        occasion=occasion,
        cutoff=study.data.cutoff,
        needs=RuleNeeds(study),
        state=ledger.state,
        compares_efficacy=compares_efficacy(study.plan, occasion.tests, occasion.number),
        outgrown=ledger.state.outgrown(reached=size_reached(study.plan, study.data), size=study.plan.reviews[-1].size),
    )
    for each in judges_of(context):
        ledger = each.with_earlier_looks(ledger)
    context = replace(context, state=ledger.state)
    return replace(context, postpones_efficacy=any(each.postpones_efficacy() for each in judges_of(context))), ledger


def _leaves_nothing_to_test(state: State, proposals: Sequence[ProposedLook]) -> bool:
    """Say whether today's looks end all testing.

    An interim review ends the testing if it gives a rule its last look, and every other rule has had its own.
    """
    rules = {name: each for name, each in state.drawn_on.items() if each.test.is_monitored}
    closing = {
        each.test
        for each in proposals
        if each.test in rules
        and each.design
        and (each.is_final or not has_grown(each.information, each.maximum))
        and each.tests.efficacy
        and isinstance(admit_look(state, each), Admitted)
    }
    return bool(closing) and all(name in closing or each.is_settled for name, each in rules.items())

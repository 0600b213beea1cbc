"""The look that a boundaries rule proposes to the ledger."""

from dataclasses import replace

from app.endpoints.base.evidence import Estimated
from app.ledger.looks import SHORT
from app.ledger.proposals import ProposedLook, When
from app.ledger.scheduling import latest_number
from app.ledger.state import State
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.at_a_look import with_given_bounds
from app.rules.boundaries.design.given import Precision
from app.rules.boundaries.design.sequential import (
    bounds_tested,
    last_look,
    leaves_futility_to_the_board,
    sequential_design,
)
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.estimated_information import steadied
from app.rules.boundaries.judgement.given import tests_taken
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import EVERYTHING, Tested

_NOTHING = Tested(efficacy=False, futility=False, harm=False)


def tests_due(context: RuleContext, name: str) -> Tested | None:
    """Return what this review tests of a rule, or None if it is not one of the rule's looks."""
    plan, state, occasion = context.plan, context.state, context.occasion
    rule = plan.rules_of(BoundariesRule)[name]
    if rule.only_if_stopping or occasion.stopping_at is not None:
        return EVERYTHING if rule.only_if_stopping and occasion.stopping_at is not None else None
    if plan.is_dropped(rule):
        return None
    if tests := bounds_tested(plan, name, occasion.tests, occasion.number):
        return tests
    account, number, last = state.drawn_on[name], occasion.number or 0, last_look(plan, name)
    if account.is_settled or account.rejection or not context.compares_efficacy:
        return None
    if number > last:
        # Its last look was passed over or could not be judged, so it is made up for.
        return bounds_tested(plan, name, ("efficacy", *occasion.tests), last)
    if leaves_futility_to_the_board(plan, name, occasion.tests, occasion.number):
        return _NOTHING
    # A size that is chosen from today's result affects this rule too, whose final test then needs today's z.
    return (
        _NOTHING if number == len(plan.reviews) - 1 and any(each.sized_from for each in plan.rules.values()) else None
    )


def propose_look(
    plan: PlanOutline, state: State, name: str, pair: Estimated, tests: Tested, when: When
) -> ProposedLook | NotEstimable:
    """Propose a boundaries rule's look at this review, or say why there is none.

    A review at which the rule has no statistic is not one of its looks, and spends no alpha.
    """
    sequential, statistic = sequential_design(plan, name), pair.statistic
    if isinstance(statistic, NotEstimable):
        return statistic
    reached = {"subjects": pair.subjects, "events": pair.events, "statistical": statistic.information}
    information = float(reached[sequential.unit])
    if information == 0:
        return NotEstimable("there are no events yet")
    held = when.number or state.last_planned_number
    proposal = ProposedLook(
        when=when,
        test=name,
        digest=pair.digest,
        information=information,
        maximum=sequential.maximum,
        tests=tests,
        is_final=(when.number or 0) >= sequential.numbers[-1],
        is_short=information < SHORT * sequential.maximum,
        z=statistic.z,
        design=sequential.design,
        remaining=sequential.looks_after(held),
        spending_time=sequential.spending_time(
            when.number, information / sequential.maximum, after=latest_number(state)
        ),
    )
    if sequential.given:
        taken = tests_taken(state.drawn_on[name].looks)
        proposal = with_given_bounds(proposal, sequential, Precision.observed(pair, statistic), taken)
    if sequential.unit != "statistical":
        return proposal
    # Outcomes that vary more than was planned leave a whole trial short of information. It has not ended early.
    if _has_planned_size(plan, plan.rules_of(BoundariesRule)[name], pair):
        proposal = replace(proposal, has_planned_size=True, is_short=False)
    return steadied(replace(proposal, subjects=pair.subjects), sequential, state)


def _has_planned_size(plan: PlanOutline, rule: BoundariesRule, pair: Estimated) -> bool:
    """Say whether a comparison's subjects or events show that the trial is whole.

    Subjects who add to the test before their follow-up ends show that only once their window has closed.
    """
    endpoint, unit = plan.endpoints[rule.endpoint], plan.reviews[-1].unit
    if unit != endpoint.sized_in:
        return False
    size = pair.events if unit == "events" else pair.followed_up if endpoint.information_fault(unit) else pair.subjects
    return size is not None and size >= SHORT * sum(plan.planned_sizes(rule))

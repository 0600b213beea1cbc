"""Looks that an old review must have made or allowed for, though its successors' results list none."""

from collections.abc import Iterator

from app.analysis.history.unrecorded import assumed_looks, held_looks
from app.analysis.results import Results
from app.compat.old_results import cautions as import_cautions
from app.compat.old_results.records import OldReview
from app.ledger.events import LooksAssumed
from app.ledger.folding import Ledger
from app.ledger.judging import assume_looks
from app.ledger.looks import NOT_RECORDED, Look
from app.ledger.state import State
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion
from app.rules.boundaries.design.designer import looks_before_stopping
from app.rules.boundaries.fields import BoundariesRule
from app.rules.resizing import adapted
from app.stats.sequential.monitoring import UsedLook

_COMPARISON = Occasion.if_stopping(1).name


def with_planned_looks(ledger: Ledger, review: OldReview) -> Ledger:
    """Add the held and assumed looks that a review records today. The first release waited for a rule's first look."""
    plan = _with_rules_in_force(review.plan, ledger.state)
    ledger = assume_looks(ledger, held_looks(plan, ledger.state))
    if review.occasion.assumes_earlier_reviews and not ledger.state.reviews:
        state = ledger.state
        ledger = assume_looks(ledger, assumed_looks(adapted(plan, state.adaptations), state, review.occasion))
    return ledger


def with_lost_comparison(ledger: Ledger, review: OldReview, successor: Results) -> Ledger:
    """Assume the look of a comparison after a recommendation to stop, if only its name has been kept."""
    if review.results or review.occasion.name != _COMPARISON:
        return ledger
    state, today = ledger.state, successor.open.occasion
    plan = adapted(_with_rules_in_force(review.plan, state), state.adaptations)
    before = today.number or successor.last_planned_number + 1
    added = assume_looks(ledger, looks_before_stopping(plan, state, before)).events[len(ledger.events) :]
    unknown = {"unknown": (import_cautions.on_a_lost_comparison(),)}
    looks = [look.model_copy(update=unknown) for each in added if isinstance(each, LooksAssumed) for look in each.looks]
    return ledger.plus(LooksAssumed(looks=tuple(looks))) if looks else ledger


def lost_steps(state: State, review: OldReview) -> Iterator[Look]:
    """Close the steps that a review decided by leaving no rule anything to test. `state` has the rules' looks."""
    rules = [each for each in state.drawn_on.values() if each.test.kind in ("boundaries", "bayesian")]
    if (
        review.results
        or not any(look.used.final for look in review.looks)
        or not all(each.is_settled for each in rules)
    ):
        return
    for name, account in state.drawn_on.items():
        if account.test.is_step and not account.is_settled:
            yield Look(
                test=name,
                hypothesis=account.test.hypothesis_digest,
                review=review.occasion.name,
                number=review.occasion.number,
                position=len(state.reviews) - 1,
                cutoff=review.cutoff,
                information=NOT_RECORDED,
                used=UsedLook(information=NOT_RECORDED, max_information=state.terms.size),
                alpha=account.test.alpha,
                spent=account.test.alpha,
                spent_at_most=account.test.alpha,
                is_last=True,
                unknown=(import_cautions.on_a_lost_step(review.occasion.name),),
            )


def _with_rules_in_force(plan: Plan, state: State) -> Plan:
    """Leave out the boundaries rules that a stand-in has, and that the review did not have."""
    absent = plan.rules_of(BoundariesRule).keys() - state.drawn_on.keys()
    return plan.model_copy(update={"rules": {name: rule for name, rule in plan.rules.items() if name not in absent}})

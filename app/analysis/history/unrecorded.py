"""Looks of boundaries rules that have no result here: those held elsewhere, and those that must be assumed."""

from collections.abc import Iterator

from app.analysis.occasion import Occasion
from app.ledger.looks import Source
from app.ledger.proposals import ProposedLook, When
from app.ledger.state import State
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule


def held_looks(plan: Plan, state: State) -> list[ProposedLook]:
    """A hypothesis with looks has already allowed for them, and one that an amendment added was not tested there."""
    fresh = [
        name for name in _judged_at_reviews(plan) if not (state.drawn_on[name].looks or state.drawn_on[name].is_late)
    ]
    return [look for name in fresh for look in _planned_looks(plan, state, name, state.terms.held_elsewhere + 1)]


def assumed_looks(plan: Plan, state: State, occasion: Occasion) -> list[ProposedLook]:
    before = occasion.number or len(plan.reviews)
    return [look for name in _judged_at_reviews(plan) for look in _planned_looks(plan, state, name, before)]


def looks_before_stopping(plan: Plan, state: State, number: int) -> list[ProposedLook]:
    """The board could have recommended stopping at any earlier review, so each of them counts as a look."""
    names = [name for name, rule in plan.rules_of(BoundariesRule).items() if rule.only_if_stopping]
    return [look for name in names for look in _planned_looks(plan, state, name, number)]


def _judged_at_reviews(plan: Plan) -> list[str]:
    return [name for name, rule in plan.rules_of(BoundariesRule).items() if not rule.only_if_stopping]


def _planned_looks(plan: Plan, state: State, name: str, before: int) -> Iterator[ProposedLook]:
    """Propose the rule's planned looks that come after its last one on record, and before this review."""
    sequential, account = designs.sequential(plan, name), state.drawn_on[name]
    last = max((look.number or 0 for look in account.looks), default=0)
    reached = max((look.information for look in account.looks), default=0.0)
    for number, planned in zip(sequential.numbers, sequential.design.schedule, strict=True):
        review = plan.reviews[number - 1]
        information = (review.held and review.held.information_of(name)) or planned.fraction * sequential.maximum
        source: Source = "held-elsewhere" if review.held else "assumed"
        if last < number < before and information > reached and account.test.name == name:
            reached = information
            yield ProposedLook(
                test=name,
                when=When(review.name, number),
                source=source,
                information=information,
                maximum=sequential.maximum,
                tests=planned.tests,
                is_final=number == sequential.numbers[-1],
                design=sequential.design,
                remaining=sequential.looks_after(number),
                spending_time=sequential.spending_time(number, information / sequential.maximum),
            )

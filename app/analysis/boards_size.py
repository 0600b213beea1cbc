"""A size or a restart that the board chooses for itself, in the place of any that a rule proposed."""

from collections.abc import Iterator
from math import ceil

from app.analysis.history.carried import ledger_of
from app.analysis.results import Results
from app.ledger.adaptations import BOARD, Adaptation
from app.ledger.events import Restart
from app.plans.plan import Plan
from app.rules.base.fields import ComparisonRule
from app.rules.base.size_change import restart_in_words, size_change
from app.rules.open import designs_of
from app.rules.resizing import adapted, resized
from app.stats.estimable import InvalidInput

_LARGEST = 10_000_000


class UnworkableSize(ValueError):
    """Its message says why, and what to do. It can hold a closed count."""


def why_no_size(plan: Plan, results: Results) -> str | None:
    """Return the reason why the board cannot choose any size at this review, if there is one."""
    number = results.open.occasion.number
    if number is None:
        return "The board can choose a size only at a numbered interim review. Otherwise, ask for an amendment."
    return "The final analysis has been held, so its size cannot change." if number >= len(plan.reviews) else None


def restart_on_offer(written: Plan, results: Results) -> Restart | None:
    """Return the restart that the board can choose at this review, whatever the guideline advises."""
    offer = ledger_of(results, written).state.possible_restart
    return offer if offer and offer.review == results.open.occasion.number else None


def boards_size(
    written: Plan, results: Results, size: int, target: int | None = None, *, restart: bool = False
) -> Adaptation:
    """Return the adaptation that gives the final analysis this size after this review, or raise UnworkableSize.

    `target` is the number to enrol. By default it changes in proportion, but not to below those who are enrolled.
    With `restart`, the trial starts afresh at the review's best thresholds, and the size counts those set aside.
    """
    if reason := why_no_size(written, results):
        raise UnworkableSize(reason)
    plan, enrolled = adapted(written, results.open.adaptations), results.open.enrolled
    final, last = plan.reviews[-1], max(plan.reviews[:-1], key=lambda each: each.size)
    if target is None:
        target = max(ceil(plan.enrolment.target * size / final.size), enrolled)
    if max(size, target) > _LARGEST:
        raise UnworkableSize(f"No size or number to enrol can be above {_LARGEST:,}. Check what you typed.")
    if size <= last.size:
        raise UnworkableSize(
            f"“{last.name}” is planned at {last.size:,} {final.unit}, so the final analysis needs more. Choose a "
            "larger size, or recommend stopping."
        )
    if size <= (reached := _reached(written, results, final.unit)):
        raise UnworkableSize(f"This review already has {reached:,} {final.unit}. Choose more, or recommend stopping.")
    if size <= (kept := plan.size_of_changing_arms):
        raise UnworkableSize(f"The arms that join or close keep their {kept:,} {final.unit}. Choose more than that.")
    if target < max(enrolled, size):
        least = f"the {enrolled:,} who are enrolled" if enrolled > size else f"the size of {size:,}"
        raise UnworkableSize(f"The number to enrol cannot be below {least}. Raise it.")
    number = results.open.occasion.number or 0
    if restart:
        return _restart(written, results, size, target)
    if fault := next(_faults_at(written, size, target), None):
        raise UnworkableSize(f"At that size, {fault}. Choose a larger size, or ask for an amendment.")
    rule = _author(results, size, target)
    change = size_change(written, plan, rule=rule, review=number, size=size, target=target)
    if change is None:
        raise UnworkableSize(f"The final analysis is already at {size:,} {final.unit}. Leave the size out.")
    if any((each.kind, each.size, each.target) == ("size", size, target) for each in results.closed.proposals[-1:]):
        raise UnworkableSize("That is the size that the plan's rule proposes. Adopt the proposal instead.")
    return change


def _faults_at(written: Plan, size: int, target: int) -> Iterator[str]:
    """Yield what would keep a comparison from being tested at this size, so that no later review could be run."""
    for design in designs_of(resized(written, size=size, target=target)):
        try:
            if isinstance(design.rule, ComparisonRule):
                design.check()
        except InvalidInput as error:
            yield f"the rule “{design.name}” could not be carried out: its “{error.field}” {error.problem}"


def _author(results: Results, size: int, target: int) -> str:
    """Name who chose the size. It is still a rule's own if the board only allows for less loss than the rule does."""
    proposals = (each for each in results.closed.proposals if each.kind == "size")
    return next((each.rule for each in proposals if each.size == size and target <= each.target), BOARD)


def _restart(written: Plan, results: Results, size: int, target: int) -> Adaptation:
    offer = restart_on_offer(written, results)
    if offer is None:
        raise UnworkableSize(
            "A restart can be chosen only at the review that compares the thresholds, and if its report gives new "
            "ones. Leave the restart out, or ask for an amendment."
        )
    if size <= len(offer.set_aside):
        raise UnworkableSize(f"The size counts the {len(offer.set_aside):,} subjects who are set aside. Choose more.")
    if any((each.kind, each.size) == ("restart", size) for each in results.closed.proposals):
        raise UnworkableSize("That is the restart that the guideline proposes. Adopt the proposal instead.")
    return Adaptation(
        rule=BOARD,
        kind="restart",
        review=offer.review,
        text=restart_in_words(set_aside=len(offer.set_aside), total=size),
        size=size,
        target=target,
        replaces=written.reviews[-1].size,
    )


def _reached(written: Plan, results: Results, unit: str) -> int:
    """Return the most that any of the review's looks has of the unit in which the plan sizes its reviews."""
    state = ledger_of(results, written).state
    looks = [look for look in state.reviews[-1].looks if state.drawn_on[look.test].test.unit == unit]
    subjects = [look.subjects or 0 for look in state.reviews[-1].looks] if unit == "subjects" else []
    return int(max([0, *subjects, *(look.information for look in looks)]))

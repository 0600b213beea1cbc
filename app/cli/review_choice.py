"""Which review `interlock analyze` holds. The ledger admits it, as it does on the server."""

from collections.abc import Sequence

from app.analysis.timing import likeliest_review
from app.cli.failure import Failure
from app.cli.review_history import ReviewHistory
from app.language.reviews import Test
from app.ledger.scheduling import admit_review, next_routine_count, numbers_to_come
from app.ledger.state import State
from app.plans.plan import Plan
from app.plans.routine import NO_ROUTINE_REVIEWS, must_name_the_review
from app.plans.unscheduled import unscheduled_fault
from app.rules.base.which_review import Occasion
from app.rules.resizing import adapted
from app.tables.trial_data import TrialData

_CORRECTING = "To correct a review, run it again with the --previous that it had."


def planned_review(
    plan: Plan, data: TrialData, past: ReviewHistory, number: int | None, *, is_stopped: bool
) -> Occasion:
    """Return the planned review to hold, unless the trial's history refuses it.

    Without a number, choose the final analysis after a stop, and otherwise the review that fits the data.
    """
    to_come = numbers_to_come(past.state)
    if number is None and must_name_the_review(plan, is_stopped=is_stopped):
        raise Failure("The plan has routine reviews, so say which review this is: add --routine or --review N.")
    if number is None:
        number = len(plan.reviews) if is_stopped or not to_come else _likeliest(plan, data, past.state)
    _admit(past.state, number, data)
    return Occasion.planned(plan, number, assumes_earlier_reviews=past.previous is None)


def routine_review(plan: Plan, data: TrialData, state: State) -> Occasion:
    if plan.routine_reviews is None:
        raise Failure(NO_ROUTINE_REVIEWS)
    _admit(state, None, data, is_routine=True)
    return Occasion.routine(plan, next_routine_count(state))


def unscheduled_review(plan: Plan, data: TrialData, state: State, tests: Sequence[Test]) -> Occasion:
    _admit(state, None, data)
    if fault := unscheduled_fault(plan, tests):
        raise Failure(fault)
    return Occasion.unscheduled(tests)


def comparison_if_stopping(plan: Plan, data: TrialData, state: State) -> Occasion:
    """Compare the arms on the data of the last planned review, even if unscheduled ones have followed it."""
    if not any(rule.waits_for_a_stop for rule in plan.rules.values()):
        raise Failure("--if-stopping needs a rule with `only_if_stopping`.")
    number = state.last_planned_number
    place = next((place for place, review in enumerate(state.reviews) if review.number == number), None)
    if place is None or number >= len(plan.reviews) or state.reviews[place].cutoff != data.cutoff:
        raise Failure("--if-stopping needs --previous, with the results of an interim review at the same cut-off.")
    occasion = Occasion.if_stopping(number)
    if any(review.name == occasion.name for review in state.reviews[place + 1 :]):
        raise Failure(f"The arms have already been compared after review {number}. {_CORRECTING}")
    return occasion


def _likeliest(plan: Plan, data: TrialData, state: State) -> int:
    resized = adapted(plan, state.adaptations)
    number = likeliest_review(resized, data, after=state.last_planned_number)
    if number is None:
        final = resized.reviews[-1]
        raise Failure(
            f"Only the final analysis is left, and the data is short of its {final.size:,} {final.unit}. If the "
            f"sponsor accepted a recommendation to stop, add --stopped. If you mean it anyway, add --review "
            f"{len(plan.reviews)}."
        )
    return number


def _admit(state: State, number: int | None, data: TrialData, *, is_routine: bool = False) -> None:
    if reason := admit_review(state, number=number, cutoff=None):
        if numbers_to_come(state):
            raise Failure(f"{reason} Check --review and --previous: the plan has {len(state.terms.reviews)} reviews.")
        raise Failure(f"{reason} {_CORRECTING}")
    if reason := admit_review(state, number=number, cutoff=data.cutoff, is_routine=is_routine):
        raise Failure(f"{reason} Give a later one with --cutoff. {_CORRECTING}")

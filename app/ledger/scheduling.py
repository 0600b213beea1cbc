"""Which review can be held next."""

from datetime import date

from app.ledger.state import State


def latest_number(state: State) -> int:
    """Return the number of the latest planned review that was held, here or elsewhere, or 0 before the first."""
    return max(state.last_planned_number, state.terms.held_elsewhere)


def numbers_to_come(state: State) -> range:
    """Return the numbers of the planned reviews that can still be held.

    A planned review that is passed over is skipped for good.
    """
    return range(latest_number(state) + 1, len(state.terms.reviews) + 1)


def next_number(state: State) -> int:
    """Return the planned review to hold if none is named. After an accepted stop, that is the final analysis."""
    to_come = numbers_to_come(state)
    return to_come[0] if to_come and not state.is_stopped else len(state.terms.reviews)


def next_routine_count(state: State) -> int:
    """Return the number that the next routine review has in its name. It rests on open reviews alone."""
    return sum(review.is_routine for review in state.reviews) + 1


def admit_review(state: State, *, number: int | None, cutoff: date | None, is_routine: bool = False) -> str | None:
    """Return the reason to refuse a new review, with its remedy. Only a planned one has a `number`."""
    to_come, last = numbers_to_come(state), next(reversed(state.reviews), None)
    if not to_come:
        return "The final analysis has been released. It can only be corrected."
    if last and last.cutoff and cutoff:
        # The sponsor knows nothing of an unscheduled review, so its data must still serve for an open one.
        was_hidden, is_open = last.number is None and not last.is_routine, number is not None or is_routine
        may_share = was_hidden and is_open and cutoff == last.cutoff
        if cutoff <= last.cutoff and not may_share:
            return (
                f"“{last.name}” had the cut-off {last.cutoff}. A new review needs a later one. "
                "To analyse the same cut-off again, run a correction."
            )
    if number is not None and number not in to_come:
        return f"Review {number} is not still to come. The next is review {to_come[0]}."
    return None


def admit_correction(state: State, *, cutoff: date) -> str | None:
    """Return the reason to refuse a correction of the latest review, with its remedy."""
    if not state.reviews:
        return "No review has been released, so there is nothing to correct."
    *earlier, last = state.reviews
    if last.cutoff and cutoff > last.cutoff:
        return (
            f"A correction keeps the cut-off {last.cutoff}, or an earlier one. With later data it would be a new look."
        )
    if any(review.cutoff and cutoff < review.cutoff for review in earlier):
        return "A correction cannot have an earlier cut-off than the review before it. Choose a later snapshot."
    return None

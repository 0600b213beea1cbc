"""The adaptations by which a rule or the board gives the trial another size, or restarts it."""

from fractions import Fraction
from math import ceil

from app.ledger.adaptations import Adaptation
from app.rules.base.outline import PlanOutline


def size_change(
    written: PlanOutline, current: PlanOutline, *, rule: str, review: int, size: int, target: int
) -> Adaptation | None:
    """Return the adaptation that gives the trial this size, or None if that is already its size."""
    final, enrolment = current.reviews[-1], current.enrolment
    if size == final.size:
        return None
    counted = "events" if final.unit == "events" else "subjects with an outcome"
    text = (
        f"Change the size of the final analysis from {final.size:,} to {size:,} {counted}, "
        f"and the number to enrol from {enrolment.target:,} to {target:,}."
    )
    return Adaptation(
        rule=rule, kind="size", review=review, text=text, size=size, target=target, replaces=written.reviews[-1].size
    )


def trial_sizes(plan: PlanOutline, *, planned: float, chosen: float) -> tuple[int, int]:
    """Return the final size and the number to enrol that take one comparison from its planned to its chosen size.

    An arm that joins or closes keeps its own size, so only the other arms grow.
    """
    whole, kept = plan.reviews[-1].size, plan.size_of_changing_arms
    size = kept + (whole - kept) * Fraction(chosen) / Fraction(planned)
    return ceil(size), ceil(plan.enrolment.target * size / whole)


def whole_trial_in_words(plan: PlanOutline, *, planned: float, chosen: float) -> list[str]:
    """Give the whole trial's size, where one comparison's sizes are not the trial's, as with several arms."""
    whole, (size, _) = plan.reviews[-1].size, trial_sizes(plan, planned=planned, chosen=chosen)
    if planned == whole:
        return []
    change = f"stays at {whole:,}" if size == whole else f"would go from {whole:,} to {size:,}"
    return [f"These sizes count this comparison alone. The whole trial's final size {change}."]


def restart_in_words(*, set_aside: int, total: int) -> str:
    return (
        f"The trial restarts with new thresholds: the first {set_aside:,} subjects are set aside, and "
        f"{total - set_aside:,} more are to be enrolled, {total:,} in all."
    )

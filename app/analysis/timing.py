"""Which planned review a snapshot is for, when nobody has said."""

import pandas as pd

from app.analysis.pooled import outcomes_by_arm
from app.plans.plan import Plan
from app.tables.outcomes import is_pending
from app.tables.trial_data import TrialData

# A complete trial has lost a few outcomes.
_NEARLY_ALL = 0.97


def likeliest_review(plan: Plan, data: TrialData, *, after: int) -> int | None:
    """Return the number of the review after `after` that best fits the size of the data, if there is one.

    That is the nearest interim review, unless the data are complete or nearly so. A final analysis spends all the
    alpha, so it is never chosen for a smaller trial.
    """
    size, last = size_reached(plan, data), len(plan.reviews)
    interims = [number for number in range(after + 1, last) if not plan.reviews[number - 1].held]
    is_all_in = data.enrolled >= plan.enrolment.target and size >= _NEARLY_ALL * plan.reviews[-1].size
    if last == 1 or is_all_in or size >= plan.reviews[-1].size:
        return last
    return min(interims, key=lambda number: abs(plan.reviews[number - 1].size - size), default=None)


def size_reached(plan: Plan, data: TrialData) -> int:
    """Count the subjects or events in which the plan sizes its reviews."""
    if not plan.endpoints:
        return data.enrolled
    if (name := plan.timing_endpoint(plan.reviews[-1].unit)) is None:
        return 0
    endpoint = plan.endpoints[name]
    # Some kinds analyse a subject from their first visit, but a review's size counts those whose time is over.
    is_counted = pd.Series(True, index=data.subjects.index)
    if endpoint.window and data.cutoff and not endpoint.awaits_its_window:
        is_counted = ~is_pending(data.subjects, endpoint.window, data.cutoff)
    outcomes = outcomes_by_arm(endpoint, data, name, {"": is_counted}).arms[""]
    return (outcomes.events or 0) if plan.reviews[-1].unit == "events" else outcomes.n

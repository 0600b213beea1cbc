"""What a request for a routine review needs of the plan."""

from app.plans.plan import Plan

NO_ROUTINE_REVIEWS = "The plan has no `routine_reviews`. Choose one of its numbered reviews."


def must_name_the_review(plan: Plan, *, is_stopped: bool) -> bool:
    """Say whether it is unsafe to guess which review is meant.

    The next numbered review of a plan with routine ones is often the final analysis, which ends the trial.
    """
    return plan.routine_reviews is not None and not is_stopped

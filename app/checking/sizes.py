"""Whether the number to enrol fits the sizes of the reviews."""

from collections.abc import Iterator

from app.plans.plan import Plan
from app.rules.base.characteristics.results import CheckFinding

# No trial expects to lose the outcomes of two subjects in three.
_MOST_ENROLLED_FOR_EACH = 3


def unfitting_target(plan: Plan) -> Iterator[CheckFinding]:
    """Yield a finding if the final analysis needs more than the trial will enrol, or only a small part of that."""
    target, final = plan.enrolment.target, plan.reviews[-1]
    remedy = "Correct the number to enrol, or the sizes of the reviews."
    can_recur = final.unit == "events" and any(each.gives("recurrences") for each in plan.endpoints.values())
    if final.size > target and not can_recur:
        first = next(review for review in plan.reviews if review.size > target)
        yield CheckFinding(
            kind="disagreement",
            headline=f"The trial enrols {target:,} subjects, but its final analysis needs {final.size:,} {final.unit}",
            sentences=[f"“{first.name}”, at {first.size:,} {first.unit}, would never fall due.", remedy],
        )
    elif final.unit == "subjects" and target > _MOST_ENROLLED_FOR_EACH * final.size and plan.compares_arms:
        yield CheckFinding(
            kind="other-model",
            headline=f"The trial enrols {target:,} subjects, but its final analysis is due at {final.size:,}",
            sentences=["Most subjects would be enrolled after it, or have no outcome.", remedy],
        )

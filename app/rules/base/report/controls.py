"""The caution on a comparison of safety that sets an arm against controls from outside its own time."""

from collections.abc import Iterable

from app.document.numbers import listed
from app.rules.base.outline import PlanOutline


def against_all_controls(plan: PlanOutline, arms: Iterable[str]) -> list[str]:
    """Return a sentence on those of these arms that joined or closed, if there are any."""
    changed = [arm for arm in dict.fromkeys(arms) if arm in plan.arm_changes]
    if not changed:
        return []
    return [
        f"{listed(changed)} {'was' if len(changed) == 1 else 'were'} open for only part of the trial. This comparison "
        "uses all the controls, so a change over time, or a difference in follow-up, can sway it."
    ]

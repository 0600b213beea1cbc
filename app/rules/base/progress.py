"""How far a comparison is planned to have come at each interim review, where other arms come and go."""

from itertools import pairwise
from typing import Protocol, runtime_checkable

from app.rules.base.fields import ComparisonRule
from app.rules.base.outline import PlanOutline


@runtime_checkable
class _WithLooks(Protocol):
    looks: dict[str, float]


def own_looks(rule: ComparisonRule) -> dict[str, float]:
    """Return the information that a rule plans at each review, by name. It is empty if the reviews' sizes apply."""
    return rule.looks if isinstance(rule, _WithLooks) else {}


def interim_progress(plan: PlanOutline, rule: ComparisonRule) -> list[float]:
    """Return how far a comparison has come at each interim review, on the scale of the final review's size.

    Arms that come and go take their part of a review's size first, and those that run throughout share the rest.
    """
    *plain, final = (review.size for review in plan.reviews)
    if not plan.arm_changes or plan.treatment_of(rule).name in plan.arm_changes:
        return [*plain]
    rest = final - plan.size_of_changing_arms
    sizes = [_left_for_lasting_arms(plan, place) * final / rest for place in range(len(plain))]
    # The sizes of reviews that are past need not fit the amended plan, since their real looks are on record.
    return sizes if all(earlier < later for earlier, later in pairwise([0, *sizes, final])) else [*plain]


def _left_for_lasting_arms(plan: PlanOutline, place: int) -> float:
    """Return the part of one review's size that falls to the arms that run throughout."""
    left, growing = float(plan.reviews[place].size), {arm.name: arm.allocation for arm in plan.arms}
    for arm in plan.arm_changes:
        if (size := _size_by_own_looks(plan, arm, place)) is not None:
            left -= size
            del growing[arm]
    # The others grow by their allocation until they are full, so those that fill first are taken out first.
    changing = {arm: change.size for arm, change in plan.arm_changes.items() if arm in growing}
    for arm in sorted(changing, key=lambda each: changing[each] / growing[each]):
        left -= min(changing[arm], left * growing[arm] / sum(growing.values()))
        del growing[arm]
    return left


def _size_by_own_looks(plan: PlanOutline, arm: str, place: int) -> float | None:
    """Return the size of an arm at one review, or None if no rule on it has looks of its own."""
    rules = (rule for rule in plan.rules_of(ComparisonRule).values() if plan.treatment_of(rule).name == arm)
    looks = next(filter(None, map(own_looks, rules)), None)
    if looks is None:
        return None
    reached = max(looks.get(review.name, 0) for review in plan.reviews[: place + 1])
    return plan.arm_changes[arm].size * reached / max(looks.values())

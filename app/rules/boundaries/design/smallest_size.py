"""How far a re-estimation may bring the final size down."""

from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.designer import BoundariesDesign
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import InvalidInput


def check_smallest_size(plan: PlanOutline, size: int) -> None:
    """Refuse a `minimum` that would bring the final analysis, or a rule's last look, down to an earlier one."""
    *interims, final = plan.reviews
    if any(review.size >= size for review in interims):
        raise InvalidInput("minimum", "must be more than the size of every interim review")
    for name, rule in plan.rules_of(BoundariesRule).items():
        looks = BoundariesDesign(plan, name, rule).resized(size, None).looks
        if final.name in looks and any(looks[at] >= looks[final.name] for at in looks if at != final.name):
            raise InvalidInput("minimum", f"would leave `{name}` no more information at its last look than before it")

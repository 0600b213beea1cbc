"""The information, 1 / SE², that a comparison will have at a later size."""

from app.endpoints.base.fields import Endpoint
from app.endpoints.open import design_of
from app.language.section import Section
from app.rules.base.fields import ComparisonRule
from app.rules.base.outline import PlanOutline
from app.stats.sizing.signal import Signal


def grows_with_size(plan: PlanOutline, endpoint: Endpoint) -> bool:
    """Say whether 1 / SE² grows in step with the subjects or events that the reviews count."""
    return not (plan.clusters or endpoint.information_fault(plan.reviews[-1].unit))


def planned_signal(plan: PlanOutline, rule: ComparisonRule, effect: Section | None) -> Signal | None:
    signal = design_of(plan.endpoints[rule.endpoint]).assuming(effect).signal(plan.allocation_ratio(rule))
    return signal and signal.inflated(plan.design_effect(rule.endpoint) or 1.0)


def later_information(
    plan: PlanOutline,
    rule: ComparisonRule,
    today: float,
    *,
    reached: float,
    due: float,
    size: float,
    most_growth: float,
) -> float:
    """Return the information at `size`, with follow-up complete.

    There is `today`'s at the size that is `reached`, where the plan has the size `due` at this review.
    Whatever the plan expected, the information grows by no more than the factor `most_growth`.
    """
    endpoint, in_step = plan.endpoints[rule.endpoint], today * (size / max(reached, 1))
    signal = None if grows_with_size(plan, endpoint) else planned_signal(plan, rule, endpoint.expected)
    if signal is None:
        return min(in_step, today * most_growth)
    expected = size / signal.null_sd**2
    if expected <= today:
        # The plan expected too little, which does not mean that follow-up will add nothing. A boundaries rule raises
        # its maximum in the same way.
        expected = max(today, today * size / due)
    # Longer follow-up only adds to what new subjects bring. But those who join a cluster each bring less.
    return min(max(expected, 0.0 if plan.clusters else in_step), today * most_growth)

"""Whether two plans have one design, and so differ at most in how data is read, defined and shown."""

from typing import Any

from app.plans.plan import Plan
from app.plans.rules import AnyRule, FisherRule
from app.plans.terms import orders_of

_READING_OF_A_DIAGNOSTIC_TRIAL: dict[str, Any] = {
    "readings": True,
    "endpoints": {"__all__": {"score", "positive", "reference", "present", "absent", "series", "first"}},
    "prevalence": {"file", "date", "subjects", "positive"},
}


def has_same_design(one: Plan, other: Plan) -> bool:
    """Compare all that sets a review's tests and bounds, given its data."""
    shared = one.endpoints.keys() & other.endpoints.keys()
    return _design(one, shared) == _design(other, shared)


def _design(plan: Plan, endpoints: set[str]) -> dict[str, object]:
    return {
        "rules": {name: _without_columns(rule) for name, rule in plan.rules.items()},
        "families": plan.families,
        "reviews": plan.reviews,
        "enrolment": plan.enrolment,
        "allocation": [arm.allocation for arm in plan.arms],
        "methods": {
            name: each.model_dump(include=set(each.method_fields))
            for name, each in plan.endpoints.items()
            if name in endpoints
        },
        "orders": [order.model_dump(exclude={"title", "section"}) for order in orders_of(plan)],
        "diagnostic": plan.diagnostic.model_dump(exclude=_READING_OF_A_DIAGNOSTIC_TRIAL) if plan.diagnostic else None,
    }


def _without_columns(rule: AnyRule) -> dict[str, Any]:
    """Leave out the conditions of a safety test, which define its events."""
    return rule.model_dump(exclude={"events": {"__all__": {"where"}}} if isinstance(rule, FisherRule) else None)

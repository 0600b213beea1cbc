"""Whether two plans have one design, and so differ at most in how data is read, defined and shown."""

from app.plans.plan import Plan
from app.plans.terms import orders_of


def has_same_design(one: Plan, other: Plan) -> bool:
    """Say whether two plans agree in all that sets a review's tests and bounds, given its data."""
    shared = one.outline.endpoints.keys() & other.outline.endpoints.keys()
    return _design(one, shared) == _design(other, shared)


def _design(plan: Plan, endpoints: set[str]) -> dict[str, object]:
    return {
        "rules": {name: rule.model_dump(exclude=rule.reading_fields) for name, rule in plan.outline.rules.items()},
        "families": plan.families,
        "reviews": plan.reviews,
        "routine": plan.routine_reviews,
        "enrolment": plan.enrolment,
        "allocation": [arm.allocation for arm in plan.arms],
        "clusters": plan.clusters and plan.clusters.model_dump(exclude={"column"}),
        "methods": {
            name: each.model_dump(include={*each.method_fields, "imputation"})
            for name, each in plan.outline.endpoints.items()
            if name in endpoints
        },
        "orders": [order.model_dump(exclude={"title", "section"}) for order in orders_of(plan)],
    }

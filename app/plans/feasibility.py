"""Whether each rule of a consistent plan can be carried out. Better to learn it now than at the review."""

from app.plans import designs
from app.plans.endpoints import BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.plans.plan import Plan
from app.plans.problems import Problem
from app.plans.rules import AnyRule, BayesianRule, BlindedReestimationRule, BoundariesRule, PromisingZoneRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.promising import PromisingRule


def infeasibilities(plan: Plan) -> list[Problem]:
    problems = []
    for name, endpoint in plan.endpoints.items():
        signal = designs.design_signal(endpoint, 1.0)
        if signal is not None and signal.gap <= 0:
            text = (
                f"This effect is no benefit where {endpoint.better} is better. Check `better`, `margin` and the arms."
            )
            problems.append(Problem(("endpoints", name, "expected"), text))
    # A promising zone rests on its boundaries, so it is judged only once they hold.
    for name, rule in sorted(plan.rules.items(), key=lambda item: isinstance(item[1], PromisingZoneRule)):
        try:
            if not (problems and isinstance(rule, PromisingZoneRule)):
                _check(plan, name, rule)
        except InvalidInput as error:
            problems.append(Problem(("rules", name, *error.field.split(".")), f"This {error.problem}."))
    return problems


def planned_promising_rule(plan: Plan, rule: PromisingZoneRule) -> tuple[PromisingRule, float | None]:
    """The rule if its review falls as planned, and that review's efficacy bound."""
    sequential = designs.sequential(plan, rule.boundaries)
    *_, interim_z, critical_z = plan_boundaries(sequential.design).efficacy_z
    if critical_z is None:
        raise InvalidInput("boundaries", "must leave some alpha for the final analysis")
    interim = sequential.design.fractions[-2] * sequential.maximum
    return designs.promising_rule(rule, interim=interim, planned=sequential.maximum, critical_z=critical_z), interim_z


def _check(plan: Plan, name: str, rule: AnyRule) -> None:
    match rule:
        case BoundariesRule():
            _check_boundaries(plan, name, rule)
        case BayesianRule():
            _check_bayesian(plan, rule)
        case BlindedReestimationRule():
            _check_reestimation(plan, rule)
        case PromisingZoneRule():
            _check_promising_zone(plan, rule)


def _check_boundaries(plan: Plan, name: str, rule: BoundariesRule) -> None:
    endpoint = plan.endpoints[rule.endpoint]
    if rule.information == "events" and isinstance(endpoint, ContinuousEndpoint):
        raise InvalidInput("information", "cannot be events for a continuous endpoint")
    if rule.sides == 2 and endpoint.margin is not None:
        raise InvalidInput("sides", "must be 1 for an endpoint with a non-inferiority margin")
    plan_boundaries(designs.sequential(plan, name).design)


def _check_bayesian(plan: Plan, rule: BayesianRule) -> None:
    endpoint = plan.endpoints[rule.endpoint]
    if not isinstance(endpoint, BinaryEndpoint) or endpoint.margin or endpoint.adjustment_columns():
        raise InvalidInput("endpoint", "must be binary, with no margin, strata or covariates, for a Bayesian rule")
    if rule.futility_below is not None and plan.reviews[-1].subjects is None:
        raise InvalidInput("futility_below", "needs reviews that are timed by `subjects`")
    designs.success_thresholds(plan, rule)
    designs.prior_of(rule)


def _check_reestimation(plan: Plan, rule: BlindedReestimationRule) -> None:
    endpoint = plan.endpoints[rule.endpoint]
    if isinstance(endpoint, TimeToEventEndpoint) or len(plan.arms) != 2 or plan.reviews[-1].subjects is None:
        raise InvalidInput("endpoint", "must be binary or continuous, in a two-arm trial timed by `subjects`")
    if endpoint.expected is None and endpoint.margin is None:
        raise InvalidInput("endpoint", "must state `expected`, the effect that the new size is to detect")
    if rule.maximum is not None and rule.maximum < (rule.minimum or plan.reviews[-1].size):
        raise InvalidInput("maximum", "must be at least `minimum`, which by default is the last review's size")
    if not any("sample-size" in review.tests for review in plan.reviews[:-1]):
        raise InvalidInput("type", "needs an interim review that has `sample-size` among its `tests`")


def _check_promising_zone(plan: Plan, rule: PromisingZoneRule) -> None:
    if len(plan.reviews) < 2 or "sample-size" not in plan.reviews[-2].tests or plan.reviews[-2].held:
        raise InvalidInput("type", "needs the last interim review to be still to come, and to test `sample-size`")
    if designs.promising_zone_of(plan, rule.boundaries) is not rule:
        raise InvalidInput("boundaries", "already has a promising zone")
    sequential = designs.sequential(plan, rule.boundaries)
    if sequential.unit == "statistical":
        raise InvalidInput("boundaries", "must count its information in subjects or events")
    if rule.maximum < sequential.maximum + rule.min_increase:
        raise InvalidInput("maximum", f"must be at least the planned {sequential.maximum:g} plus `min_increase`")
    planned_promising_rule(plan, rule)

"""Whether each rule of a consistent plan can be carried out. Better to learn it now than at the review."""

from collections.abc import Iterator

from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.endpoints.open import design_of
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.language.problems import Problem
from app.plans import designs
from app.plans.plan import Plan
from app.plans.resizing import resized
from app.plans.rules import (
    AnyRule,
    BayesianRule,
    BlindedReestimationRule,
    BoundariesRule,
    PooledRateRule,
    PromisingZoneRule,
)
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.promising import PromisingRule


def infeasibilities(plan: Plan) -> list[Problem]:
    problems = plan.diagnostic.problems(plan.reviews) if plan.diagnostic else []
    for name, endpoint in plan.endpoints.items():
        signal = design_of(endpoint).signal(1.0)
        if signal is not None and signal.gap <= 0:
            text = (
                f"This effect is no benefit where {endpoint.better} is better. Check `better`, `margin` and the arms."
            )
            problems.append(Problem(("endpoints", name, "expected"), text))
    # Some rules rest on a boundaries rule, so they are judged only once that holds.
    for name, rule in sorted(plan.rules.items(), key=lambda item: _rests_on_boundaries(item[1])):
        try:
            if not (problems and _rests_on_boundaries(rule)):
                _check(plan, name, rule)
        except InvalidInput as error:
            problems.append(Problem(("rules", name, *error.field.split(".")), f"This {error.problem}."))
    return problems or [*_masks(plan), *_harm_tests(plan), *_held_reviews(plan)]


def _rests_on_boundaries(rule: AnyRule) -> bool:
    return isinstance(rule, PromisingZoneRule | BlindedReestimationRule) and rule.boundaries is not None


def _harm_tests(plan: Plan) -> list[Problem]:
    faults = {index: designs.untested_harm(plan, review.tests) for index, review in enumerate(plan.reviews[:-1])}
    return [Problem(("reviews", index, "tests"), fault) for index, fault in faults.items() if fault]


def _held_reviews(plan: Plan) -> Iterator[Problem]:
    judged = {name: rule for name, rule in plan.rules_of(BoundariesRule).items() if not rule.only_if_stopping}
    for name in judged:
        last = 0.0
        for index, review in enumerate(plan.reviews):
            rules = [each for each, rule in judged.items() if not rule.looks or review.name in rule.looks]
            if review.held is None or name not in rules:
                continue
            path, given = ("reviews", index, "held"), review.held.information
            if set(given) != set(rules) if isinstance(given, dict) else len(rules) > 1:
                yield Problem(path, f"Give `information` for each boundaries rule, by name: {', '.join(rules)}.")
                return
            if not last < (last := review.held.information_of(name) or 0) < designs.sequential(plan, name).maximum:
                yield Problem(path, "The information must grow from review to review, and stay below the maximum.")


def _masks(plan: Plan) -> list[Problem]:
    text = "A rule's verdict on efficacy would give the arms away. Remove `masked`, or test only safety at this review."
    return [
        Problem(("reviews", number - 1, "masked"), text)
        for number, review in enumerate(plan.reviews, start=1)
        if review.masked and plan.can_be_masked and designs.compares_efficacy(plan, review.tests, number)
    ]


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
        case PooledRateRule():
            if not isinstance(plan.endpoints[rule.endpoint], BinaryEndpoint):
                raise InvalidInput("endpoint", "must be binary")
            designs.pooled_limits(plan, rule)
        case PromisingZoneRule():
            _check_promising_zone(plan, rule)


def _check_boundaries(plan: Plan, name: str, rule: BoundariesRule) -> None:
    endpoint = plan.endpoints[rule.endpoint]
    if rule.information == "events" and isinstance(endpoint, ContinuousEndpoint):
        raise InvalidInput("information", "cannot be events for a continuous endpoint")
    if rule.sides == 2 and endpoint.margin is not None:
        raise InvalidInput("sides", "must be 1 for an endpoint with a non-inferiority margin")
    if rule.harm is not None and endpoint.margin is not None:
        raise InvalidInput(
            "harm", "would test against the margin. Give harm a rule of its own, on an endpoint with no margin"
        )
    if rule.effect_scale == "expected-rates" and not (
        isinstance(endpoint, BinaryEndpoint) and endpoint.expected and endpoint.margin is None
    ):
        raise InvalidInput("effect_scale", "needs a binary endpoint with `expected` rates and no margin")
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
    if rule.minimum is not None and any(review.size >= rule.minimum for review in plan.reviews[:-1]):
        raise InvalidInput("minimum", "must be more than the size of every interim review")
    if rule.minimum is not None:
        _check_looks_at_size(plan, rule.minimum)
    if not designs.interims_testing(plan, "sample-size"):
        raise InvalidInput("type", "needs an interim review that has `sample-size` among its `tests`")
    if rule.automatic and "blinded-reestimation" not in plan.open:
        raise InvalidInput("automatic", "needs `open: blinded-reestimation`, since the sponsor must learn the new size")
    if rule.boundaries is not None and designs.sequential(plan, rule.boundaries).unit != "subjects":
        raise InvalidInput("boundaries", "must count its information in subjects")


def _check_looks_at_size(plan: Plan, size: int) -> None:
    """Refuse a smallest size that would bring a rule's final look down to one of its earlier looks."""
    final = plan.reviews[-1].name
    for name, rule in resized(plan, size=size, target=size).rules_of(BoundariesRule).items():
        if final in rule.looks and any(rule.looks[at] >= rule.looks[final] for at in rule.looks if at != final):
            raise InvalidInput("minimum", f"would leave `{name}` no more information at its last look than before it")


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

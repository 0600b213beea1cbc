"""A fixed sequence of tests. What follows the first failure is exploratory."""

from dataclasses import replace
from typing import Literal

from app.analysis.boundaries import BoundariesResult, compared_something_else
from app.analysis.supporting.effects import Standard
from app.analysis.supporting.estimating import Estimator
from app.analysis.supporting.results import Ordered, Tested
from app.analysis.supporting.standards import standard_of
from app.analysis.supporting.study import Study
from app.plans.analyses.comparing import OrderAnalysis, Step
from app.plans.rules import BoundariesRule, ComparisonRule
from app.stats.comparison import critical_z

Status = Literal["shown", "not-shown", "exploratory", "waiting"]
_FOLLOWS: dict[Status, Status] = {"not-shown": "exploratory", "exploratory": "exploratory", "waiting": "waiting"}


def in_order(study: Study, order: OrderAnalysis) -> Ordered:
    steps: list[Tested] = []
    for step in order.steps:
        found = _by_rule(study, step.rule) if step.rule else _by_test(study, order, step)
        if steps and steps[-1].status in _FOLLOWS:
            found = found.model_copy(update={"status": _FOLLOWS[steps[-1].status]})
        steps.append(found)
    return Ordered(steps=steps)


def _by_rule(study: Study, name: str) -> Tested:
    rule = study.plan.rules_of(ComparisonRule)[name]
    sample, arm = study.sample(rule.endpoint), study.plan.treatment_of(rule).name
    look, effect = study.closed.boundaries.get(name), Estimator.of_rule(rule, arm).effect(sample, "")
    standard = standard_of(study, name)
    if isinstance(look, BoundariesResult) and look.is_weighted and (bound := look.current.bounds.efficacy):
        effect, standard = effect.model_copy(update={"z": look.z}), Standard.of_bounds(efficacy=bound.z, harm=None)
    is_over = study.is_last or study.is_spent(name)
    status: Status = "shown" if _succeeds(study, name) else "not-shown" if is_over else "waiting"
    return Tested(endpoint=rule.endpoint, population=sample.population, effect=effect, standard=standard, status=status)


def _succeeds(study: Study, name: str) -> bool:
    today = study.closed.boundaries.get(name) or study.closed.bayesian.get(name)
    if today is not None and hasattr(today, "outcome"):
        return today.outcome == "efficacy"
    # An earlier look that had all the information has settled it.
    trail = study.closed.trails.get(name)
    if (
        trail is None
        or name not in study.plan.rules_of(BoundariesRule)
        or compared_something_else(study.plan, name, trail)
    ):
        return False
    return any(look.used.final and look.outcome == "efficacy" for look in trail.looks)


def _by_test(study: Study, order: OrderAnalysis, step: Step) -> Tested:
    """Only at the last review: tested at the full level whenever a rule succeeds, it would err too often."""
    assert step.endpoint is not None
    sample, arm = study.sample(step.endpoint), order.treatment or study.plan.treatments[0].name
    if step.test in ("superiority", "posterior"):
        sample = sample.with_endpoint(margin=None)
    estimator = replace(Estimator.of(study, step.endpoint, arm), method="bayesian" if step.threshold else "planned")
    standard = Standard(threshold=step.threshold) if step.threshold else Standard(efficacy_z=critical_z(order.alpha))
    effect = standard.judged(estimator.effect(sample, ""))
    status: Status = "waiting" if not study.is_last else "shown" if effect.conclusion == "benefit" else "not-shown"
    return Tested(endpoint=step.endpoint, population=sample.population, effect=effect, standard=standard, status=status)

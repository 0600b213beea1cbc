"""A fixed sequence of tests, as the ledger has decided them. What follows the first failure is exploratory."""

from typing import Literal

from app.analysis.steps import estimate_step
from app.analysis.supporting.effects import Effect
from app.analysis.supporting.estimating import Estimator
from app.analysis.supporting.results import Ordered, TestedStep
from app.analysis.supporting.standards import standard_at, standard_of
from app.analysis.supporting.study import JudgedStudy
from app.endpoints.base.comparison.sample import Sample
from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.plans.analyses.comparing import OrderAnalysis, OrderStep
from app.plans.terms import step_names
from app.rules.base.fields import ComparisonRule

Status = Literal["shown", "not-shown", "exploratory", "waiting"]
_FOLLOWS: dict[Status, Status] = {"not-shown": "exploratory", "exploratory": "exploratory", "waiting": "waiting"}


def in_order(study: JudgedStudy, order: OrderAnalysis) -> Ordered:
    steps: list[TestedStep] = []
    for name, step in zip(step_names(study.plan, order), order.steps, strict=True):
        found = _tested(study, order, step, name)
        # An amendment can put a new step before one that is shown, which still stays shown.
        before = next((each.status for each in reversed(steps) if each.status != "shown"), None)
        if before and found.status != "shown":
            found = found.model_copy(update={"status": _FOLLOWS[before]})
        steps.append(found)
    return Ordered(steps=steps)


def _tested(study: JudgedStudy, order: OrderAnalysis, step: OrderStep, name: str) -> TestedStep:
    state = study.review.ledger.state
    account, (endpoint, sample, effect) = state.drawn_on[name], _estimate(study, order, step)
    look, standard = _deciding_look(account), standard_of(study, name)
    is_earlier = look is not None and look.position < len(state.reviews) - 1
    if look and (is_earlier or look.basis == "adapted" or account.test.is_step):
        standard = standard_at(look)
        effect = effect if look.z is None else effect.model_copy(update={"z": look.z})
    has_ended = study.review.is_last and not _has_looks_to_come(study, account)
    is_over = account.is_settled or account.test.is_dropped or has_ended
    return TestedStep(
        endpoint=endpoint,
        population=sample.population,
        effect=standard.judged(effect) if account.test.is_step else effect,
        standard=standard,
        status="shown" if account.rejection else "not-shown" if is_over else "waiting",
        decided_at=look.review if look and is_earlier else None,
        probability=look.posterior.probability if look and look.posterior else None,
    )


def _estimate(study: JudgedStudy, order: OrderAnalysis, step: OrderStep) -> tuple[str, Sample, Effect]:
    if step.endpoint is not None:
        return step.endpoint, *estimate_step(study, order, step)
    assert step.rule is not None
    rule = study.plan.rules_of(ComparisonRule)[step.rule]
    arm = study.plan.treatment_of(rule).name
    sample = study.sample_for(rule.endpoint, arm)
    return rule.endpoint, sample, Estimator.for_rule(rule, arm).effect(sample, "")


def _deciding_look(account: Account) -> Look | None:
    """Return the latest look that crossed, or else the last one, if no other can follow it."""
    looks = [*account.replaced, *account.looks]
    if account.rejection:
        crossed = (look for look in looks if look.crosses and look.decides)
        return max(crossed, key=lambda look: look.position, default=None)
    return next((look for look in account.looks if look.is_last), None)


def _has_looks_to_come(study: JudgedStudy, account: Account) -> bool:
    """Say whether a rule may still take looks, although this analysis is for a recommendation to stop.

    Until the sponsor accepts, a recommendation to stop does not end a rule's own looks.
    """
    is_recommended = study.occasion.stopping_at is not None and not study.review.ledger.state.is_stopped
    return is_recommended and account.test.is_monitored

"""What the rules for changing the sample size propose."""

from app.analysis.promising import PromisingResult
from app.analysis.reestimation import ReestimationResult
from app.plans.endpoints import BinaryEndpoint
from app.plans.plan import Plan
from app.plans.rules import BlindedReestimationRule, PromisingZoneRule
from app.reports.document import Verdict
from app.reports.numbers import because, chance, counted, fixed, percent, significant, stated_percent
from app.stats.estimable import NotEstimable
from app.stats.sequential.promising_errors import TypeOneError

_ZONES = {"futility": "futility", "unfavorable": "unfavourable", "promising": "promising", "favorable": "favourable"}


def reestimation_verdict(plan: Plan, rule: BlindedReestimationRule, result: ReestimationResult) -> Verdict:
    size, endpoint = result.size, plan.endpoints[rule.endpoint]
    if isinstance(size, NotEstimable):
        return _not_estimable("Blinded re-estimation", size)
    pooled = (
        f"rate is {percent(result.pooled)}"
        if isinstance(endpoint, BinaryEndpoint)
        else f"standard deviation is {significant(result.pooled)}"
    )
    sentences = [
        f"{endpoint.label}: among {counted(result.subjects, 'subject')}, with the arms pooled, the {pooled}. "
        f"For {stated_percent(rule.power)} power the trial then needs {size.required:,} with an outcome."
    ]
    if size.limited_by:
        limit = "minimum" if size.limited_by == "floor" else "maximum"
        sentences.append(f"The plan's {limit} makes that {size.evaluable:,}, which gives {chance(size.power)} power.")
    if size.enrolled != size.evaluable:
        sentences.append(f"Allowing {stated_percent(rule.loss)} more for loss, that is {size.enrolled:,} to enrol.")
    target = plan.enrolment.target
    change = "as planned" if size.enrolled == target else f"against the planned {target:,}"
    headline = f"Blinded re-estimation: the rule proposes {size.enrolled:,} subjects, {change}"
    return Verdict(tone="plain" if size.enrolled == target else "notice", headline=headline, sentences=sentences)


def promising_verdict(rule: PromisingZoneRule, result: PromisingResult | NotEstimable, unit: str) -> Verdict:
    if isinstance(result, NotEstimable):
        return _not_estimable("Promising zone", result)
    decision, (low, high) = result.decision, map(stated_percent, rule.zone)
    sentences = [
        f"Conditional power at the planned {result.planned:,} {unit} is {chance(decision.conditional_power)}. The "
        f"promising zone runs from {low} to {high}."
    ]
    if decision.new_n > result.planned:
        sentences.append(
            f"With {decision.new_n:,} {unit} it would be {chance(decision.new_conditional_power)}; the rule aims "
            f"for {stated_percent(rule.target_power)}."
        )
    if decision.zone == "futility":
        sentences.append(f"Below {stated_percent(rule.futility_below)} suggests futility.")
    sentences.append(final_test_sentence(result.type_one_error))
    proposal = f"proposes {decision.new_n:,} {unit}" if decision.new_n > result.planned else "proposes no increase"
    return Verdict(
        tone="notice" if decision.zone in ("promising", "futility") else "plain",
        headline=f"Sample size: the result is in the {_ZONES[decision.zone]} zone, and the rule {proposal}",
        sentences=sentences,
    )


def final_test_sentence(error: TypeOneError | None) -> str:
    if error is None:
        return "The final test is weighted (Cui, Hung and Wang), which keeps the type I error whatever the size."
    figures = f"{fixed(error.actual, 5)} with the rule, against {fixed(error.without_increase, 5)} without it"
    if error.holds:
        return f"The conventional final test keeps the type I error: {figures}."
    return f"The conventional final test does not keep the type I error: {figures}. The weighted test would."


def _not_estimable(rule: str, why: NotEstimable) -> Verdict:
    return Verdict(
        tone="notice", headline=f"{rule}: not estimable", sentences=[f"No size is proposed, because {because(why)}."]
    )

"""A plan as its adaptations have left it."""

from collections.abc import Iterable

from app.ledger.adaptations import Adaptation
from app.plans.plan import Plan
from app.plans.rules import AnyRule, BlindedReestimationRule, BoundariesRule


def in_force(plan: Plan, adaptations: Iterable[Adaptation]) -> list[Adaptation]:
    """An amendment to the final size overrules an adaptation's size, but cannot undo a restart."""
    return [each for each in adaptations if each.kind == "restart" or each.replaces == plan.reviews[-1].size]


def adapted(plan: Plan, adaptations: Iterable[Adaptation]) -> Plan:
    """`plan` is as written. The latest adaptation sets the size."""
    standing = [each for each in adaptations if each.replaces == plan.reviews[-1].size]
    if not standing:
        return plan
    changed, cause = (
        resized(plan, size=standing[-1].size, target=standing[-1].target),
        plan.rules.get(standing[-1].rule),
    )
    # A blinded re-estimation finds the size that gives the statistical information first planned, which so stands.
    kept = {
        name: rule
        for name, rule in plan.rules_of(BoundariesRule).items()
        if isinstance(cause, BlindedReestimationRule)
        and (rule.information, rule.endpoint) == ("statistical", cause.endpoint)
    }
    return changed.model_copy(update={"rules": changed.rules | kept})


def resized(plan: Plan, *, size: int, target: int) -> Plan:
    """Interim reviews keep their sizes, and so fall at other fractions of the new maximum."""
    final = plan.reviews[-1]
    return plan.model_copy(
        update={
            "reviews": (*plan.reviews[:-1], final.model_copy(update={final.unit: size})),
            "enrolment": plan.enrolment.model_copy(update={"target": target}),
            "rules": {name: _resized_rule(plan, rule, size) for name, rule in plan.rules.items()},
        }
    )


def loss_allowed(plan: Plan, rule: BlindedReestimationRule) -> float:
    return max(0.0, plan.enrolment.target / plan.reviews[-1].size - 1) if rule.loss is None else rule.loss


def _resized_rule(plan: Plan, rule: AnyRule, size: int) -> AnyRule:
    planned = plan.reviews[-1].size
    if isinstance(rule, BoundariesRule) and rule.maximum is not None and not rule.only_if_stopping:
        return rule.model_copy(update={"maximum": rule.maximum * size / planned})
    if isinstance(rule, BoundariesRule) and (final := plan.reviews[-1].name) in rule.looks:
        # A rule whose own last look comes earlier is not touched by the size of the final analysis.
        return rule.model_copy(update={"looks": rule.looks | {final: rule.looks[final] * size / planned}})
    if isinstance(rule, BlindedReestimationRule):
        # A later re-estimation may come down again, as far as the size first planned.
        return rule.model_copy(update={"minimum": rule.minimum or planned, "loss": loss_allowed(plan, rule)})
    return rule


def size_change(written: Plan, current: Plan, *, rule: str, review: int, size: int, target: int) -> Adaptation | None:
    """None if that is already the trial's size."""
    final, enrolment = current.reviews[-1], current.enrolment
    if size == final.size:
        return None
    counted = "events" if final.unit == "events" else "subjects with an outcome"
    text = (
        f"Change the size of the final analysis from {final.size:,} to {size:,} {counted}, "
        f"and the number to enrol from {enrolment.target:,} to {target:,}."
    )
    return Adaptation(
        rule=rule, kind="size", review=review, text=text, size=size, target=target, replaces=written.reviews[-1].size
    )

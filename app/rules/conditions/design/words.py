"""Conditions in words."""

from app.document.numbers import chance, p_value, plain, stated_percent, z_value
from app.endpoints.open import scale_of
from app.rules.base.labels import label_of
from app.rules.base.outline import PlanOutline
from app.rules.conditions.design.quantities import comparison_of
from app.rules.conditions.fields import Advice, RuleCondition

ADVISED: dict[Advice, str] = {
    "efficacy": "stopping for efficacy",
    "futility": "stopping for futility",
    "harm": "stopping for harm",
    "stop-enrolment": "ending enrolment",
}


def leaf_in_words(plan: PlanOutline, leaf: RuleCondition) -> str:
    compared = comparison_of(plan, leaf)
    endpoint = plan.endpoints[compared.endpoint]
    label = label_of(plan, endpoint, plan.treatment_of(compared).name)
    if leaf.rule:
        return f"{label} crosses its {leaf.crosses} bound"
    limit = f"{leaf.limit.relation.replace('_', ' ')} {value_in_words(plan, leaf, leaf.limit.value, is_stated=True)}"
    return f"{label} has {quantity_in_words(plan, leaf)} {limit}"


def quantity_in_words(plan: PlanOutline, leaf: RuleCondition) -> str:
    endpoint = plan.endpoints[leaf.endpoint or ""]
    if later := leaf.later_test:
        size = "with those enrolled" if later.with_ == "enrolled" else "at the full size"
        return f"{'a predictive chance of success' if leaf.predictive_success else 'a conditional power'} {size}"
    effect = f"its {scale_of(endpoint).in_a_sentence.name}"
    if interval := leaf.lower_limit or leaf.upper_limit:
        return f"the {'lower' if leaf.lower_limit else 'upper'} {stated_percent(interval.level)} limit of {effect}"
    against = " against its margin" if endpoint.null.has_margin else ""
    return {
        "effect": effect,
        "standardised_effect": "a standardised effect",
        "z": f"z{against}",
        "p": f"a one-sided p{against}",
        "two_sided_p": "a two-sided p",
    }[leaf.quantity]


def value_in_words(plan: PlanOutline, leaf: RuleCondition, value: float, *, is_stated: bool = False) -> str:
    if leaf.is_an_effect:
        scale = scale_of(plan.endpoints[leaf.endpoint or ""])
        return " ".join(filter(None, [scale.write(value), scale.unit]))
    if leaf.later_test:
        return stated_percent(value) if is_stated else chance(value)
    return plain(value) if is_stated else p_value(value) if leaf.quantity.endswith("p") else z_value(value)


def condition_in_words(plan: PlanOutline, condition: RuleCondition, *, is_inner: bool = False) -> str:
    parts = [condition_in_words(plan, part, is_inner=True) for part in condition.all or condition.any]
    if not parts:
        return leaf_in_words(plan, condition)
    text = (", and " if condition.all else ", or ").join(parts)
    return f"({text})" if is_inner and len(parts) > 1 else text

"""What a condition reads of a comparison, as a function of its z. Reviews and the plan's check both use these."""

from collections.abc import Iterator
from functools import reduce
from math import sqrt
from typing import Any

import numpy as np
from scipy.special import ndtr

from app.rules.base.fields import ComparisonRule
from app.rules.base.outline import PlanOutline
from app.rules.conditions.fields import Advice, RuleCondition
from app.stats.comparison import benefit_sign, critical_z
from app.stats.statistic import Better


def comparison_of(plan: PlanOutline, leaf: RuleCondition) -> ComparisonRule:
    """Return the endpoint and the arm that a single condition is about."""
    if leaf.rule:
        return plan.rules_of(ComparisonRule)[leaf.rule]
    assert leaf.endpoint is not None
    return ComparisonRule(endpoint=leaf.endpoint, treatment=leaf.treatment)


def from_z(leaf: RuleCondition, z: Any, *, growth: float) -> Any:
    """Return a quantity that z alone decides. `growth` is the later test's information, over today's."""
    if limit := leaf.later_test:
        needed, variance = critical_z(limit.alpha), growth - 1 if leaf.predictive_success else 1 - 1 / growth
        return ndtr((z * sqrt(growth) - needed) / sqrt(variance)) if growth > 1 else 1.0 * (z >= needed)
    return {"z": z, "p": ndtr(-z), "two_sided_p": 2 * ndtr(-abs(z))}[leaf.quantity]


def z_short_of_the_estimate(leaf: RuleCondition, better: Better) -> float:
    """Return the z that the data has against the effect that a condition reads: the estimate, or an interval's end."""
    limit = leaf.lower_limit or leaf.upper_limit
    reach = benefit_sign(better) * critical_z((1 - limit.level) / 2) if limit else 0.0
    return -reach if leaf.upper_limit else reach


def holds(leaf: RuleCondition, advice: Advice, value: Any, z: Any) -> Any:
    """Say whether a value meets its limit. A two-sided p counts as small only on the side that is advised on."""
    if leaf.quantity != "two_sided_p":
        return leaf.limit.admits(value)
    side = -z if advice == "harm" else z
    return leaf.limit.admits(value) & (side > 0) if leaf.limit.is_upper else leaf.limit.admits(value) | (side <= 0)


def combined(condition: RuleCondition, answers: Iterator[Any]) -> Any:
    """Combine the leaves' answers, in their order. Each is 1 or 0, or a half where it is not known."""
    parts = [combined(part, answers) for part in condition.all or condition.any]
    return reduce(np.minimum if condition.all else np.maximum, parts) if parts else next(answers)

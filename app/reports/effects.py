"""How each kind of effect is named and written."""

import re

from app.document.numbers import significant
from app.document.scales import RISK_DIFFERENCE, Scale
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule


def scale_of(endpoint: AnyEndpoint) -> Scale:
    if isinstance(endpoint, ContinuousEndpoint):
        return Scale("Difference in means", "", significant)
    if not isinstance(endpoint, BinaryEndpoint):
        return Scale("Hazard ratio", "", significant, 1.0)
    if endpoint.measure == "difference":
        return RISK_DIFFERENCE
    return Scale("Relative risk" if endpoint.measure == "ratio" else "Odds ratio", "", significant, 1.0)


def rule_scale(plan: Plan, rule: BoundariesRule) -> Scale:
    return scale_of(plan.endpoints[rule.endpoint]) if rule.effect_scale == "observed" else RISK_DIFFERENCE


def margin_text(endpoint: AnyEndpoint) -> str:
    scale, margin = scale_of(endpoint), endpoint.margin or 0.0
    return f"{100 * margin:.6g} {scale.unit}" if scale is RISK_DIFFERENCE else f"{margin:.6g}"


def with_labels(plan: Plan, note: str) -> str:
    """A model knows its covariates by their columns, and the board by their labels in the baseline table."""
    labels = {row.column: row.label for row in plan.baseline if row.label}
    labels |= {plan.subjects.site: "Site"} if plan.subjects.site else {}

    def named(found: re.Match[str]) -> str:
        return ", ".join(labels.get(column, column) for column in found[0].split(", "))

    return re.sub(r"(?<=adjusted for )[^;]+?(?=;|\.$|$)|(?:^|(?<=: ))[^:]+(?= does not vary)", named, note)

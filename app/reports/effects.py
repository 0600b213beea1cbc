"""How each kind of effect is named and written."""

import re

from app.document.scales import RISK_DIFFERENCE, Scale
from app.endpoints.open import scale_of
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule


def rule_scale(plan: Plan, rule: BoundariesRule) -> Scale:
    return scale_of(plan.endpoints[rule.endpoint]) if rule.effect_scale == "observed" else RISK_DIFFERENCE


def with_labels(plan: Plan, note: str) -> str:
    """A model knows its covariates by their columns, and the board by their labels in the baseline table."""
    labels = {row.column: row.label for row in plan.baseline if row.label}
    labels |= {plan.subjects.site: "Site"} if plan.subjects.site else {}

    def named(found: re.Match[str]) -> str:
        return ", ".join(labels.get(column, column) for column in found[0].split(", "))

    return re.sub(r"(?<=adjusted for )[^;]+?(?=;|\.$|$)|(?:^|(?<=: ))[^:]+(?= does not vary)", named, note)

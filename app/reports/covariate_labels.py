"""Covariates by the names that the board knows."""

import re

from app.plans.plan import Plan


def with_labels(plan: Plan, note: str) -> str:
    """Put labels in the place of column names in a model's note.

    A model knows its covariates by their columns, and the board by their labels in the baseline table.
    """
    labels = {row.column: row.label for row in plan.baseline if row.label}
    labels |= {plan.subjects.site: "Site"} if plan.subjects.site else {}

    def named(found: re.Match[str]) -> str:
        return ", ".join(labels.get(column, column) for column in found[0].split(", "))

    return re.sub(r"(?<=adjusted for )[^;]+?(?=;|\.$|$)|(?:^|(?<=: ))[^:]+(?= does not vary)", named, note)

"""Whether an upload that should be blinded gives the arms away. Judged by names and the plan, never by the key."""

import re
from collections.abc import Sequence

import pandas as pd

from app.intake.files import Table
from app.intake.findings import Finding
from app.intake.sheet import column_in
from app.intake.values import comparable_value
from app.plans.arm_names import is_named_like_an_arm
from app.plans.plan import Plan

_YES_OR_NO = {comparable_value(True), comparable_value(False)}


def arm_columns(plan: Plan, tables: Sequence[Table]) -> list[tuple[str, str]]:
    """The file and name of each column that looks like an arm."""
    return [
        (table.file, name)
        for table in tables
        for name in table.frame.columns
        if _looks_like_an_arm(plan, name, table.frame[name])
    ]


def open_arm_columns(plan: Plan, subjects: Table, adverse_events: Table | None) -> list[Finding]:
    """Blocks a snapshot, whoever sent it, in which a column that the open report reads holds the arms' names."""
    opened = [(subjects, name) for name in plan.open_columns()]
    if adverse_events and "pooled-safety" in plan.open:
        opened += [(adverse_events, name) for name in plan.adverse_event_columns()]
    return [
        Finding(
            blocking=True,
            file=table.file,
            column=column,
            problem="This looks like the treatment arm, and the open report would read it.",
            remedy="Amend the plan so that it does not, or blind the column.",
        )
        for table, name in opened
        if (column := column_in(table, name)) and _looks_like_an_arm(plan, column, table.frame[column])
    ]


def _looks_like_an_arm(plan: Plan, name: str, cells: pd.Series) -> bool:
    distinct = cells.dropna().unique()
    is_key_column = name.casefold() in {column.casefold() for column in plan.secret_columns()}
    if is_key_column or is_named_like_an_arm(name):
        # One value throughout, such as BLINDED, is how a blinded export fills the column.
        return len(distinct) > 1 or bool({comparable_value(value) for value in distinct} & _labels(plan))
    if not 1 < len(distinct) <= 2 * len(plan.arms) + 2:
        return False
    # Codes such as 0, Y or A could be anything, so only words count as evidence.
    words = {label for label in _labels(plan) - _YES_OR_NO if len(label) > 2 and re.search(r"[^\W\d]", label)}
    return len({comparable_value(value) for value in distinct} & words) > 1


def _labels(plan: Plan) -> set[str]:
    return {comparable_value(code) for arm in plan.arms for code in (arm.name, *arm.codes) if code is not None}

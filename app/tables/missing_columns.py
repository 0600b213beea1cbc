"""The findings for columns that a file lacks."""

from collections.abc import Sequence

from app.language.problems import choices
from app.tables.findings import Finding
from app.tables.sheet import column_in
from app.tables.table import Table

_LACKING = "The plan reads this column, but the file does not have it."


def missing_columns(table: Table, needed: Sequence[str], elsewhere: Sequence[Table] = ()) -> list[Finding]:
    return [
        Finding(
            blocking=True,
            file=table.file,
            column=column,
            problem=_LACKING,
            remedy=f"Add it, or rename the column that holds it. {_hint(column, table, elsewhere)}".strip(),
        )
        for column in needed
        if column_in(table, column) is None
    ]


def without_echoes(findings: list[Finding]) -> list[Finding]:
    """Leave out what may follow only from the blanks that stand in for a lacking column."""
    lacking = {(each.file, each.column) for each in findings if each.problem == _LACKING}
    if not lacking:
        return findings
    return [
        each
        for each in findings
        if each.problem == _LACKING or (each.blocking and (each.file, each.column) not in lacking)
    ]


def _hint(column: str, table: Table, elsewhere: Sequence[Table]) -> str:
    if other := next((each for each in elsewhere if column_in(each, column)), None):
        return f"{other.file} has it: an endpoint reads another file through `table`."
    remedy = choices(column, table.frame.columns)
    return remedy if remedy.startswith("Did") else ""

"""The draft of a diagnostic trial with one reading for each subject."""

from collections.abc import Iterator, Sequence

from app.language.reading import Reading
from app.language.writing import field, flow
from app.tables.findings import UnusableData
from app.tables.guessing import codes_of, is_baseline, is_measured, label_of, values_of
from app.tables.likeness import is_called
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table

_MOST_SCORES = 6


def draft_section(tables: Sequence[Table], subject: str, reference: str) -> Iterator[str]:
    """Yield the plan's `diagnostic` section. Nothing in it is chosen by the reference standard, which is secret."""
    found = ((table, column) for table in tables if (column := column_in(table, reference)))
    holder, column = next(found, (tables[0], None))
    codes = codes_of(values_of(holder, column)) if column else None
    if column is None or codes is None:
        raise UnusableData([f"No table has a column {reference} with two values. Check --reference."])
    readings, scores = _scores(tables, subject)
    yield "# CHECK: which score is primary, its threshold (the median is a placeholder), whether high or low scores"
    yield "# point to the condition, the reference's codes, and the goals."
    yield "diagnostic:"
    yield field("readings", {"scores": scores}, 1)
    yield "  goals: {sensitivity: 0.7, specificity: 0.7}"
    yield "  endpoints:"
    for score in scores:
        median = Sheet(readings, Reading(), []).numbers(score, blocking=False).dropna().quantile(0.5)
        entry = {"name": label_of(readings, score), "score": score, "threshold": float(f"{median:.3g}")}
        entry |= {"positive": "high", "reference": column, "present": codes["event"], "absent": codes["no_event"]}
        yield f"    - {flow(entry)}"


def _scores(tables: Sequence[Table], subject_column: str) -> tuple[Table, list[str]]:
    """Find the scores and their table. One of their own is likelier to hold them than the subject table."""
    for table in reversed(tables):
        subject = column_in(table, subject_column)
        scores = [each for each in table.frame.columns if each != subject and _is_score(table, each)]
        if subject and scores and table.frame[subject].is_unique:
            return table, scores[:_MOST_SCORES]
    raise UnusableData(["No table with one row for each subject has a column of scores. Write `diagnostic` by hand."])


def _is_score(table: Table, column: str) -> bool:
    if is_baseline(column) or is_called("site", column) or not is_measured(table, column):
        return False
    is_readable = Sheet(table, Reading(), []).numbers(column, blocking=False).notna().any()
    return bool(is_readable)

"""The draft of a diagnostic trial with one reading for each subject."""

from collections.abc import Iterator, Sequence

from app.intake.drafting.endpoints import codes_of
from app.intake.drafting.layout import Layout, sample, values_of
from app.intake.drafting.subjects import is_baseline, label_of
from app.intake.drafting.writing import field, flow
from app.intake.files import Table
from app.language.reading import Reading
from app.tables.findings import UnusableData
from app.tables.likeness import are_numbers, is_called
from app.tables.sheet import Sheet, column_in

_MOST_SCORES = 6


def diagnostic(layout: Layout, reference: str) -> Iterator[str]:
    """Nothing in it is chosen by the reference standard, which is secret."""
    tables = [layout.subjects, *layout.others]
    found = ((table, column) for table in tables if (column := column_in(table, reference)))
    holder, column = next(found, (layout.subjects, None))
    codes = codes_of(values_of(holder, column)) if column else None
    if column is None or codes is None:
        raise UnusableData([f"No table has a column {reference} with two values. Check --reference."])
    readings, scores = _scores(layout, tables)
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


def _scores(layout: Layout, tables: Sequence[Table]) -> tuple[Table, list[str]]:
    """A table of their own is likelier to hold the scores than the subject table."""
    for table in reversed(tables):
        subject = column_in(table, layout.subject)
        scores = [each for each in table.frame.columns if each != subject and _is_score(table, each)]
        if subject and scores and table.frame[subject].is_unique:
            return table, scores[:_MOST_SCORES]
    raise UnusableData(["No table with one row for each subject has a column of scores. Write `diagnostic` by hand."])


def _is_score(table: Table, column: str) -> bool:
    cells = sample(table, column)
    if is_baseline(column) or is_called("site", column) or len(values_of(table, column)) <= 6 or not are_numbers(cells):
        return False
    is_readable = Sheet(table, Reading(), []).numbers(column, blocking=False).notna().any()
    return bool(is_readable)

"""Rows that the trial's database has deleted or archived, and has exported all the same."""

from collections.abc import Collection

from app.tables.likeness import bare
from app.tables.sheet import Sheet, column_in
from app.tables.values import comparable

_YES, _NO = ("1", "yes"), ("0", "no")
_STATUSES = ("archived", "deleted", "removed", "auto-removed")
# Rave's column first, and then those of Castor, OpenClinica and databases in general.
_MARKS = {
    "recordactive": _NO,
    **dict.fromkeys(("archived", "isarchived", "deleted", "isdeleted", "recorddeleted"), _YES),
    **dict.fromkeys(("participantstatus", "recordstatus", "subjectstatus", "formstatus"), _STATUSES),
}


def note_withdrawn(sheet: Sheet, read: Collection[str]) -> None:
    """Note such rows, unless the plan reads the column that marks them, and so has its own rule."""
    table = sheet.table
    for column in (each for each in table.frame.columns.tolist() if bare(each) in _MARKS):
        if column not in {column_in(table, name) for name in read}:
            distinct = sheet.distinct(column)
            marked = distinct.spread(comparable(distinct.values).isin(_MARKS[bare(column)]).to_numpy())
            problem = "The file marks this row as inactive, archived or deleted."
            remedy = "It counts like any other. To leave it out, filter on this column with the table's `where`."
            sheet.note(marked, column, problem, remedy, prominent=True)

"""The findings for cells that cannot be read as numbers or dates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from app.tables.findings import quoted
from app.tables.values import ParsedDates, parse_dates
from app.tables.values.numbers import BEYOND_A_LIMIT

if TYPE_CHECKING:
    from app.tables.sheet import Sheet

_FEWEST_FOR_A_FORM = 5
# What a zero becomes in SAS and Stata, and in R and most databases.
_DAYS_ZERO = (pd.Timestamp("1960-01-01"), pd.Timestamp("1970-01-01"))
_LONG_AFTER = pd.Timestamp("2000-01-01")


def note_unreadable_numbers(sheet: Sheet, column: str, unreadable: pd.Series, *, blocking: bool) -> None:
    text = sheet.text(column)
    is_limit = unreadable & text.str.contains(BEYOND_A_LIMIT)
    remedy = "Correct it, or leave the cell blank." if blocking else "It counts as missing until it is corrected."
    problem = f"Not a number: {quoted(text[unreadable & ~is_limit])}."
    sheet.note(unreadable & ~is_limit, column, problem, remedy, blocking=blocking)
    problem = f"Not a number, but a value below or above a limit: {quoted(text[is_limit])}."
    remedy = (
        f"{'Write' if blocking else 'It counts as missing. To count it, write'} the number that is to stand for it."
    )
    sheet.note(is_limit, column, problem, remedy, blocking=blocking)


def note_unreadable_dates(sheet: Sheet, column: str, parsed: ParsedDates) -> None:
    """Note the cells that cannot be read as dates, and block the analysis if most cannot.

    A few are dirt. If most are unreadable, no window and no cut-off would apply to the table.
    """
    cells = sheet.text(column)[parsed.unreadable]
    if cells.nunique() >= _FEWEST_FOR_A_FORM and len(cells) > parsed.earliest.count():
        problem = f"Most of this column is not in a form of date that Interlock reads: {quoted(cells)}."
        sheet.note(parsed.unreadable, column, problem, "Write the dates in the form 2024-03-31.", blocking=True)
    else:
        problem = f"Not a possible date: {quoted(cells)}."
        sheet.note(parsed.unreadable, column, problem, "It counts as missing until it is corrected.")


def note_day_zero(sheet: Sheet, column: str, days: pd.Series) -> None:
    """Note a date that is a program's day zero, where all others are decades later. Among dates of birth it is true."""
    if days.min() not in _DAYS_ZERO:
        return
    is_zero = days.isin(_DAYS_ZERO)
    if not (days[~is_zero] < _LONG_AFTER).any():
        problem = f"{quoted(sheet.text(column)[is_zero])} is what some programs write for a date that is missing."
        remedy = "It counts as that day. If it is missing, list it under `reading.missing`."
        sheet.note(is_zero, column, problem, remedy, prominent=True)


def contradicts_order(sheet: Sheet, column: str, parsed: ParsedDates) -> bool:
    """Say whether a column's dates contradict the stated order of day and month, and note it if so.

    Under the wrong order the days up to the 12th would be misread in silence.
    """
    order = sheet.reading.date_order
    if order is None:
        return False
    other = parse_dates(sheet.text(column), order="mdy" if order == "dmy" else "dmy", serial=sheet.reading.date_serial)
    if other.unreadable.sum() >= parsed.unreadable.sum():
        return False
    problem = f"The order of day and month is set as {order}, but this column's dates have the other."
    remedy = "Change `reading.date_order` in the plan or on the upload form, or export the column in ISO form."
    sheet.note(parsed.unreadable & ~other.unreadable, column, problem, remedy, blocking=True)
    return True

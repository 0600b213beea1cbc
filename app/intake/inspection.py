"""How a table is read, for `interlock inspect`. An analysis takes its types from the plan, never from here."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from app.intake.files import ColumnType, Table
from app.tables.values import AmbiguousColumn, parse_dates, parse_numbers, time_of_day
from app.tables.values.dates import Order, Serial
from app.tables.values.numbers import DecimalMark

# Leading zeros, more digits than a float keeps, or a code such as 12E3.
_IDENTIFIER = r"^(?:[-+]?0[0-9]|[0-9]{16,}$|[0-9]+[eE][0-9]+$)"
_BARE_NUMBER = r"^-?[0-9]+(?:[.,][0-9]+)?$"


@dataclass(frozen=True)
class _Column:
    type: ColumnType
    cells: list[Any]
    note: str | None = None


def describe(
    table: Table,
    *,
    decimal: DecimalMark | None = None,
    date_order: Order | None = None,
    date_serial: Serial | None = None,
) -> dict[str, Any]:
    """Columns and rows as JSON values. An ambiguous column is left as text, with a note that says why."""
    table = replace(table, decimal=decimal or table.decimal)
    columns = {name: _read(table, name, date_order, date_serial) for name in table.frame.columns}
    return {
        "columns": [
            {"name": name, "type": column.type} | ({"note": column.note} if column.note else {})
            for name, column in columns.items()
        ],
        "rows": [list(row) for row in zip(*(column.cells for column in columns.values()), strict=True)],
    }


def _read(table: Table, name: str, order: Order | None, serial: Serial | None) -> _Column:
    text = table.frame[name]
    declared = table.declared_types.get(name)
    if declared == "number":
        return _Column("number", _json_numbers(parse_numbers(text, decimal=".").values))
    if declared:
        return _Column(declared, _json_text(text))
    try:
        return _as_numbers(table, text) or _as_dates(table, text, order, serial) or _Column("text", _json_text(text))
    except AmbiguousColumn as ambiguity:
        return _Column("text", _json_text(text), note=f"left as text because of {ambiguity}")


def _as_numbers(table: Table, text: pd.Series[str]) -> _Column | None:
    fits_neither_mark = parse_numbers(text, decimal=".").unreadable & parse_numbers(text, decimal=",").unreadable
    if fits_neither_mark.any() or text.str.contains(_IDENTIFIER).any():
        return None
    parsed = parse_numbers(text, decimal=table.decimal, doubts_point=table.doubts_point)
    if parsed.unreadable.any() or parsed.values.isna().all():
        return None
    return _Column("number", _json_numbers(parsed.values))


def _as_dates(table: Table, text: pd.Series[str], order: Order | None, serial: Serial | None) -> _Column | None:
    if (text.isna() | text.str.contains(_BARE_NUMBER)).all() or not _could_be_dates(text):
        return None
    parsed = parse_dates(text, order=order, serial=serial, usual=table.date_order)
    if parsed.unreadable.any() or parsed.earliest.isna().all():
        return None
    days = [_iso(first, last) for first, last in zip(parsed.earliest, parsed.latest, strict=True)]
    times = [time_of_day(cell) if day else None for cell, day in zip(text, days, strict=True)]
    cells = [f"{day}T{time}" if time else day for day, time in zip(days, times, strict=True)]
    return _Column("datetime" if any(times) else "date", cells)


def _could_be_dates(text: pd.Series[str]) -> bool:
    # The first rows rule out most columns of text without reading them all.
    for cells in (text.dropna().head(20), text):
        dmy, mdy = parse_dates(cells, order="dmy", serial="sas"), parse_dates(cells, order="mdy", serial="sas")
        if (dmy.unreadable & mdy.unreadable).any():
            return False
    return True


def _iso(first: pd.Timestamp, last: pd.Timestamp) -> str | None:
    """A partial date keeps only the parts that are known."""
    if pd.isna(first):
        return None
    return first.isoformat()[: 10 if first == last else 7 if first.month == last.month else 4]


def _json_text(text: pd.Series[str]) -> list[str | None]:
    return [cell if isinstance(cell, str) else None for cell in text.tolist()]


def _json_numbers(numbers: pd.Series[float]) -> list[float | None]:
    return [
        None if pd.isna(number) else int(number) if number.is_integer() and abs(number) < 1e21 else number
        for number in numbers.tolist()
    ]

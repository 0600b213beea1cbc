"""Turning a wide file's columns into rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from app.language.reading import Reading
from app.language.shapes import Unpivot
from app.tables.places import Places
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table

T = TypeVar("T")


def unpivoted(table: Table, unpivot: Unpivot, read: Sequence[str]) -> Table:
    """Make a row for each of the file's rows and the plan's entries, unless all of that entry's cells are blank.

    The other columns that are `read` are repeated in each.
    """
    kept = list(dict.fromkeys(column_in(table, name) or name for name in read if not unpivot.makes(name)))
    entries = {
        name: {new: column_in(table, old) or old for new, old in row.items()} for name, row in unpivot.rows.items()
    }
    behind = {new: [row[new] for row in entries.values() if new in row] for new in unpivot.filled()}
    sheet = Sheet(table, Reading(), [])
    # One code may mean different things in the columns that become one.
    for column in (old for olds in behind.values() if _common(table.value_labels, olds) is None for old in olds):
        sheet = sheet.labelled(column)
    parts = [_part(sheet, unpivot, name, row, kept) for name, row in entries.items()]
    frame = pd.concat(parts).sort_index(kind="stable")
    rows, frame = pd.Series(frame.index), frame.reset_index(drop=True)
    renamed = {
        new: frame[unpivot.name].map({name: row.get(new, "") for name, row in entries.items()})
        for new in unpivot.filled()
    }
    renamed[unpivot.name] = frame[unpivot.name].map({name: next(iter(row.values())) for name, row in entries.items()})
    behind |= {column: [column] for column in kept}
    return replace(
        table,
        frame=frame,
        aliases={name: theirs for name, theirs in table.aliases.items() if not unpivot.makes(name)},
        declared_types={new: kind for new, olds in behind.items() if (kind := _common(table.declared_types, olds))},
        value_labels={new: codes for new, olds in behind.items() if (codes := _common(table.value_labels, olds))},
        places=Places(rows, renamed=renamed),
        _distinct={},
    )


def _part(sheet: Sheet, unpivot: Unpivot, name: str, row: Mapping[str, str], kept: list[str]) -> pd.DataFrame:
    frame = sheet.table.frame
    cells = pd.DataFrame({new: frame[row[new]] if new in row else sheet.text(None) for new in unpivot.filled()})
    is_filled = pd.concat([~_is_blank(sheet.table, old) for old in row.values()], axis="columns").any(axis="columns")
    names = pd.Series(name, index=frame.index, dtype="str", name=unpivot.name)
    return pd.concat([frame[kept], names, cells], axis="columns")[is_filled]


def _is_blank(table: Table, column: str) -> pd.Series:
    distinct = table.distinct(column)
    return distinct.spread(distinct.is_missing())


def _common(known: Mapping[str, T], columns: list[str]) -> T | None:
    """Return what is known of these columns, if it is the same for all."""
    first, *others = (known.get(column) for column in columns)
    return first if all(each == first for each in others) else None

"""Excel workbooks (XLSX): a table for each sheet that holds anything, hidden sheets included."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from app.intake.files.allowance import Allowance
from app.intake.files.cells import to_frame
from app.intake.files.conventions import marks_in
from app.intake.files.grid import table_below
from app.intake.files.header import HEAD_ROWS, header_among
from app.intake.files.heading import Heading
from app.intake.files.notes import NotedTable
from app.intake.files.records import Record
from app.intake.files.typed import cell_text, text_column
from app.intake.files.workbook_errors import error_cells
from app.tables.table import ColumnType, Table, UnreadableFile, name_from

Grid = list[list[Any]]

_TYPES: list[tuple[set[type], ColumnType]] = [
    ({int, float}, "number"),
    ({date}, "date"),
    ({date, datetime}, "datetime"),
    ({time, timedelta}, "time"),
]


def is_workbook(archive: ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_workbook(file: str, content: bytes, archive: ZipFile, allowance: Allowance) -> list[Table]:
    allowance.take_bytes(file, sum(member.file_size for member in archive.infolist()))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        errors = error_cells(archive)
        grids = {name: _grid(file, book.get_sheet_by_name(name), errors.get(name, {}), allowance) for name in names}
    except CalamineError:
        raise UnreadableFile(file, "this workbook is damaged", "Open it in Excel and save it again") from None
    return sheet_tables(file, grids)


def sheet_tables(file: str, grids: dict[str, Grid]) -> list[Table]:
    grids = {name: grid for name, grid in grids.items() if any(cell_text(cell) for row in grid for cell in row)}
    if not grids:
        raise UnreadableFile(file, "the workbook is empty", "Export it again, with a row of column names")
    if len(grids) == 1:
        return [
            replace(_table(file, name_from(file), grid), sheet=name.strip().lower()) for name, grid in grids.items()
        ]
    return [_one_of_several(f"{file}, sheet {name}", name.strip().lower(), grid) for name, grid in grids.items()]


def _grid(file: str, sheet: CalamineSheet, errors: dict[tuple[int, int], str], allowance: Allowance) -> Grid:
    """Return the cells from A1 on, as a reader of the sheet sees them."""
    if sheet.end is None:
        return []
    allowance.take_table(file, sheet.end[0], sheet.end[1] + 1)
    grid: Grid = sheet.to_python(skip_empty_area=False)
    for (row, column), error in errors.items():
        if row < len(grid) and column < len(grid[row]):
            grid[row][column] = error
    fill_merged(grid, [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()])
    return grid


def fill_merged(grid: Grid, merged: list[tuple[int, int, int]]) -> None:
    """Give a cell that is merged downwards, from a top to a bottom row in a column, to each of its rows."""
    for top, bottom, left in merged:
        for below in grid[top + 1 : bottom + 1]:
            if left < len(below):
                below[left] = grid[top][left]


def _one_of_several(file: str, name: str, grid: Grid) -> Table:
    """Read one sheet of a workbook that has several, passing it over if it is no table.

    A sheet of notes must not stop the others. Its cells are kept, to be searched for arms.
    """
    try:
        return _table(file, name, grid)
    except UnreadableFile as error:
        columns = {f"column {n}": text_column(cells) for n, cells in enumerate(zip(*grid, strict=True), start=1)}
        return Table(name, file, to_frame(columns, np.arange(1, len(grid) + 1)), passed_over=error)


def _table(file: str, name: str, grid: Grid) -> Table:
    records = (Record(n, [cell_text(cell) or "" for cell in row], 0) for n, row in enumerate(grid, start=1))
    heading = header_among(file, list(islice((record for record in records if record.filled), HEAD_ROWS)))
    body = list(zip(*grid[heading.names.row :], strict=True)) or [() for _ in heading.names.cells]
    table, types = _typed_table(file, name, heading, body)
    if set_aside := {row for note in table.notes for row in note.rows if row > heading.names.row}:
        # The word "Total" must not make text of a column of numbers.
        rows = range(heading.names.row + 1, len(grid) + 1)
        body = [
            tuple("" if row in set_aside else cell for row, cell in zip(rows, cells, strict=True)) for cells in body
        ]
        bare, types = _typed_table(file, name, heading, body)
        table = replace(table, frame=bare.frame)
    typed_by_hand = [table.frame[column] for column in table.frame.columns if column not in types]
    is_comma = marks_in(typed_by_hand, rows=None) == {","}
    return replace(table, decimal="," if is_comma else None, declared_types=types)


def _typed_table(
    file: str, name: str, heading: Heading, body: list[tuple[Any, ...]]
) -> tuple[NotedTable, dict[str, ColumnType]]:
    types = [_type_of(cells) for cells in body]
    table, names = table_below(file, name, heading, [_text(*each) for each in zip(body, types, strict=True)])
    return table, {column: kind for column, kind in zip(names, types, strict=True) if column and kind}


def _type_of(cells: Sequence[Any]) -> ColumnType | None:
    """Return the type that a column's cells declare, if they agree.

    Text cells declare nothing: people type numbers and dates into them.
    """
    kinds = {type(cell) for cell in cells if cell != ""}
    return next((name for allowed, name in _TYPES if kinds and kinds <= allowed), None)


def _text(cells: Sequence[Any], kind: ColumnType | None) -> pa.ChunkedArray:
    if kind == "datetime":
        return text_column([datetime.combine(cell, time()) if type(cell) is date else cell for cell in cells])
    return text_column(cells if kind else [_among_text(cell) for cell in cells])


def _among_text(cell: Any) -> Any:
    # Beside numbers typed with a decimal comma, a stored 1.234 would pass for 1234.
    return f"{cell}0" if isinstance(cell, float) and len(repr(cell).partition(".")[2]) == 3 else cell

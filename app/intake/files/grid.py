"""Cells below a header as a table: what text files and workbooks share."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.cells import to_frame
from app.intake.files.footing import without_footing
from app.intake.files.heading import Heading
from app.intake.files.notes import NotedTable
from app.intake.files.records import Record
from app.intake.files.repeats import notes_on, told_apart
from app.tables.table import UnreadableFile
from app.tables.values.column import as_arrow

EXCEL_TEXT = r'^="([^"]*)"$'


def table_below(file: str, name: str, heading: Heading, columns: list[pa.ChunkedArray]) -> tuple[NotedTable, list[str]]:
    """Make a table of the columns under a heading. With it comes each column's name, blank for those left out."""
    header = heading.names
    written = _names(file, header, columns)
    names, repeats = told_apart(file, written, header.row)
    rows = np.arange(header.row + 1, header.row + 1 + len(columns[0]), dtype=np.int64)
    frame = to_frame({name: column for name, column in zip(names, columns, strict=True) if name}, rows)
    frame, footing = without_footing(file, _without_repeated_headers(file, frame, list(filter(None, written))))
    labels = {name: label for name, label in zip(names, heading.labels, strict=False) if name and label}
    notes = [*heading.notes, *notes_on(repeats), *footing]
    return NotedTable(name, file, frame, labels=labels, notes=notes, repeats=repeats), names


def _names(file: str, header: Record, columns: list[pa.ChunkedArray]) -> list[str]:
    names = [" ".join(re.sub(EXCEL_TEXT, r"\1", cell).split()) for cell in header.cells[: len(columns)]]
    for position, column in enumerate(columns):
        if names[position] or column.null_count == len(column):
            continue
        if position > 0:
            row = header.row + 1 + pc.index(pc.is_valid(column), True).as_py()
            problem = f"the cell holds a value, but the header in row {header.row} gives its column no name"
            remedy = "Name or remove the column, and check that the row's cells have not shifted"
            raise UnreadableFile(file, problem, remedy, row, str(position + 1))
        names[0] = "column 1"  # R and pandas write their row labels under a blank name
    if not any(names):
        raise UnreadableFile(file, "no column has a name", "Add a row of column names above the data", header.row)
    return names


def _without_repeated_headers(file: str, frame: pd.DataFrame, written: list[str]) -> pd.DataFrame:
    """Drop the rows that repeat the header, and refuse a repeat with its columns in another order.

    Files that were joined end to end, or printed by the page, repeat their header.
    """
    names = [name.lower() for name in written]
    if len(names) < 2:
        return frame
    # A column of numbers or dates that holds not one letter holds no name either.
    if all(name.islower() for name in names) and any(_has_no_letter(frame[name]) for name in frame.columns[1:]):
        return frame
    spellings = {spelling for name in written for spelling in (name, name.lower(), name.upper())}
    is_suspect = frame.iloc[:, 1].isin(spellings)
    if not is_suspect.any():
        return frame
    cells = frame[is_suspect].apply(lambda column: column.str.lower()).fillna({"column 1": "column 1"})
    cells = cells[cells.isin(names).all(axis="columns")]
    is_repeat = (cells == names).all(axis="columns")
    for row, values in cells[~is_repeat].iterrows():
        if sorted(values) == sorted(names):
            problem = "the header is repeated here with its columns in another order"
            raise UnreadableFile(file, problem, "Put the columns of the joined files in one order", int(str(row)))
    return frame.drop(index=cells.index[is_repeat]) if is_repeat.any() else frame


def _has_no_letter(cells: pd.Series) -> bool:
    buffers = (chunk.buffers()[2] for chunk in as_arrow(cells).chunks)
    return all(np.frombuffer(buffer, np.uint8).max() < ord("A") for buffer in buffers if buffer and buffer.size)

"""Cells below a header as a frame: what text files and workbooks share."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.cells import check_distinct, to_frame
from app.intake.files.records import Record
from app.tables.table import UnreadableFile
from app.tables.values.column import as_arrow

EXCEL_TEXT = r'^="([^"]*)"$'
_TOTAL = re.compile(r"(?:grand )?(?:totals?|totale|totaal|sum|summe|gesamt)(?: ?:.*)?", re.IGNORECASE)


def frame_below(file: str, header: Record, columns: list[pa.ChunkedArray]) -> pd.DataFrame:
    rows = np.arange(header.row + 1, header.row + 1 + len(columns[0]), dtype=np.int64)
    frame = _without_repeated_headers(file, to_frame(_named(file, header, columns), rows))
    frame = _without_footer(file, frame)
    _check_no_total(file, frame)
    return frame


def _named(file: str, header: Record, columns: list[pa.ChunkedArray]) -> dict[str, pa.ChunkedArray]:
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
    check_distinct(file, names, row=header.row)
    if not any(names):
        raise UnreadableFile(file, "no column has a name", "Add a row of column names above the data", header.row)
    return {name: column for name, column in zip(names, columns, strict=True) if name}


def _without_repeated_headers(file: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the rows that repeat the header, and refuse a repeat with its columns in another order.

    Files that were joined end to end, or printed by the page, repeat their header.
    """
    names = [name.lower() for name in frame.columns]
    if len(names) < 2:
        return frame
    # A column of numbers or dates that holds not one letter holds no name either.
    if all(name.islower() for name in names) and any(_has_no_letter(frame[name]) for name in frame.columns[1:]):
        return frame
    spellings = {spelling for name in frame.columns for spelling in (name, name.lower(), name.upper())}
    is_suspect = frame.iloc[:, 1].isin(spellings)
    if not is_suspect.any():
        return frame
    cells = frame[is_suspect].apply(lambda column: column.str.lower()).fillna({"column 1": "column 1"})
    cells = cells[cells.isin(names).all(axis="columns")]
    is_repeat = (cells == names).all(axis="columns")
    for row, values in cells[~is_repeat].iterrows():
        if len(set(values)) == len(names):
            problem = "the header is repeated here with its columns in another order"
            raise UnreadableFile(file, problem, "Put the columns of the joined files in one order", int(str(row)))
    return frame.drop(index=cells.index[is_repeat]) if is_repeat.any() else frame


def _has_no_letter(cells: pd.Series) -> bool:
    buffers = (chunk.buffers()[2] for chunk in as_arrow(cells).chunks)
    return all(np.frombuffer(buffer, np.uint8).max() < ord("A") for buffer in buffers if buffer and buffer.size)


def _without_footer(file: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the footnotes below a table, and refuse one that no empty row sets apart.

    A sentence alone in its row, below identifiers that have no spaces, would count as one more subject.
    """
    if len(frame.columns) < 2 or len(frame) < 2 or frame.iloc[-1, 1:].notna().any():
        return frame
    is_text = frame.iloc[:, 0].str.contains(r"\s") & frame.iloc[:, 1:].isna().all(axis="columns")
    rows = len(frame) - int(np.argmin(is_text.to_numpy()[::-1]))
    if rows == len(frame) or frame.iloc[:rows, 0].str.contains(r"\s").any():
        return frame
    if frame.index[rows] == frame.index[rows - 1] + 1:
        remedy = "Remove it, or put an empty row above it"
        raise UnreadableFile(file, "this row looks like a footnote, not like data", remedy, int(frame.index[rows]))
    return frame.iloc[:rows]


def _check_no_total(file: str, frame: pd.DataFrame) -> None:
    """Refuse a table whose last row looks like totals, which would otherwise count as one more subject."""
    last = frame.iloc[-1].dropna() if len(frame) > 1 else pd.Series()
    if last.empty or not _TOTAL.fullmatch(last.iloc[0]):
        return
    is_only_numbers = not last.iloc[1:].str.contains("[A-Za-z]").any()
    if is_only_numbers and (frame[last.index[0]] == last.iloc[0]).sum() == 1:
        problem = "the last row looks like a row of totals, not of data"
        raise UnreadableFile(file, problem, "Remove it", int(frame.index[-1]))

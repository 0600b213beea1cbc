"""CSV, TSV and their relatives."""

import re
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.cells import check_distinct, may_hold, plain_utf8, to_frame, trimmed
from app.intake.files.encodings import to_utf8
from app.intake.files.header import find_header
from app.intake.files.records import Record, split_body
from app.intake.files.table import Table, UnreadableFile, name_from
from app.intake.values import decimal_marks

_EXCEL_TEXT = r'^="([^"]*)"$'
_TOTAL = re.compile(r"(?:grand )?(?:totals?|totale|totaal|sum|summe|gesamt)(?: ?:.*)?", re.IGNORECASE)
_SAMPLE_ROWS = 5_000


def read_delimited(file: str, content: bytes, *, encoding: str | None) -> Table:
    text, used = to_utf8(file, content, encoding)
    text = plain_utf8(text).removesuffix(b"\x1a")  # the end-of-file mark of old Windows programs
    separator, header = find_header(file, text)
    columns = [trimmed(column) for column in split_body(file, text, separator, header)]
    if b'"' in text:
        _check_no_swallowed_rows(file, columns, separator, header)
        if b"=" in text:
            columns = [_unwrapped(column) for column in columns]
    rows = np.arange(len(columns[0]), dtype=np.int64) + header.row + 1
    frame = _without_repeated_headers(file, to_frame(_named(file, header, columns), rows))
    _check_no_total(file, frame)
    return Table(name_from(file), file, frame, _decimal_mark(frame, separator), guessed_encoding=used.guess)


def _unwrapped(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Exports write ="001" to stop Excel from dropping the zeros."""
    if not may_hold(column, b"="):
        return column
    return trimmed(pc.replace_substring_regex(column, _EXCEL_TEXT, r"\1"))


def _check_no_swallowed_rows(file: str, columns: list[pa.ChunkedArray], separator: str, header: Record) -> None:
    """Two stray quotes in one column make a valid cell of the rows between them. Its separators give it away."""
    width = len(columns)
    if width < 4:  # too few separators to tell from ordinary punctuation
        return
    mark = rf"\x{ord(separator):02x}"
    cell = rf"[^{mark}\n]*"
    for position, column in enumerate(columns):
        if not may_hold(column, b"\n"):
            continue
        is_suspect = pc.match_substring_regex(column, rf"\n{cell}{mark}|{mark}{cell}\n")
        for index in pc.indices_nonzero(is_suspect.combine_chunks()).to_pylist():
            counts = [line.count(separator) for line in column[index].as_py().split("\n")]
            if counts[0] == width - 1 - position and counts[-1] == position:
                problem = "quotation marks join this row and those after it into one cell"
                remedy = "Remove the stray marks or, if it really is one cell, the line breaks in it"
                raise UnreadableFile(file, problem, remedy, header.row + 1 + index, str(position + 1))


def _named(file: str, header: Record, columns: list[pa.ChunkedArray]) -> dict[str, pa.ChunkedArray]:
    names = [" ".join(re.sub(_EXCEL_TEXT, r"\1", cell).split()) for cell in header.cells[: len(columns)]]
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
    """Files that were joined end to end, or printed by the page, repeat their header."""
    names = [name.lower() for name in frame.columns]
    if len(names) < 2:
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


def _check_no_total(file: str, frame: pd.DataFrame) -> None:
    """A spreadsheet's last row of sums would otherwise count as one more subject."""
    last = frame.iloc[-1].dropna() if len(frame) > 1 else pd.Series()
    if last.empty or not _TOTAL.fullmatch(last.iloc[0]):
        return
    is_only_numbers = not last.iloc[1:].str.contains("[A-Za-z]").any()
    if is_only_numbers and (frame[last.index[0]] == last.iloc[0]).sum() == 1:
        problem = "the last row looks like a row of totals, not of data"
        raise UnreadableFile(file, problem, "Remove it", int(frame.index[-1]))


def _decimal_mark(frame: pd.DataFrame, separator: str) -> Literal[".", ","] | None:
    """The mark that the columns of numbers agree on, which settles a column that holds only the likes of 1,234."""
    # A later cell that disagrees is not misread: it does not fit the mark, and is reported as unreadable.
    sample = frame.head(_SAMPLE_ROWS)
    marks = {mark for name in sample.columns for mark in decimal_marks(sample[name])}
    # Between commas, "1,2" may as well be a list of codes, and so says nothing about other columns.
    if marks == {","} and separator != ",":
        return ","
    return "." if marks == {"."} and separator != ";" else None

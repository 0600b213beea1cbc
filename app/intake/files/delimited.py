"""CSV, TSV and their relatives."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.allowance import Allowance
from app.intake.files.cells import plain_utf8, trimmed
from app.intake.files.conventions import marks_in
from app.intake.files.encodings import to_utf8
from app.intake.files.grid import EXCEL_TEXT, table_below
from app.intake.files.header import find_header
from app.intake.files.notes import NotedTable
from app.intake.files.records import Record, split_body, with_row_labels
from app.intake.files.wrapping import unfenced, with_full_last_rows
from app.tables.table import UnreadableFile, name_from
from app.tables.values.column import may_hold
from app.tables.values.numbers import DecimalMark

_PIECE = 1 << 18


def read_delimited(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> NotedTable:
    text, used = to_utf8(file, content, encoding)
    text = plain_utf8(text).removesuffix(b"\x1a")  # the end-of-file mark of old Windows programs
    text, fence = unfenced(file, text)
    separator, heading = find_header(file, text)
    header = with_row_labels(file, text, separator, heading.names)
    as_sent, (text, padded) = text, with_full_last_rows(text, separator, header.end, len(header.cells))
    # The lines are counted beforehand only in a file with room for more rows than are allowed.
    is_large = len(text) // len(header.cells) > allowance.limits.snapshot_rows - allowance.rows
    allowance.take_table(file, _line_ends(text, header.end) if is_large else 0, len(header.cells))
    columns = [trimmed(column) for column in split_body(file, text, separator, header)]
    allowance.take_table(file, 0 if is_large else len(columns[0]), len(columns))
    if b'"' in text:
        _check_no_swallowed_rows(file, columns, separator, header)
        if b"=" in text:
            columns = [_unwrapped(column) for column in columns]
    table, _ = table_below(file, name_from(file), replace(heading, names=header), columns)
    if padded > sum(row > max(table.frame.index[-1:], default=0) for note in table.notes for row in note.rows):
        split_body(file, as_sent, separator, header)  # a short row is data after all, so this refuses it
    # Without a comma in any cell there is nothing to settle.
    has_commas = (separator != "," or b'"' in text) and any(may_hold(column, b",") for column in columns)
    marks = marks_in(cells for _, cells in table.frame.items()) if has_commas or separator == ";" else set()
    mark = _decimal_mark(marks, separator) if has_commas else None
    doubts_point = separator == ";" and not marks
    notes = [*fence, *table.notes]
    return replace(table, decimal=mark, doubts_point=doubts_point, guessed_encoding=used.guess, notes=notes)


def _line_ends(text: bytes, start: int) -> int:
    """Count the line ends from `start` on, several times as fast as `bytes.count`."""
    codes = np.frombuffer(text, np.uint8)
    return sum(int(np.count_nonzero(codes[at : at + _PIECE] == ord("\n"))) for at in range(start, len(text), _PIECE))


def _unwrapped(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Turn ="001" into 001. Exports write it so to stop Excel from dropping the zeros."""
    if not may_hold(column, b"="):
        return column
    return trimmed(pc.replace_substring_regex(column, EXCEL_TEXT, r"\1"))


def _check_no_swallowed_rows(file: str, columns: list[pa.ChunkedArray], separator: str, header: Record) -> None:
    """Refuse a file in which stray quotes have joined several rows into one cell.

    Two stray quotes in one column make a valid cell of the rows between them. Its separators give it away.
    """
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


def _decimal_mark(marks: set[DecimalMark], separator: str) -> DecimalMark | None:
    """Return the decimal mark that the columns of numbers agree on, if there is one.

    It settles a column that holds only the likes of 1,234.
    """
    # Between commas, "1,2" may as well be a list of codes, and so says nothing about other columns.
    if marks == {","} and separator != ",":
        return ","
    return "." if marks == {"."} and separator != ";" else None

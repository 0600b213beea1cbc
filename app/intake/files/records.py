"""Split delimited UTF-8 into cells. Arrow does the bulk, once every row is known to be regular."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from app.intake.files.cells import as_one_value
from app.tables.table import UnreadableFile

_BLOCK_SIZE = 1 << 20
_BLOCK_PER_COLUMN = 1 << 15
_WIDEST_BLOCK = 1 << 26
_LARGEST_BLOCK = (1 << 31) - 1
_PIECE = 1 << 18
_HEAD_SIZE = 1 << 16
_NOT_TEXT = re.compile(rb"NA|NaN|TRUE|FALSE|-?Inf|[-+0-9.,:e ]*")


@dataclass(frozen=True)
class Record:
    """One row as a spreadsheet shows it, which is several lines where a quoted cell holds a line break."""

    row: int
    cells: list[str]
    end: int  # where the next record starts in the text

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def width(self) -> int:
        """The number of cells, without the blank ones at the end."""
        return max((position for position, cell in enumerate(self.cells, start=1) if cell), default=0)


def records(file: str, text: bytes, separator: str, *, start: int = 0, row: int = 1) -> Iterator[Record]:
    """Split delimited text into records.

    The standard `csv` module either guesses at stray quotes or refuses spaces around good ones.
    """
    mark, pad = _patterns(separator)
    cell = re.compile(rf'{pad}*+(?:"((?:[^"]++|"")*+)"{pad}*+|(?!")([^{mark}\n]*+))({mark}|\n|\Z)'.encode())
    while start < len(text):
        end = text.find(b"\n", start)
        line = text[start:end] if end >= 0 else text[start:]
        if b'"' in line:
            cells, start = _quoted_cells(file, text, cell, start=start, row=row)
        else:
            cells, start = line.split(separator.encode()), start + len(line) + 1
        yield Record(row, [value.strip().decode() for value in cells], start)
        row += 1


def with_row_labels(file: str, text: bytes, separator: str, header: Record) -> Record:
    """Add a blank first cell to the header if the rows start with R's row labels.

    R's `write.table` gives its quoted row labels no cell in the header.
    """
    if text.startswith(b'"') and text.startswith(b'"', header.end) and _quotes_all_text(text, separator, header):
        below = list(islice(records(file, text, separator, start=header.end, row=header.row + 1), 20))
        # Labels count from 1. Any other first cell may be data, in a file whose header lacks its last name.
        is_labelled = all(each.cells[0] == str(n) for n, each in enumerate(below, start=1))
        if is_labelled and all(each.width > len(header.cells) for each in below[:1]):
            return replace(header, cells=["", *header.cells])
    return header


def split_body(file: str, text: bytes, separator: str, header: Record) -> list[pa.ChunkedArray]:
    """Return the columns below the header, with a cell for every row, blank ones included."""
    first = next(records(file, text, separator, start=header.end, row=header.row + 1), None)
    if first is None:
        return [pa.chunked_array([[]], pa.large_string()) for _ in header.cells]
    # Some programs end either the header or every row with a separator.
    width = max(len(first.cells), header.width) if first.filled else len(header.cells)
    body = memoryview(text)[header.end :]
    has_quotes = text.find(b'"', header.end) >= 0
    if not has_quotes or _quotes_are_regular(body, separator):
        try:
            bare_na = has_quotes and _quotes_all_text(text, separator, header)
            # Each block gives every column a chunk, and each chunk has its cost in all that follows.
            block_size = min(max(_BLOCK_SIZE, width * _BLOCK_PER_COLUMN), _WIDEST_BLOCK)
            columns = _split(body, separator, width, has_quotes=has_quotes, block_size=block_size, bare_na=bare_na)
        except pa.ArrowInvalid:
            pass  # a row of another width, which the slower way mends or reports
        else:
            if not any(pc.max(pc.binary_length(column)).as_py() for column in columns[len(header.cells) :]):
                return columns[: len(header.cells)]
    regular = b"".join(_regular_rows(file, text, separator, header))
    block_size = min(len(regular) + 1, _LARGEST_BLOCK)  # one block, since no row may be longer than a block
    return _split(memoryview(regular), separator, len(header.cells), has_quotes=True, block_size=block_size)


def _patterns(separator: str) -> tuple[str, str]:
    """Return regular expressions for the separator, and for the padding that may stand around a quoted cell."""
    return rf"\x{ord(separator):02x}", " " if separator == "\t" else r"[ \t]"


def _regular_cell(separator: str) -> str:
    """Return a regular expression for a cell that Arrow reads as `records` does."""
    mark, pad = _patterns(separator)
    return rf'(?:"[^"]*(?:""[^"]*)*"{pad}*|{pad}*(?:[^" \t{mark}\n][^{mark}\n]*)?)'


def _quotes_are_regular(body: memoryview, separator: str) -> bool:
    """Say whether Arrow can be trusted with the quotes in this text.

    Arrow lets an unclosed quote swallow the rows after it, so it is only given text that has none.
    """
    if _quotes_are_tight(np.frombuffer(body, np.uint8), separator):
        return True
    cell, mark = _regular_cell(separator), _patterns(separator)[0]
    return bool(pc.match_substring_regex(as_one_value(body), rf"\A{cell}(?:[{mark}\n]{cell})*\z")[0].as_py())


def _quotes_are_tight(codes: np.ndarray, separator: str) -> bool:
    """Say whether the quotes take turns to open and close, right at a cell's edge or doubled.

    That is the usual case, and quick to tell.
    """
    is_edge = np.isin(np.arange(256), [ord(separator), ord("\n"), ord('"')])
    count = 0
    for start in range(0, len(codes), _PIECE):
        marks = np.flatnonzero(codes[start : start + _PIECE] == ord('"')) + start
        opening, closing = marks[count % 2 :: 2], marks[1 - count % 2 :: 2]
        # At either end of the text, the mark is its own neighbour.
        if not all(is_edge[codes.take(beside, mode="clip")].all() for beside in (opening - 1, closing + 1)):
            return False
        count += len(marks)
    return count % 2 == 0


def _quotes_all_text(text: bytes, separator: str, header: Record) -> bool:
    """Say whether the start of the file has every text cell in quotes.

    R's `write.csv` does, and so tells the region "NA" from a missing NA.
    """
    head = text[: text.rfind(b"\n", 0, header.end + _HEAD_SIZE) + 1]
    bare = re.sub(rb'"[^"]*"', b"", head).replace(separator.encode(), b"\n")
    return all(_NOT_TEXT.fullmatch(cell) for cell in set(bare.split(b"\n")))


def _split(
    body: memoryview, separator: str, width: int, *, has_quotes: bool, block_size: int, bare_na: bool = False
) -> list[pa.ChunkedArray]:
    names = [str(position) for position in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(pa.py_buffer(body)),
        # Threads cost more processor time than they save a busy server, most of all where there are quotes.
        pyarrow.csv.ReadOptions(column_names=names, block_size=block_size, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=has_quotes, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.large_string()),
            null_values=["", "NA"] if bare_na else [""],
            quoted_strings_can_be_null=not bare_na,
            strings_can_be_null=True,
            check_utf8=False,
        ),
    )
    return list(table.columns)


def _regular_rows(file: str, text: bytes, separator: str, header: Record) -> Iterator[bytes]:
    """Yield each row below the header, rewritten where it has padded quotes or blank cells too many or too few."""
    width, named = len(header.cells), header.width
    cell, mark = _regular_cell(separator), _patterns(separator)[0]
    regular = re.compile(rf"(?>{cell})(?:{mark}(?>{cell})){{{width - 1}}}\n".encode())
    start, row = header.end, header.row + 1
    while start < len(text):
        if match := regular.match(text, start):
            start = match.end()
            yield match[0]
        else:
            record = next(records(file, text, separator, start=start, row=row))
            if any(record.cells[width:]) or (len(record.cells) < named and record.filled):
                raise _ragged(file, record, header, is_last=not text[record.end :].strip())
            start = record.end
            cells = (record.cells + [""] * width)[:width]
            yield (separator.join('"' + cell.replace('"', '""') + '"' for cell in cells) + "\n").encode()
        row += 1


def _quoted_cells(file: str, text: bytes, cell: re.Pattern[bytes], *, start: int, row: int) -> tuple[list[bytes], int]:
    cells: list[bytes] = []
    while match := cell.match(text, start):
        quoted, bare, ending = match.groups()
        cells.append(bare if quoted is None else quoted.replace(b'""', b'"'))
        start = match.end()
        if ending in (b"\n", b""):
            return cells, start
    problem = "a quotation mark opens this cell, but none closes it at its end"
    remedy = 'Close or remove the mark, and write a mark inside a quoted cell twice ("")'
    raise UnreadableFile(file, problem, remedy, row, str(len(cells) + 1))


def _ragged(file: str, record: Record, header: Record, *, is_last: bool) -> UnreadableFile:
    # A short row is not padded: nothing says that it is the last cells which are absent.
    count = len(record.cells)
    problem = (
        f"the row has {count} cell{'s' if count != 1 else ''}, but the header in row {header.row} names {header.width}"
    )
    if count > len(header.cells):
        remedy = "Put quotation marks around any cell that holds the separator, or add the missing column name"
    elif is_last:
        remedy = "If the file was cut short, send it again; if this row is a footer, remove it"
    else:
        remedy = "Give the row a cell for every column, blank ones too, and quote any cell that holds a line break"
    return UnreadableFile(file, problem, remedy, record.row)

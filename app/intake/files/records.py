"""Split delimited text into cells: a fast way for regular files, and a careful one that finds what is wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from app.intake.files.cells import PADDING
from app.intake.files.table import UnreadableFile

_BATCH_ROWS = 50_000


@dataclass(frozen=True)
class Record:
    """One row as a spreadsheet shows it, which is several lines where a quoted cell holds a line break."""

    row: int
    cells: list[str]
    end: int  # where the next record starts in the text

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def records(file: str, text: str, separator: str, *, start: int = 0, row: int = 1) -> Iterator[Record]:
    """The standard `csv` module either guesses at stray quotes or refuses spaces around good ones."""
    mark = re.escape(separator)
    cell = re.compile(rf' *+(?:"((?:[^"]++|"")*+)" *+|(?!")([^{mark}\n]*+))({mark}|\n|\Z)')
    while start < len(text):
        end = text.find("\n", start)
        line = text[start:end] if end >= 0 else text[start:]
        if '"' in line:
            cells, start = _quoted_cells(file, text, cell, start=start, row=row)
        else:
            cells, start = line.split(separator), start + len(line) + 1
        yield Record(row, [value.strip(PADDING) for value in cells], start)
        row += 1


def split_body(file: str, text: str, separator: str, header: Record) -> list[pa.ChunkedArray]:
    """The columns below the header, with a cell for every row, blank ones included."""
    body = text[header.end :]
    first = next(records(file, text, separator, start=header.end, row=header.row + 1), None)
    # Some programs end either the header or every row with a separator.
    width = max(len(first.cells) if first and first.filled else len(header.cells), _named_width(header))
    columns = _split_regular(body, separator, width)
    if columns is None or any(_has_text(column) for column in columns[len(header.cells) :]):
        return _split_carefully(file, text, separator, header)
    return columns[: len(header.cells)]


def _quoted_cells(file: str, text: str, cell: re.Pattern[str], *, start: int, row: int) -> tuple[list[str], int]:
    cells: list[str] = []
    while match := cell.match(text, start):
        quoted, bare, ending = match.groups()
        cells.append(bare if quoted is None else quoted.replace('""', '"'))
        start = match.end()
        if ending in ("\n", ""):
            return cells, start
    raise UnreadableFile(
        file,
        "a quotation mark opens this cell, but none closes it at its end",
        'Close or remove the mark, and write a mark inside a quoted cell twice ("")',
        row,
        str(len(cells) + 1),
    )


def _split_regular(body: str, separator: str, width: int) -> list[pa.ChunkedArray] | None:
    """None if anything is out of the ordinary."""
    content = body.encode()
    has_quotes = b'"' in content
    if has_quotes and not _quotes_are_regular(content, separator):
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=has_quotes, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return list(table.columns)


def _quotes_are_regular(content: bytes, separator: str) -> bool:
    """Arrow lets an unclosed quote swallow the rows after it, so it is only given text that has none."""
    mark = rf"\x{ord(separator):02x}"
    cell = rf'(?:"(?:[^"]|"")*" *| *(?:[^" {mark}\n][^{mark}\n]*)?)'
    whole = pa.array([content], pa.large_binary())
    return bool(pc.match_substring_regex(whole, rf"\A{cell}(?:[{mark}\n]{cell})*\z")[0].as_py())


def _has_text(column: pa.ChunkedArray) -> bool:
    return bool(pc.max(pc.binary_length(column)).as_py())


def _named_width(header: Record) -> int:
    return max(position for position, name in enumerate(header.cells, start=1) if name)


def _split_carefully(file: str, text: str, separator: str, header: Record) -> list[pa.ChunkedArray]:
    width, named_width = len(header.cells), _named_width(header)
    batches: list[list[pa.Array]] = []
    rows: list[list[str]] = []
    for record in records(file, text, separator, start=header.end, row=header.row + 1):
        cells = record.cells
        if any(cells[width:]) or (len(cells) < named_width and any(cells)):
            raise _ragged(file, record, header, is_last=record.end >= len(text))
        rows.append(cells[:width] + [""] * (width - len(cells)))
        if len(rows) == _BATCH_ROWS:
            batches.append(_columns_of(rows, width))
            rows = []
    batches.append(_columns_of(rows, width))
    return [pa.chunked_array(chunks) for chunks in zip(*batches, strict=True)]


def _columns_of(rows: list[list[str]], width: int) -> list[pa.Array]:
    return [pa.array([cells[position] for cells in rows], pa.large_string()) for position in range(width)]


def _ragged(file: str, record: Record, header: Record, *, is_last: bool) -> UnreadableFile:
    # A short row is not padded: nothing says that it is the last cells which are absent.
    count = len(record.cells)
    problem = f"the row has {count} cell{'s' * (count != 1)}, but the header in row {header.row} names"
    if count > len(header.cells):
        remedy = "Put quotation marks around any cell that holds the separator, or add the missing column name"
    elif is_last:
        remedy = "If the file was cut short, send it again; if this row is a footer, remove it"
    else:
        remedy = "Give the row a cell for every column, blank ones too, and quote any cell that holds a line break"
    return UnreadableFile(file, f"{problem} {_named_width(header)}", remedy, record.row)

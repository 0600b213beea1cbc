"""Find a delimited file's separator, and the row that names its columns."""

import re
from contextlib import suppress
from itertools import islice

from app.intake.files.fixed_width import check_not_fixed_width
from app.intake.files.heading import Heading, heading_at
from app.intake.files.records import Record, records
from app.tables.table import UnreadableFile

# A tie goes to the earlier one: commas turn up in ordinary text far more often than tabs do.
_SEPARATORS = "\t;|,"
_EXCEL_HINT = re.compile(rb'"?sep=([\t!#-/:-@^|~])"?[\t,; ]*\n', re.IGNORECASE)
_NUMBER_OR_DATE = re.compile(r"[-+]?\d[\d.,:/T -]*")
HEAD_ROWS = 200
_MOST_TITLE_ROWS = 30
_HEAD_SIZE = 1 << 18
# OpenClinica puts a table of the study's events and forms above the data, which may be as wide and is often longer.
_OPENCLINICA_START = ("Dataset Name", "Study Event Definitions")
_OPENCLINICA_SUBJECT = ("Study Subject ID", "Participant ID", "ParticipantID")


def find_header(file: str, text: bytes) -> tuple[str, Heading]:
    # Excel hides its `sep=` line, so that line is not counted as a row.
    hint = _EXCEL_HINT.match(text)
    start = hint.end() if hint else 0
    heads = {
        separator: _head(file, text, separator, start) for separator in (hint[1].decode() if hint else _SEPARATORS)
    }
    separator = max(heads, key=lambda separator: _fit(heads[separator]))
    if not hint and not any(_fit(heads[separator])):
        separator = ","
    head = heads[separator]
    if not _fit(head)[0] or sum(len(record.cells) > 1 for record in head) * 2 <= len(head):
        check_not_fixed_width(file, text)
    if not head or head[_header_position(head)].filled < 2:
        # A quoting fault may be what hides the header.
        head = _filled_records(file, text, separator, start)
    return separator, header_among(file, head)


def header_among(file: str, head: list[Record]) -> Heading:
    """Find the row of column names, or refuse the file. `head` is the first rows that hold anything."""
    if not head:
        raise UnreadableFile(file, "the file is empty", "Export it again, with a row of column names")
    position = _header_position(head)
    if _is_data(head, position):
        problem = "this row should name the columns, but it holds values"
        raise UnreadableFile(file, problem, "Add a row of column names above the data", head[position].row)
    return heading_at(head, position)


def _filled_records(file: str, text: bytes, separator: str, start: int) -> list[Record]:
    return list(islice((each for each in records(file, text, separator, start=start) if each.filled), HEAD_ROWS))


def _head(file: str, text: bytes, separator: str, start: int) -> list[Record]:
    """Return the first filled records, as far as this separator makes sense of the quotes."""
    head: list[Record] = []
    with suppress(UnreadableFile):
        for record in records(file, text, separator, start=start):
            if record.filled:
                head.append(record)
            if len(head) == HEAD_ROWS or (len(head) > _MOST_TITLE_ROWS + 10 and record.end > _HEAD_SIZE):
                break
    return head


def _fit(head: list[Record]) -> tuple[bool, int, int]:
    """Score how well a separator explains the head: is there a header, how many rows match it, and how wide is it."""
    if not head:
        return False, 0, 0
    position = _header_position(head)
    header, table = head[position], head[position:]
    is_stray = position > 0 and sum(len(record.cells) > 1 for record in table) * 2 <= len(table)
    if len(header.cells) < 2 or is_stray:
        return False, 0, 0
    matching = sum(header.filled <= len(record.cells) <= len(header.cells) + 1 for record in table)
    return not _is_data(head, position), matching, header.filled


def _header_position(head: list[Record]) -> int:
    """Return the header's position among the first rows.

    It is the first row, unless the rows above a later one are clearly titles and that one is clearly names.
    """
    if head[0].cells[0].startswith(_OPENCLINICA_START):
        named = (n for n, record in enumerate(head) if record.cells[0] in _OPENCLINICA_SUBJECT and record.filled > 1)
        return next(named, 0)
    found = 0
    for position, record in enumerate(head[:_MOST_TITLE_ROWS]):
        is_set_apart = position > 0 and record.row > head[position - 1].row + 1
        if not position or not all(_is_title(above, record, is_set_apart=is_set_apart) for above in head[:position]):
            continue
        if not _is_data(head, position) and (head[found].filled == 1 or _is_clearly_names(head, position)):
            found = position
    return found


def _is_title(record: Record, header: Record, *, is_set_apart: bool) -> bool:
    if record.cells[0].startswith(("# ", "##")) and not header.cells[0].startswith("#"):
        return record.filled < header.filled or len(record.cells) != len(header.cells)
    return record.filled * 2 <= header.filled or (is_set_apart and record.filled < header.filled)


def _is_clearly_names(head: list[Record], position: int) -> bool:
    names = [name for name in head[position].cells if name]
    has_numbers = any(_NUMBER_OR_DATE.fullmatch(name) for name in names)
    return not has_numbers and len(set(names)) * 2 > len(names) and not _recurs(head, position)


def _is_data(head: list[Record], position: int) -> bool:
    """Say whether the row at this position holds values, and not column names.

    Taking data for a header would lose a subject, and show its values wherever column names are shown.
    """
    cells = head[position].cells
    first = next(cell for cell in cells if cell)
    if _NUMBER_OR_DATE.fullmatch(first):
        return True
    below = [record.cells for record in head[position + 1 : position + 2] if record.cells != cells]
    if below and re.search(r"\d", cells[0]) and _shape(cells[0]) == _shape(below[0][0]):
        return True
    return any(_NUMBER_OR_DATE.fullmatch(cell) for cell in cells) and _recurs(head, position)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def _recurs(head: list[Record], position: int) -> bool:
    """Say whether one of the row's words turns up again in its own column, other than in a repeat of the whole row."""
    cells = head[position].cells
    return any(
        cell and cell == other and not _NUMBER_OR_DATE.fullmatch(cell)
        for record in head[position + 1 :]
        if record.cells != cells
        for cell, other in zip(cells, record.cells, strict=False)
    )

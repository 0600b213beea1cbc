"""A table fitted to the page: smaller type if it is wide, and further panels if even that is not enough."""

from dataclasses import dataclass

from app.document import fonts
from app.document.blocks import Column, Row, Table

INDENT = 1.0
BOLD = ("group", "current", "flagged")
MOST_UNBROKEN_LINES = 12
"""A row of more lines than this may break across pages."""

_PADDING = 1.1
_WIDEST_UNBROKEN, _NARROWEST_PROSE, _WIDEST_HEADING = 16.0, 9.0, 9.0
_EASY_PROSE = 14.0
_SHORT_TABLE = 0.7


@dataclass(frozen=True)
class Sheet:
    """The width between a page's margins, and the sizes of type for a table from the largest down, in points."""

    width: float
    sizes: tuple[float, ...]
    slack: float = 1.0
    """How many times wider than measured the text may turn out, in a font that the reader's program chooses."""

    @property
    def room(self) -> float:
        return self.width / self.slack


A4 = Sheet(493.0, (8.5, 8.0, 7.5, 7.0))


@dataclass(frozen=True)
class Panel:
    """Those columns of a table that fit across one page."""

    size: float
    widths: list[float]
    """In points."""
    rooms: list[float]
    """What each column leaves for text, in ems."""
    gaps: list[float]
    """Each column's indent, in ems."""
    columns: list[Column]
    rows: list[Row]
    """Each has a cell for every column, or one that spans them."""

    def spans(self, row: Row) -> bool:
        return len(row.cells) == 1 < len(self.columns)

    def lines(self, row: Row) -> int:
        """Count the lines that a row takes, with its detail."""
        rooms = [sum(self.rooms)] if self.spans(row) else self.rooms
        first = rooms[0] - INDENT if row.style == "nested" else rooms[0]
        cells = zip(row.cells, [first, *rooms[1:]], strict=True)
        own = max(fonts.line_count(cell, room, 1, bold=row.style in BOLD) for cell, room in cells)
        return own + (fonts.line_count(" ".join(row.more), sum(self.rooms), 1) if row.more else 0)


@dataclass(frozen=True)
class _Need:
    """A column's width in ems: the least that keeps it readable, and that at which nothing wraps."""

    least: float
    most: float
    is_prose: bool


def panels(table: Table, sheet: Sheet = A4) -> list[Panel]:
    """Lay a table out in as many panels as it needs to fit the page's width. Each repeats the first column."""
    if not table.columns:
        return []
    needs = _needs(table)
    if _size(needs, sheet) < sheet.sizes[0]:
        table = _stacked(table)
        needs = _needs(table)
    size = _size(needs, sheet)
    groups = [[0]]
    for place in range(1, len(needs)):
        if len(groups[-1]) > 1 and size * sum(needs[each].least for each in [*groups[-1], place]) > sheet.room:
            groups.append([0])
        groups[-1].append(place)
    return [
        _panel(table, places, _widths([needs[place] for place in places], sheet.room / size), size, sheet.slack)
        for places in groups
    ]


def _needs(table: Table) -> list[_Need]:
    return [_need(table, place) for place in range(len(table.columns))]


def _stacked(table: Table) -> Table:
    """Break each cell of figures in two parts, such as a share and its interval, over two lines."""

    def cells(row: Row) -> list[str]:
        pairs = zip(row.cells, table.columns, strict=False)
        return [cell.replace("; ", ";\n") if column.numeric else cell for cell, column in pairs]

    return table.model_copy(update={"rows": [row.model_copy(update={"cells": cells(row)}) for row in table.rows]})


def _size(needs: list[_Need], sheet: Sheet) -> float:
    """Choose a table's type size: the largest at which prose has room.

    The smallest is kept for a table that would otherwise not fit at all.
    """
    least = sum(need.least for need in needs)
    easy = sum(max(need.least, min(need.most, _EASY_PROSE * need.is_prose)) for need in needs)
    *usual, smallest = sheet.sizes
    fallback = usual[-1] if usual[-1] * least <= sheet.room else smallest
    return next((size for size in usual if size * easy <= sheet.room), fallback)


def _need(table: Table, place: int) -> _Need:
    column, rows = (
        table.columns[place],
        [row for row in table.rows if len(row.cells) > place and not _spans(row, table)],
    )
    whole = max((_ems(line, row, place) for row in rows for line in row.cells[place].split("\n")), default=0.0)
    word = max((_ems(word, row, place) for row in rows for word in row.cells[place].split()), default=0.0)
    headings = [fonts.width(word, 1, bold=True) for word in f"{column.name} {column.note}".split()]
    cells = whole if column.numeric else max(word, min(whole, _NARROWEST_PROSE))
    least = min(max([cells, *headings]), _WIDEST_UNBROKEN)
    heading = min(max(fonts.width(column.name, 1, bold=True), fonts.width(column.note, 1)), _WIDEST_HEADING)
    padding = _PADDING + _gap(table, place)
    return _Need(least + padding, max(whole, heading, least) + padding, not column.numeric)


def _gap(table: Table, place: int) -> float:
    """Return the indent of a column of words that follows numbers, which it would otherwise all but touch."""
    return INDENT * (place > 0 and table.columns[place - 1].numeric and not table.columns[place].numeric)


def _ems(text: str, row: Row, place: int) -> float:
    return fonts.width(text, 1, bold=row.style in BOLD) + INDENT * (row.style == "nested" and place == 0)


def _spans(row: Row, table: Table) -> bool:
    return len(row.cells) == 1 < len(table.columns)


def _widths(needs: list[_Need], room: float) -> list[float]:
    least, most = sum(need.least for need in needs), sum(need.most for need in needs)
    if most <= room:
        total = max(most, _SHORT_TABLE * room) if len(needs) == 2 else room
        return [need.most + (total - most) / len(needs) for need in needs]
    # Prose gets room first: it wraps in every row, and a number's heading only once.
    widths, spare = [need.least for need in needs], max(room - least, 0)
    for is_prose in (True, False):
        wants = [(need.most - need.least) * (need.is_prose == is_prose) for need in needs]
        share = min(1.0, spare / (sum(wants) or 1))
        widths = [width + share * want for width, want in zip(widths, wants, strict=True)]
        spare -= share * sum(wants)
    return widths


def _panel(table: Table, places: list[int], widths: list[float], size: float, slack: float) -> Panel:
    def narrowed(row: Row) -> Row:
        padded = [*row.cells, *[""] * (len(table.columns) - len(row.cells))]
        cells = row.cells if _spans(row, table) else [padded[place] for place in places]
        more = row.more if places[-1] == len(table.columns) - 1 else []
        return row if (cells, more) == (row.cells, row.more) else Row(cells=cells, style=row.style, more=more)

    gaps = [_gap(table, place) for place in places]
    return Panel(
        size=size,
        widths=[round(size * slack * width, 2) for width in widths],
        rooms=[width - _PADDING - gap + 0.01 for width, gap in zip(widths, gaps, strict=True)],
        gaps=gaps,
        columns=[table.columns[place] for place in places],
        rows=[narrowed(row) for row in table.rows],
    )

"""A table fitted to the page: smaller type if it is wide, and further panels if even that is not enough."""

from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

from app.document import fonts
from app.document.blocks import Row, Table
from app.reports.pdf.text import breakable

PAGE_WIDTH = 493.0
"""In points: A4, less the margins of blocks.typ."""

_SIZES = (8.5, 8.0, 7.5, 7.0)
_PADDING, _INDENT = 1.1, 1.0
_WIDEST_UNBROKEN, _NARROWEST_PROSE, _WIDEST_HEADING = 16.0, 9.0, 9.0
_EASY_PROSE = 14.0
_SHORT_TABLE = 0.7
_BOLD = ("group", "current", "flagged")


@dataclass(frozen=True)
class _Need:
    """A column's width in ems: the least that keeps it readable, and that at which nothing wraps."""

    least: float
    most: float
    is_prose: bool


def panels(table: Table) -> list[dict[str, Any]]:
    """Lay a table out in as many panels as it needs to fit the page's width. Each repeats the first column."""
    needs = _needs(table)
    if _size(needs) < _SIZES[0]:
        table = _stacked(table)
        needs = _needs(table)
    size = _size(needs)
    groups = [[0]]
    for place in range(1, len(needs)):
        if len(groups[-1]) > 1 and size * sum(needs[each].least for each in [*groups[-1], place]) > PAGE_WIDTH:
            groups.append([0])
        groups[-1].append(place)
    return [
        _panel(table, places, _widths([needs[place] for place in places], PAGE_WIDTH / size), size) for places in groups
    ]


def _needs(table: Table) -> list[_Need]:
    return [_need(table, place) for place in range(len(table.columns))]


def _stacked(table: Table) -> Table:
    """Break each cell of figures in two parts, such as a share and its interval, over two lines."""

    def cells(row: Row) -> list[str]:
        pairs = zip(row.cells, table.columns, strict=False)
        return [cell.replace("; ", ";\n") if column.numeric else cell for cell, column in pairs]

    return table.model_copy(update={"rows": [row.model_copy(update={"cells": cells(row)}) for row in table.rows]})


def _size(needs: list[_Need]) -> float:
    """Choose a table's type size: the largest at which prose has room.

    The smallest is kept for a table that would otherwise not fit at all.
    """
    least = sum(need.least for need in needs)
    easy = sum(max(need.least, min(need.most, _EASY_PROSE * need.is_prose)) for need in needs)
    *usual, smallest = _SIZES
    fallback = usual[-1] if usual[-1] * least <= PAGE_WIDTH else smallest
    return next((size for size in usual if size * easy <= PAGE_WIDTH), fallback)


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
    return _INDENT * (place > 0 and table.columns[place - 1].numeric and not table.columns[place].numeric)


def _ems(text: str, row: Row, place: int) -> float:
    return fonts.width(text, 1, bold=row.style in _BOLD) + _INDENT * (row.style == "nested" and place == 0)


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


def _panel(table: Table, places: list[int], widths: list[float], size: float) -> dict[str, Any]:
    rooms = {place: width - _PADDING - _gap(table, place) + 0.01 for place, width in zip(places, widths, strict=True)}
    columns = [
        table.columns[place].model_dump()
        | {"name": breakable(table.columns[place].name, room, 1, bold=True), "gap": _gap(table, place)}
        for place, room in rooms.items()
    ]
    rows = [
        {
            "style": row.style,
            "repeats": row.style == "group" and _is_heading(table, place),
            "cells": row.cells if _spans(row, table) else _cells(row, rooms),
            "more": row.more if places[-1] == len(table.columns) - 1 else [],
        }
        for place, row in enumerate(table.rows)
    ]
    return {"size": size, "widths": [round(size * width, 2) for width in widths], "columns": columns, "rows": rows}


def _is_heading(table: Table, place: int) -> bool:
    """Say whether a group's row heads all the rows down to the next group, as a row of totals need not."""
    below = takewhile(lambda row: row.style != "group", islice(table.rows, place + 1, None))
    return _spans(table.rows[place], table) or all(row.style == "nested" for row in below)


def _cells(row: Row, rooms: dict[int, float]) -> list[str]:
    indent = _INDENT * (row.style == "nested")
    return [
        breakable(row.cells[place], room - indent * (place == 0), 1, bold=row.style in _BOLD)
        if place < len(row.cells)
        else ""
        for place, room in rooms.items()
    ]

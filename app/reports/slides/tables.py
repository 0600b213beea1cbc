"""A table on slides, in type that a room can read. A long one goes on under the same header."""

from dataclasses import replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from app.document import fonts
from app.document.blocks import Row, Table, caption, caption_parts
from app.reports.paged import office
from app.reports.paged.panels import BOLD, INDENT, Panel, Sheet, panels
from app.reports.slides.deck import (
    BOTTOM,
    LEADING,
    MARGIN,
    ROOM,
    TOP,
    Deck,
    Words,
    add_text,
    colour_of,
    notes,
    set_paragraphs,
)

_SIZES = (18.0, 16.0, 14.0, 13.0, 12.0)
_SIDE_PADDING, _TOP_PADDING, _GAP = 0.45, 0.2, 10.0
_MOST_ROWS_ON_A_SLIDE = 25


def fits(table: Table, most_slides: int) -> bool:
    if not table.columns or len(table.rows) > most_slides * _MOST_ROWS_ON_A_SLIDE:
        return False
    pages = _pages(table)
    return len(pages) <= most_slides and all(sum(_heights(page)) <= _room(table) for page in pages)


def add_table(deck: Deck, table: Table) -> None:
    title, who = caption_parts(caption(table))
    for place, page in enumerate(_pages(table)):
        slide, heights = deck.add_slide(f"{title}, continued" if place else title, who), _heights(page)
        box = (MARGIN, TOP, sum(page.widths), sum(heights))
        frame = slide.shapes.add_table(len(heights), len(page.columns), *map(Pt, box))
        frame._element.nvGraphicFramePr.cNvPr.set("descr", caption(table))
        _fill(frame.table, page, heights)
        if table.notes:
            top = TOP + sum(heights) + _GAP
            add_text(slide, (MARGIN, top, ROOM, BOTTOM - top), notes(table.notes))


def _pages(table: Table) -> list[Panel]:
    """Lay a table out on the fewest slides, and then in the largest type. The detail behind a click is left out."""
    table = table.model_copy(update={"rows": [Row(cells=row.cells, style=row.style) for row in table.rows]})
    layouts = (
        [
            page
            for panel in panels(table, Sheet(ROOM, (size, size), office.SLACK))
            for page in _split(panel, _room(table))
        ]
        for size in _SIZES
    )
    return min(layouts, key=lambda pages: (any(sum(_heights(page)) > _room(table) for page in pages), len(pages)))


def _room(table: Table) -> float:
    return BOTTOM - TOP - sum(each.height(ROOM) + _GAP for each in notes(table.notes))


def _split(panel: Panel, room: float) -> list[Panel]:
    """Share a panel's rows among slides. A group's row never ends one, and is repeated above its rows on the next."""
    header, *heights = _heights(panel)
    pages: list[list[int]] = [[]]
    group: list[int] = []
    for place, row in enumerate(panel.rows):
        group = group if row.style == "nested" else [place] if row.style == "group" else []
        needed = sum(heights[place : place + (2 if row.style == "group" else 1)])
        if pages[-1] and header + sum(heights[each] for each in pages[-1]) + needed > room:
            pages.append(list(group) if row.style == "nested" else [])
        pages[-1].append(place)
    return [replace(panel, rows=[panel.rows[place] for place in page]) for page in pages]


def _heights(panel: Panel) -> list[float]:
    """Return the height of the header, and then of each row."""
    header = max(
        fonts.line_count(column.name, room, 1, bold=True)
        + (fonts.line_count(column.note, room, 1) if column.note else 0)
        for column, room in zip(panel.columns, panel.rooms, strict=True)
    )
    return [panel.size * (lines * LEADING + 2 * _TOP_PADDING) for lines in [header, *map(panel.lines, panel.rows)]]


def _fill(grid: Any, panel: Panel, heights: list[float]) -> None:
    grid.horz_banding = False
    for column, width in zip(grid.columns, panel.widths, strict=True):
        column.width = Pt(width)
    header, *lines = grid.rows
    for line, height in zip(grid.rows, heights, strict=True):
        line.height = Pt(height)
    for place, (cell, column) in enumerate(zip(header.cells, panel.columns, strict=True)):
        note = [Words(column.note, panel.size, colour=office.WHITE)] if column.note else []
        _set(cell, panel, place, [Words(column.name, panel.size, True, office.WHITE), *note], office.INK)
        cell.vertical_anchor = MSO_ANCHOR.BOTTOM
    for number, (line, row) in enumerate(zip(lines, panel.rows, strict=True)):
        cells, colour = list(line.cells), office.QUIET if row.style == "projected" else office.INK
        fill = office.RULE if row.style == "group" else office.WASH if number % 2 else office.WHITE
        fill = office.ROW_FILLS[row.style] if row.style in ("current", "flagged") else fill
        for place, cell in enumerate(cells):
            words = Words(row.cells[place] if place < len(row.cells) else "", panel.size, row.style in BOLD, colour)
            _set(cell, panel, place, [words], fill, indent=INDENT if row.style == "nested" and place == 0 else 0)
        if panel.spans(row):
            cells[0]._tc.gridSpan = len(cells)
            for cell in cells[1:]:
                cell._tc.hMerge = True


def _set(cell: Any, panel: Panel, place: int, paragraphs: list[Words], fill: str, *, indent: float = 0) -> None:
    cell.margin_left = Pt(panel.size * (_SIDE_PADDING + panel.gaps[place] + indent))
    cell.margin_right = Pt(panel.size * _SIDE_PADDING)
    cell.margin_top = cell.margin_bottom = Pt(panel.size * _TOP_PADDING)
    cell.fill.solid()
    cell.fill.fore_color.rgb = colour_of(fill)
    set_paragraphs(cell.text_frame, paragraphs, PP_ALIGN.RIGHT if panel.columns[place].numeric else PP_ALIGN.LEFT)

"""A table on slides, in type that a room can read. A long one goes on under the same header."""

from dataclasses import replace
from math import inf
from typing import Any

from pptx.util import Pt

from app.document import fonts
from app.document.blocks import Row, Table, caption, caption_parts
from app.reports.paged import office
from app.reports.paged.panels import Panel, Sheet, panels
from app.reports.slides.deck import (
    BOTTOM,
    LEADING,
    MARGIN,
    ROOM,
    TOP,
    Deck,
    Words,
    add_text,
    notes,
)
from app.reports.slides.grids import TOP_PADDING, fill_grid

_SIZES = (18.0, 16.0, 14.0, 13.0, 12.0)
_SHARED_SIZES = (13.0, 12.0)
_GAP = 10.0
_MOST_ROWS_ON_A_SLIDE = 25


def fits(table: Table, most_slides: int) -> bool:
    if not table.columns or len(table.rows) > most_slides * _MOST_ROWS_ON_A_SLIDE:
        return False
    pages = _pages(table)
    return len(pages) <= most_slides and all(sum(_heights(page)) <= _room(table) for page in pages)


def add_tables(deck: Deck, topic: str, tables: list[Table]) -> None:
    """Add the tables of one topic. Short ones share a slide."""
    groups: list[list[Table]] = []
    for table in tables:
        if groups and sum(map(_height_if_shared, [*groups[-1], table])) <= BOTTOM - TOP + 2 * _GAP:
            groups[-1].append(table)
        else:
            groups.append([table])
    for group in groups:
        if len(group) > 1:
            _add_together(deck, topic, group)
            continue
        title, who = caption_parts(caption(group[0]))
        for place, page in enumerate(_pages(group[0])):
            _draw(deck.add_slide(f"{title}, continued" if place else title, f"{topic} {who}"), group[0], page, TOP)


def _add_together(deck: Deck, topic: str, tables: list[Table]) -> None:
    slide, top = deck.add_slide(topic), TOP
    for table in tables:
        name = _name(table)
        add_text(slide, (MARGIN, top, ROOM, name.height(ROOM)), [name])
        _draw(slide, table, _pages(table, _SHARED_SIZES)[0], top + name.height(ROOM) + _GAP / 2)
        top += _height_if_shared(table)


def _name(table: Table) -> Words:
    return Words(caption(table), _SHARED_SIZES[0], bold=True)


def _height_if_shared(table: Table) -> float:
    page, *further = _pages(table, _SHARED_SIZES)
    of_notes = BOTTOM - TOP - _room(table)
    return inf if further else _name(table).height(ROOM) + sum(_heights(page)) + of_notes + 2.5 * _GAP


def _draw(slide: Any, table: Table, page: Panel, top: float) -> None:
    heights = _heights(page)
    box = (MARGIN, top, sum(page.widths), sum(heights))
    frame = slide.shapes.add_table(len(heights), len(page.columns), *map(Pt, box))
    frame._element.nvGraphicFramePr.cNvPr.set("descr", caption(table))
    fill_grid(frame.table, page, heights)
    for note in notes(table.notes):
        add_text(slide, (MARGIN, top + sum(heights) + _GAP, ROOM, note.height(ROOM)), [note])


def _pages(table: Table, sizes: tuple[float, ...] = _SIZES) -> list[Panel]:
    """Lay a table out on the fewest slides, and then in the largest type. The detail behind a click is left out."""
    table = table.model_copy(update={"rows": [Row(cells=row.cells, style=row.style) for row in table.rows]})
    layouts = (
        [
            page
            for panel in panels(table, Sheet(ROOM, (size, size), office.SLACK))
            for page in _split(panel, _room(table))
        ]
        for size in sizes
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
    return [panel.size * (lines * LEADING + 2 * TOP_PADDING) for lines in [header, *map(panel.lines, panel.rows)]]

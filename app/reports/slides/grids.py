"""The cells of a table on a slide."""

from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from app.reports.paged import office
from app.reports.paged.panels import BOLD, INDENT, Panel
from app.reports.slides.deck import Words, colour_of, set_paragraphs

# In ems.
TOP_PADDING, _SIDE_PADDING = 0.2, 0.45


def fill_grid(grid: Any, panel: Panel, heights: list[float]) -> None:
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
    cell.margin_top = cell.margin_bottom = Pt(panel.size * TOP_PADDING)
    cell.fill.solid()
    cell.fill.fore_color.rgb = colour_of(fill)
    set_paragraphs(cell.text_frame, paragraphs, PP_ALIGN.RIGHT if panel.columns[place].numeric else PP_ALIGN.LEFT)

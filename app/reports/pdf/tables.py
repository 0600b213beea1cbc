"""A panel of a table as the data that the PDF's template prints."""

from itertools import islice, takewhile
from typing import Any

from app.document.blocks import Row
from app.reports.paged.panels import BOLD, INDENT, MOST_UNBROKEN_LINES, Panel
from app.reports.pdf.text import breakable


def panel_data(panel: Panel) -> dict[str, Any]:
    columns = [
        {
            "name": breakable(column.name, room, 1, bold=True),
            "note": breakable(column.note, room, 1),
            "numeric": column.numeric,
            "gap": gap,
        }
        for column, room, gap in zip(panel.columns, panel.rooms, panel.gaps, strict=True)
    ]
    lines = [panel.lines(row) for row in panel.rows]
    tall = [each > MOST_UNBROKEN_LINES for each in lines]
    rows = [
        {
            "style": row.style,
            "is_tall": tall[place],
            "heads": (heads := not tall[place] and _heads_rows(panel, place)),
            "repeats": heads and _heads_all_below(panel, place),
            "cells": row.cells if panel.spans(row) else _cells(row, panel),
            "more": row.more,
        }
        for place, row in enumerate(panel.rows)
    ]
    return {
        "size": panel.size,
        "widths": panel.widths,
        "columns": columns,
        "rows": rows,
        "is_long": any(tall) or sum(lines) > 2 * MOST_UNBROKEN_LINES,
    }


def _heads_rows(panel: Panel, place: int) -> bool:
    """Say whether a row is a group's with rows of its own below. Typst fails on two headers that follow each other."""
    row, *below = panel.rows[place : place + 2]
    return row.style == "group" and not row.more and bool(below) and below[0].style != "group"


def _heads_all_below(panel: Panel, place: int) -> bool:
    """Say whether a group's row heads all the rows down to the next group, as a row of totals need not."""
    below = takewhile(lambda row: row.style != "group", islice(panel.rows, place + 1, None))
    return panel.spans(panel.rows[place]) or all(row.style == "nested" for row in below)


def _cells(row: Row, panel: Panel) -> list[str]:
    indent = INDENT if row.style == "nested" else 0
    return [
        breakable(cell, room - indent if place == 0 else room, 1, bold=row.style in BOLD)
        for place, (cell, room) in enumerate(zip(row.cells, panel.rooms, strict=True))
    ]

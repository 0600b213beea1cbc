"""A document's tables as a workbook, or one by one as CSV. They hold the printed figures, and no formula."""

import re
from base64 import b64decode
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from app.document.blocks import Document, Figure, Row, Table, caption, every_block
from app.document.text import abridged, clean, each_text
from app.reports import stamps
from app.spreadsheets import csv_file

_NUMBER = re.compile(r"−?(?:0|[1-9][0-9]{0,2}(?:,[0-9]{3}){0,3})(?:\.([0-9]{1,12}))?(%?)")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]")
_LONGEST_SHEET_NAME, _WIDEST_COLUMN = 31, 60
_HEADER_ROW = 2
# Excel's own limit is 32,767, counted in UTF-16.
_LONGEST_CELL = 16_000
_LEFT_TO_RIGHT = 1


def tables(document: Document) -> list[Table]:
    """List a report's tables in reading order, with those behind a click."""
    blocks = every_block(block for section in document.sections for block in section.blocks)
    return [block for block in blocks if isinstance(block, Table)]


def table_csv(document: Document, number: int, *, reader: str | None = None) -> bytes:
    """Write one of a report's tables as CSV.

    `number` counts `tables` from 1. Raise IndexError if there is no such table.
    """
    found = tables(document)
    if not 1 <= number <= len(found):
        raise IndexError(f"the report has {len(found)} tables, and no table {number}")
    table = found[number - 1]
    heading = [[_stamp(document, reader)], [caption(table)], _header(table)]
    return csv_file([*heading, *(_cells(row, table) for row in table.rows), *([note] for note in table.notes)])


def workbook(document: Document, *, reader: str | None = None) -> bytes:
    """Write a report's tables as an Excel workbook: a sheet of contents, then a sheet for each table.

    A picture that was made elsewhere has no table behind it, so it gets a sheet too.
    """
    document = each_text(document, lambda _, text: _in_a_cell(text))
    content, stamp = BytesIO(), _in_a_cell(_stamp(document, reader))
    blocks = every_block(block for section in document.sections for block in section.blocks)
    pictures = [block for block in blocks if isinstance(block, Figure) and block.png]
    displays: list[Table | Figure] = [*tables(document), *pictures]
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": stamps.label(document), "created": stamps.dated(document)})
        contents = _sheet(book, "Contents", stamp, "Contents", document)
        contents.set_column(0, 0, 2 * _WIDEST_COLUMN)
        link = book.get_default_url_format()
        for place, display in enumerate(displays, start=1):
            name = _sheet_name(display, place)
            contents.write_url(place + 1, 0, f"internal:'{name}'!A1")
            contents.write_string(place + 1, 0, caption(display), link)
            sheet = _sheet(book, name, stamp, caption(display), document)
            if isinstance(display, Table):
                _fill(book, sheet, display)
            else:
                sheet.write_string(_HEADER_ROW, 0, display.note)
                image = {"image_data": BytesIO(b64decode(display.png)), "description": display.description}
                sheet.insert_image(_HEADER_ROW + 1, 0, "figure.png", image)
    return content.getvalue()


def _stamp(document: Document, reader: str | None) -> str:
    return " · ".join([stamps.in_one_line(document, reader), *stamps.notices_in_lines(document)])


def _in_a_cell(text: str) -> str:
    text = clean(abridged(text, _LONGEST_CELL))
    # XlsxWriter takes a text in these tags to be its own markup, and would write it unescaped.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _sheet_name(display: Table | Figure, place: int) -> str:
    name = f"{'Figure ' if isinstance(display, Figure) else ''}{display.number or place} {display.title}"
    return _NOT_IN_A_SHEET_NAME.sub(" ", name)[:_LONGEST_SHEET_NAME].strip()


def _header(table: Table) -> list[str]:
    names = [f"{column.name} ({column.note})" if column.note else column.name for column in table.columns]
    return names + (["Detail"] if any(row.more for row in table.rows) else [])


def _cells(row: Row, table: Table) -> list[str]:
    blanks = [""] * (len(table.columns) - len(row.cells))
    return [*row.cells, *blanks, *([" ".join(row.more)] if row.more else [])]


def _sheet(book: Workbook, name: str, stamp: str, title: str, document: Document) -> Any:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, stamp, book.add_format({"font_color": stamps.COLOURS[document.label]}))
    sheet.write_string(1, 0, title, book.add_format({"bold": True}))
    sheet.set_header("&C" + " · ".join([stamps.label(document), *stamps.warnings(document)]))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _fill(book: Workbook, sheet: Any, table: Table) -> None:
    header, rows = _header(table), [_cells(row, table) for row in table.rows]
    for place, name in enumerate(header):
        is_numeric = place < len(table.columns) and table.columns[place].numeric
        look = {
            "align": "right" if is_numeric else "left",
            "valign": "top",
            "text_wrap": True,
            "reading_order": _LEFT_TO_RIGHT,
        }
        widest = max(len(cells[place]) for cells in [header, *rows] if place < len(cells))
        sheet.set_column(place, place, min(widest + 3, _WIDEST_COLUMN))
        sheet.write_string(_HEADER_ROW, place, name, book.add_format(look | {"bold": True, "bottom": 1}))
        for line, (row, cells) in enumerate(zip(table.rows, rows, strict=True), start=_HEADER_ROW + 1):
            style = {
                "bold": row.style in ("group", "current", "flagged"),
                "indent": 1 if row.style == "nested" and place == 0 else 0,
            }
            if place < len(cells) and cells[place]:
                _write(book, sheet, (line, place), cells[place], look | style, is_numeric=is_numeric)
    for line, note in enumerate(table.notes, start=_HEADER_ROW + len(rows) + 2):
        sheet.write_string(line, 0, note)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.repeat_rows(0, _HEADER_ROW)


def _write(
    book: Workbook, sheet: Any, at: tuple[int, int], text: str, look: dict[str, Any], *, is_numeric: bool
) -> None:
    """Write one cell of a sheet.

    A lone number is stored as a number, and shown with its printed digits. All else is text, even after an edit in the
    cell.
    """
    if is_numeric and (number := _NUMBER.fullmatch(text)):
        decimals, percent = number.groups()
        value = float(text.replace("−", "-").replace(",", "").replace("%", "e-2"))
        pattern = "#,##0" + (f".{'0' * len(decimals)}" if decimals else "") + percent
        sheet.write_number(*at, value, book.add_format(look | {"num_format": pattern}))
    else:
        sheet.write_string(*at, text, book.add_format(look | {"quote_prefix": True}))

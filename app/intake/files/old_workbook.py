"""Excel 97-2003 workbooks (XLS). Calamine reads these too, but gives an error such as #REF! as a blank."""

import io
import struct
from datetime import time, timedelta
from typing import Any

import xlrd

from app.intake.files.allowance import Allowance
from app.intake.files.workbook import Grid, fill_merged, sheet_tables
from app.tables.table import Table, UnreadableFile

_DAMAGE = (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError, LookupError, ValueError)


def is_old_office(content: bytes) -> bool:
    return content.startswith(b"\xd0\xcf\x11\xe0")


def read_old_workbook(file: str, content: bytes, allowance: Allowance) -> list[Table]:
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO(), on_demand=True)
        grids = {name: _grid(file, book.sheet_by_name(name), allowance) for name in book.sheet_names()}
    except (*_DAMAGE, ArithmeticError, AttributeError, TypeError, RecursionError):
        problem = "this office document is truncated or damaged, has a password, or is not a workbook"
        raise UnreadableFile(file, problem, "Save it as XLSX, without a password") from None
    return sheet_tables(file, grids)


def _grid(file: str, sheet: Any, allowance: Allowance) -> Grid:
    allowance.take_table(file, max(0, sheet.nrows - 1), sheet.ncols)
    grid = [[_value(cell, sheet.book.datemode) for cell in row] for row in sheet.get_rows()]
    fill_merged(grid, [(top, bottom - 1, left) for top, bottom, left, _ in sheet.merged_cells])
    return grid


def _value(cell: Any, date_mode: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < 2_900_000:
        return cell.value
    if cell.value < 1:
        return timedelta(milliseconds=round(cell.value * 86_400_000))
    moment = xlrd.xldate_as_datetime(cell.value, date_mode)
    return moment.date() if moment.time() == time() else moment

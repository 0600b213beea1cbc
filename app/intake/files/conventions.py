"""The decimal mark and the order of day and month in a table as a whole. They settle a column that shows neither.

Every column is evidence, read by the plan or not, so each is first screened by its raw bytes, which costs little.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.tables.table import Table
from app.tables.values import date_orders, decimal_marks
from app.tables.values.column import as_arrow, bounds_of
from app.tables.values.numbers import DecimalMark

# A later cell that disagrees is not misread: it does not fit, and is reported as unreadable.
_SAMPLE_ROWS = 5_000
_DAY_AND_MONTH = r"^[0-9]{1,2}[-/. ] ?[0-9]{1,2}[-/. ] ?[0-9]{2}"
_PARTS_A_DATE = np.isin(np.arange(256), list(b"-/. "))
_SHORTEST_DATE, _SHORTEST_GROUPED = len("1/1/24"), len("1,00,000")


def with_date_order(table: Table) -> Table:
    orders = {
        order
        for name, cells in table.frame.items()
        if table.declared_types.get(str(name)) != "number" and any(map(_may_hold_dates, _sample(cells)))
        for order in date_orders(cells.head(_SAMPLE_ROWS))
    }
    return replace(table, date_order=orders.pop()) if len(orders) == 1 else table


def marks_in(columns: Iterable[pd.Series], *, rows: int | None = _SAMPLE_ROWS) -> set[DecimalMark]:
    """Return the decimal marks that the first rows of these columns prove to be in use."""
    found: set[DecimalMark] = set()
    for cells in columns:
        if any(_may_prove(mark, part) for part in _sample(cells, rows) for mark in {".", ","} - found):
            found |= decimal_marks(cells.iloc[:rows])
    return found


def _sample(cells: pd.Series, rows: int | None = _SAMPLE_ROWS) -> list[pa.Array]:
    return [part for part in as_arrow(cells)[:rows].chunks if part.null_count < len(part)]


def _may_hold_dates(cells: pa.Array) -> bool:
    bounds, codes = bounds_of(cells), np.frombuffer(cells.buffers()[2], np.uint8)
    starts = bounds[:-1][np.diff(bounds) >= _SHORTEST_DATE]
    is_parted = _PARTS_A_DATE[codes[starts + 1]] | _PARTS_A_DATE[codes[starts + 2]]
    may_be = (is_parted & (codes[starts] >= ord("0")) & (codes[starts] <= ord("9"))).any()
    return bool(may_be and pc.any(pc.match_substring_regex(cells, _DAY_AND_MONTH)).as_py())


def _may_prove(mark: str, cells: pa.Array) -> bool:
    """Say whether a cell with no letter before it has the mark, or the other one twice, as in 1.234.567."""
    bounds, other = bounds_of(cells), "," if mark == "." else "."
    content = cells.buffers()[2][bounds[0] : bounds[-1]].to_pybytes()
    if mark.encode() not in content and (other.encode() not in content or np.diff(bounds).max() < _SHORTEST_GROUPED):
        return False
    return bool(pc.any(pc.match_substring_regex(cells, rf"^[^A-Za-z]*(?:[{mark}]|[{other}][0-9]+[{other}])")).as_py())

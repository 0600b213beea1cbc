"""The order of day and month in a table as a whole. It settles a column with few dates, such as those of deaths."""

from dataclasses import replace

import pyarrow.compute as pc

from app.tables.table import Table
from app.tables.values import date_orders
from app.tables.values.column import as_arrow

_SAMPLE_ROWS = 5_000
_DAY_AND_MONTH = r"^[0-9]{1,2}[-/. ] ?[0-9]{1,2}[-/. ] ?[0-9]{2}"


def with_date_order(table: Table) -> Table:
    orders = {
        order
        for name, cells in table.frame.items()
        if table.declared_types.get(str(name)) != "number"
        and pc.any(pc.match_substring_regex(as_arrow(cells)[:_SAMPLE_ROWS], _DAY_AND_MONTH)).as_py()
        for order in date_orders(cells.head(_SAMPLE_ROWS))
    }
    return replace(table, date_order=orders.pop()) if len(orders) == 1 else table

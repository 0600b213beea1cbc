"""The readings and the reference standard both name a row by its `subject`, `series` and `order`."""

from collections.abc import Sequence

import pandas as pd

from app.endpoints.accuracy.fields import AccuracyEndpoint, StatedPair
from app.tables.findings import quoted
from app.tables.sheet import Sheet
from app.tables.values import comparable, comparable_value

ROW = ["subject", "series", "order"]


def series_of(endpoint: StatedPair) -> str:
    return "" if endpoint.series is None else comparable_value(endpoint.series)


def row_names(endpoints: Sequence[AccuracyEndpoint], sheet: Sheet, subject: str) -> pd.DataFrame:
    """Return the `subject`, `series` and `order` by which a reading is matched to its reference."""
    series, order = endpoints[0].readings.series, endpoints[0].readings.order
    rows = pd.DataFrame(
        {
            "subject": sheet.text(subject),
            "series": comparable(sheet.text(series)) if series else "",
            "order": sheet.numbers(order, blocking=True).astype(float) if order else 1.0,
        }
    ).astype({"series": "str"})
    for name, column in zip(ROW, (subject, series, order), strict=True):
        if column is not None:
            problem = "Without this the reading cannot be matched to its reference."
            sheet.note(rows[name].isna(), column, problem, "Fill it in, or remove the row.", blocking=True)
    is_named = rows.notna().all(axis="columns")
    repeated = rows.duplicated(keep=False) & is_named
    problem = f"More than one row for the same reading of {quoted(rows['subject'][repeated])}."
    remedy = "Keep one row for each reading, or tell them apart with `diagnostic.readings.order` in the plan."
    sheet.note(repeated, order or subject, problem, remedy, blocking=True)
    # A misspelt series would silently drop a reading, and with it perhaps the one that shows the condition.
    unused = is_named & ~rows["series"].isin([series_of(endpoint) for endpoint in endpoints])
    problem = f"No endpoint uses this series: {quoted(sheet.text(series)[unused])}."
    sheet.note(unused, series, problem, "Correct it, or remove the row.", blocking=True)
    return rows

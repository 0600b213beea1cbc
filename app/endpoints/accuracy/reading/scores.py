"""Reading the device's scores, with a row for each reading."""

from collections.abc import Sequence

import pandas as pd

from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.reading import ROW, series_of
from app.tables.findings import quoted
from app.tables.sheet import Sheet
from app.tables.values import comparable


def read_readings(
    endpoints: Sequence[AccuracyEndpoint], sheet: Sheet, *, subject: str, enrolled: pd.Index
) -> pd.DataFrame:
    """Return each reading's name, and for each score `score:COLUMN` (NaN if there is none) and `grey:COLUMN`."""
    ids = sheet.text(subject)
    unknown = ids.notna() & ~ids.isin(enrolled)
    problem = f"Not among the subjects enrolled by the cut-off: {quoted(ids[unknown])}."
    sheet.note(unknown, subject, problem, "The row is left out.")
    sheet = sheet.only(~unknown)
    rows = row_names(endpoints, sheet, subject)
    names = endpoints[0].readings
    for column in names.scores:
        is_grey = sheet.holds(column, names.grey)
        rows[f"score:{column}"] = sheet.only(~is_grey).numbers(column, blocking=True).reindex(sheet.rows)
        rows[f"grey:{column}"] = is_grey
    return rows.sort_values(ROW, ignore_index=True)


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

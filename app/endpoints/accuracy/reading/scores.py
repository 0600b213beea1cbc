"""Reading the device's scores, with a row for each reading."""

from collections.abc import Sequence

import pandas as pd

from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.reading.rows import ROW, row_names
from app.tables.findings import quoted
from app.tables.sheet import Sheet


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

"""Reading the laboratory's running counts."""

from datetime import date

import pandas as pd

from app.endpoints.accuracy.fields import PrevalenceFeed
from app.tables.sheet import Sheet


def read_feed(feed: PrevalenceFeed, sheet: Sheet, *, cutoff: date | None) -> pd.DataFrame:
    """Return `date`, `subjects` and `positive`, in order of date, up to the cut-off."""
    dates = sheet.dates(feed.date)["latest"]
    sheet.note(dates.isna(), feed.date, "The counts have no date.", "Fill it in, or remove the row.", blocking=True)
    rows = pd.DataFrame(
        {"date": dates, "subjects": _counts(sheet, feed.subjects), "positive": _counts(sheet, feed.positive)}
    ).dropna()
    problem = "More subjects have the condition than have been read."
    sheet.note(rows["positive"] > rows["subjects"], feed.positive, problem, "Correct the counts.", blocking=True)
    rows = rows.sort_values(["date", "subjects", "positive"])
    remedy = "Give running totals, and correct or remove the rows that a later one has overtaken."
    sheet.note(rows["subjects"].diff() < 0, feed.subjects, "The count falls over time.", remedy, blocking=True)
    if cutoff is not None:
        late = rows["date"] > pd.Timestamp(cutoff)
        sheet.note(late, feed.date, "Counted after the cut-off.", "The row is left out.")
        rows = rows[~late]
    return rows.astype({"subjects": int, "positive": int}).reset_index(drop=True)


def _counts(sheet: Sheet, column: str) -> pd.Series:
    values = sheet.numbers(column, blocking=True)
    is_count = (values >= 0) & (values < 1e9) & (values % 1 == 0)
    sheet.note(~is_count, column, "This is not a count.", "Write a whole number from 0 up.", blocking=True)
    return values.where(is_count)

"""The dates that a supporting analysis reads."""

import pandas as pd

from app.analysis.study_data import StudyData
from app.stats.estimable import InvalidInput
from app.tables.findings import quoted
from app.tables.values import ParsedDates


def dates_in(study: StudyData, table: str | None, column: str, *, is_strict: bool = False) -> ParsedDates:
    """Return a column of dates. With `is_strict`, where a blank has a meaning, a cell that is no date is refused."""
    dates = study.read.dates[table, column]
    unreadable = dates["unreadable"].notna()
    if is_strict and unreadable.any():
        raise InvalidInput(column, f"holds what is not a date: {quoted(dates['unreadable'][unreadable])}")
    return ParsedDates(dates["earliest"], dates["latest"], unreadable)


def cutoff_of(study: StudyData) -> pd.Timestamp:
    if study.data.cutoff is None:
        raise InvalidInput("cutoff", "is not stated, and the subject table has no date to stand in for it")
    return pd.Timestamp(study.data.cutoff)

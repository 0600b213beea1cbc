"""The dates that a supporting analysis reads for itself."""

import pandas as pd

from app.analysis.study_data import StudyData
from app.plans.analyses.describing import as_text
from app.stats.estimable import InvalidInput
from app.tables.findings import quoted
from app.tables.values import AmbiguousColumn, ParsedDates, parse_dates


def dates_in(study: StudyData, table: str | None, column: str, *, is_strict: bool = False) -> ParsedDates:
    """Read a column of dates. With `is_strict`, where a blank has a meaning, a cell that is no date is refused."""
    text, reading = study.values(as_text(column), table), study.plan.reading
    try:
        parsed = parse_dates(text, order=reading.date_order, serial=reading.date_serial)
    except AmbiguousColumn as error:
        raise InvalidInput(column, f"needs `reading.{error.setting}` in the plan: {error.problem}") from None
    if is_strict and parsed.unreadable.any():
        raise InvalidInput(column, f"holds what is not a date: {quoted(text[parsed.unreadable])}")
    return parsed


def cutoff_of(study: StudyData) -> pd.Timestamp:
    if study.data.cutoff is None:
        raise InvalidInput("cutoff", "is not stated, and the subject table has no date to stand in for it")
    return pd.Timestamp(study.data.cutoff)

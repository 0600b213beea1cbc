"""The marks of an outcome that is unknown, or not yet settled at the cut-off."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from app.language.section import Code
from app.tables.sheet import MISSING_CODES, Sheet

UNKNOWN: tuple[Code, ...] = (None, "NA", "N/A", "#N/A", "NaN", "NULL", ".")
UNKNOWN_OR_CODED = (*UNKNOWN, MISSING_CODES)
"""For a value. A date that is coded as missing is not among the blanks, which may say that nothing happened."""
DAYS_IN = {"minutes": 1 / 1440, "hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}


def pending_column(derived: str) -> str:
    """Name the hidden column that goes with a derived one.

    It is filled for each subject whose value is not yet settled at the cut-off.
    """
    return f"\0{derived.casefold()}"


def unsettled(sheet: Sheet, columns: Iterable[str]) -> pd.Series:
    marks = [name for name in map(pending_column, columns) if name in sheet.table.frame.columns]
    if not marks:
        return pd.Series(False, index=sheet.rows)
    return sheet.table.frame[marks].notna().any(axis="columns")


def limit_column(derived: str) -> str:
    """Name the hidden column that holds what a derived time would be if it ran to the cut-off."""
    return f"\0\0{derived.casefold()}"


def derived_limit(sheet: Sheet, column: str | None) -> pd.Series:
    """Return the longest that each row's time can be by the cut-off, or NaN unless the plan derives it from dates."""
    name, frame = limit_column(column or ""), sheet.table.frame
    return frame[name].astype(float) if name in frame.columns else pd.Series(np.nan, index=sheet.rows)


def days_between(start: pd.Series, end: pd.Series | pd.Timestamp, *, count_first_day: bool) -> pd.Series:
    """Return the time from one date to another, in days."""
    days: pd.Series = (end - start).dt.days + count_first_day
    return days


def is_pending(subjects: pd.DataFrame, window_days: int, cutoff: date) -> pd.Series:
    return subjects["enrolled_latest"] > pd.Timestamp(cutoff).as_unit("s") - np.timedelta64(window_days, "D")


@dataclass(frozen=True)
class Cutoff:
    day: date | None
    is_stated: bool
    """If not, the latest date in the data stands in. That can tell whose window is open, but must not censor."""
    has_dates_of_enrolment: bool
    count_first_day: bool | None = None
    """The plan's `reading.count_first_day`."""

    @property
    def counts_first_day(self) -> bool:
        return self.count_first_day is not False

"""Columns of dates with times of day."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from app.tables.values.column import Distinct, as_arrow, may_hold
from app.tables.values.date_forms import has_unclear_zone, time_of_day
from app.tables.values.dates import Order, ParsedDates, Serial, parse_dates

_DAY = 86_400
_WHOLE_DAY = (0, _DAY - 1)
_CLOCK = re.compile(r"(\d\d)(?::?(\d\d)(?::?(\d\d)(?:\.\d+)?)?)?(?::(?:-|UN).*)?(?:Z|([-+])(\d\d):?(\d\d)?)?")
_DAY_WITH_FRACTION = re.compile(r"\d{5}[.,](\d+)")
# No program writes an idle T00:00, without seconds.
_MIDNIGHT = (
    r"^(?:([^:]*[0-9])(?:[T ]0?0:00:00(?:\.0+)?(?:Z|\+00:00)?| 0?0:00| 12:00(?::00)? ?AM)"
    r"|([0-9]+[A-Za-z]{3}[0-9]+):00:00:00)$"
)
# A zone that is named for a place has an offset that depends on the day, so such a cell keeps its own.
_ISO_DAY = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ]([^/]*)$"


def parse_moments(
    text: pd.Series[str], *, order: Order | None = None, serial: Serial | None = None, usual: Order | None = None
) -> ParsedDates:
    """Return the first and last second that each cell can mean. A time with a zone is given in UTC."""
    text = without_midnights(text)
    days = parse_dates(text, order=order, serial=serial, usual=usual)
    # There are few distinct times of day, however many distinct time stamps.
    clocks = Distinct.of(text.str.replace(_ISO_DAY, r"2000-01-01T\1", regex=True))
    spans = [_seconds(cell) for cell in clocks.values.tolist()]
    first, last = np.array(spans, dtype="timedelta64[s]").reshape(-1, 2).T
    return ParsedDates(days.earliest + clocks.spread(first), days.latest + clocks.spread(last), days.unreadable)


def unclear_zones(text: pd.Series[str]) -> pd.Series[bool]:
    """Flag the times in a zone whose name does not settle its offset."""
    named = text[text.str.contains(r":[0-9][0-9].*[A-Za-z]{2}")] if may_hold(as_arrow(text), b":") else text[:0]
    return text.isin([cell for cell in named.unique().tolist() if has_unclear_zone(cell)])


def without_midnights(text: pd.Series[str]) -> pd.Series[str]:
    """Drop the times from a column in which every one is midnight.

    pandas, databases and spreadsheets write a column of plain dates with the time 00:00:00 throughout.
    """
    if not may_hold(as_arrow(text), b":"):
        return text
    for part in (text.head(100), text):
        days = part.str.replace(_MIDNIGHT, r"\1\2", regex=True)
        if days.str.contains(":", regex=False).any():
            return text
    return days


def _seconds(cell: str) -> tuple[int, int]:
    if counted := _DAY_WITH_FRACTION.fullmatch(cell):
        return (round(float(f"0.{counted[1]}") * _DAY),) * 2
    clock = _CLOCK.fullmatch(time_of_day(cell) or "")
    if clock is None:
        return _WHOLE_DAY
    hour, minute, second, sign, zone_hours, zone_minutes = clock.groups()
    zone = (int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    first = int(hour) * 3600 + int(minute or 0) * 60 + int(second or 0) - zone
    return first, first + (0 if second else 59 if minute else 3599)

"""Columns of dates with times of day."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from app.intake.values.column import Distinct
from app.intake.values.date_forms import time_of_day
from app.intake.values.dates import Order, ParsedDates, Serial, parse_dates

_DAY = 86_400
_WHOLE_DAY = (0, _DAY - 1)
_CLOCK = re.compile(r"(\d\d)(?::?(\d\d)(?::?(\d\d)(?:\.\d+)?)?)?(?::(?:-|UN).*)?(?:Z|([-+])(\d\d):?(\d\d)?)?")
_DAY_WITH_FRACTION = re.compile(r"\d{5}[.,](\d+)")
_ISO_DAY = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ]"


def parse_moments(text: pd.Series[str], *, order: Order | None = None, serial: Serial | None = None) -> ParsedDates:
    """The first and last second that each cell can mean. A time with a zone is given in UTC."""
    days = parse_dates(text, order=order, serial=serial)
    # There are few distinct times of day, however many distinct time stamps.
    clocks = Distinct.of(text.str.replace(_ISO_DAY, "2000-01-01T", regex=True))
    spans = [_seconds(cell) for cell in clocks.values.tolist()]
    first, last = np.array(spans, dtype="timedelta64[s]").reshape(-1, 2).T
    return ParsedDates(days.earliest + clocks.spread(first), days.latest + clocks.spread(last), days.unreadable)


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

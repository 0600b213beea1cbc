"""Columns of dates, in which one cell may settle how another is read."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from math import floor
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.tables.values.column import AmbiguousColumn, Distinct, Mask, as_series, cast_whole, matches
from app.tables.values.date_forms import YEARS, Period, Readings, read_date

Order = Literal["dmy", "mdy"]
Serial = Literal["sas", "excel"]

_EPOCH = date(1970, 1, 1).toordinal()
# Earlier days may be stand-ins for an unknown date, and are read one by one.
_POSSIBLE_DAYS = range(date(1900, 1, 2).toordinal(), date(YEARS.stop, 1, 1).toordinal())
_NO_DAY = np.iinfo(np.int64).min
_DAY_ZERO = {"sas": date(1960, 1, 1), "excel": date(1899, 12, 30)}
# Before this, Excel counts a 29 February 1900 that never was. Its day 0 is how it shows an empty cell.
_FIRST_EXCEL_DAY = 61
_ISO_TIME = r"^([0-9]{4}-[0-9]{2}-[0-9]{2})[T ](?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:\.[0-9]+)?)?Z?$"
_SAS_TIME = r"^([0-9]{2}[A-Z]{3}[0-9]{4}):(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]$"


@dataclass(frozen=True)
class ParsedDates:
    """The first and last day that each cell can mean. They are the same for a full date."""

    earliest: pd.Series[pd.Timestamp]
    latest: pd.Series[pd.Timestamp]
    unreadable: pd.Series[bool]


def parse_dates(
    text: pd.Series[str], *, order: Order | None = None, serial: Serial | None = None, usual: Order | None = None
) -> ParsedDates:
    """Read a column of dates. With `order` given, a cell that needs the other order is unreadable.

    `usual` is the order of the file's other dates, and counts only if this column proves neither.
    """
    if (days_in_iso := _whole_iso_days(text)) is not None:
        return ParsedDates(
            days_in_iso, days_in_iso.copy(deep=False), pd.Series(False, index=text.index, name=text.name)
        )
    column = _distinct_days(text)
    readings = [read_date(cell) for cell in column.values.tolist()]
    if order is None:
        periods = _by_evidence(column, readings, usual)
    else:
        periods = [reading.dmy if order == "dmy" else reading.mdy for reading in readings]
    periods = _with_serials(column, periods, serial)
    days = [day.toordinal() - _EPOCH if day else _NO_DAY for period in periods for day in period or (None, None)]
    bounds = np.array(days, dtype=np.int64).view("datetime64[D]").reshape(-1, 2)
    earliest, latest = bounds.astype("datetime64[s]").T
    unreadable = np.isnat(earliest) & ~column.is_missing() & column.values.ne("None").to_numpy()
    first = column.spread(earliest)
    is_exact = np.array_equal(earliest, latest, equal_nan=True)
    return ParsedDates(first, first.copy(deep=False) if is_exact else column.spread(latest), column.spread(unreadable))


def date_orders(text: pd.Series[str]) -> set[Order]:
    """Return the orders of day and month that a column's cells prove to be in use.

    A column that is mostly other text proves nothing.
    """
    column = _distinct_days(text)
    readings = [read_date(cell) for cell in column.values[~column.is_missing()].tolist()]
    dates = [each for each in readings if (each.dmy or each.mdy) and not each.needs_order]
    return _proven(dates) if len(dates) >= 0.9 * len(readings) else set()


def _proven(readings: list[Readings]) -> set[Order]:
    return {"dmy" if each.dmy else "mdy" for each in readings if bool(each.dmy) != bool(each.mdy)}


def _whole_iso_days(text: pd.Series[str]) -> pd.Series[pd.Timestamp] | None:
    days = cast_whole(text, pa.date32())
    if days is None:
        return None
    ends = pc.min_max(days.cast(pa.int32())).as_py().values()
    if not all(day is None or day + _EPOCH in _POSSIBLE_DAYS for day in ends):
        return None
    return as_series(days.cast(pa.timestamp("s")), text)


def _distinct_days(text: pd.Series[str]) -> Distinct:
    """Return a column's distinct dates.

    Time stamps are nearly all distinct, so the usual ones lose their time before each is read in Python.
    """
    column = Distinct.of(text)
    days = Distinct.of(column.values.str.replace(f"{_ISO_TIME}|{_SAS_TIME}", r"\1\2", regex=True))
    return Distinct(
        days.values, column.codes if len(days.values) == len(column.values) else days.codes.take(column.codes), text
    )


def _by_evidence(column: Distinct, readings: list[Readings], usual: Order | None) -> list[Period | None]:
    needs_order = np.array([reading.needs_order for reading in readings], dtype=bool)
    if needs_order.any():
        problem = "this date has three two-digit parts, and any of them could be the day"
        raise AmbiguousColumn(column.first_row(needs_order), problem, "date_order")
    if _may_start_with_year(column):
        problem = "these dates may start with a two-digit year, and such years must be written in full"
        raise AmbiguousColumn(column.first_row(~column.is_missing()), problem, "date_order")
    proven = _proven(readings) or ({usual} if usual else set())
    day_first, month_first = "dmy" in proven, "mdy" in proven
    is_open = np.array([bool(each.dmy and each.mdy and each.dmy != each.mdy) for each in readings], dtype=bool)
    if day_first == month_first and is_open.any():
        cause = "the column uses both orders" if day_first else "no other date in the file tells which"
        problem = f"this date could have either its day or its month first, and {cause}"
        raise AmbiguousColumn(column.first_row(is_open), problem, "date_order")
    return [(each.dmy or each.mdy) if day_first else (each.mdy or each.dmy) for each in readings]


def _may_start_with_year(column: Distinct) -> bool:
    """Read day first, 22/01/15 and 22/02/03 would spread a few months of a trial over decades."""
    cells = column.values[~column.is_missing()]
    if cells.empty or not matches(cells, r"[0-3][0-9][/.](?:0[1-9]|1[0-2])[/.](?:0[1-9]|[12][0-9]|3[01])").all():
        return False
    first, last = (cells.str[start : start + 2].astype(int) for start in (0, 6))
    return bool(last.nunique() > 2 * first.nunique() and last.max() - last.min() > 15)


def _with_serials(column: Distinct, periods: list[Period | None], serial: Serial | None) -> list[Period | None]:
    is_number = matches(column.values, r"-?(?:0|[1-9][0-9]{0,4})(?:[.,][0-9]+)?")
    is_read: Mask = np.array([period is not None for period in periods], dtype=bool)
    # 2022.13 is a slip in a year and month, not a count of days.
    is_serial = is_number & ~is_read & ~matches(column.values, r"(?:19|20)[0-9]{2}[.,][0-9]+")
    if (is_read & ~is_number).any():
        # Among written dates, the likes of 0, 99 and 99999 are codes for "unknown".
        is_serial &= matches(column.values, r"[1-7][0-9]{4}(?:[.,][0-9]+)?")
    if not is_serial.any():
        return periods
    if serial is None:
        problem = "this is a bare count of days, which SAS starts in 1960 and Excel in 1900"
        raise AmbiguousColumn(column.first_row(is_serial), problem, "date_serial")
    if serial == "sas" and not (is_read & ~is_number).any():
        is_serial = is_number  # among SAS days, 2021 is a day in 1965 and not a year
    cells = column.values.tolist()
    return [_serial_day(cells[at], serial) if is_serial[at] else period for at, period in enumerate(periods)]


def _serial_day(cell: str, serial: Serial) -> Period | None:
    days = floor(float(cell.replace(",", ".")))
    day = _DAY_ZERO[serial] + timedelta(days=days)
    if day.year not in YEARS or days == 99999 or (serial == "excel" and days < _FIRST_EXCEL_DAY):
        return None
    return day, day

"""SAS keeps dates and times as numbers, and only a variable's format says which it is."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from app.tables.table import ColumnType, UnreadableFile

_EPOCH = date(1960, 1, 1)
# By what the number counts, not by what the format prints: DTDATE shows a day, but counts seconds.
_FORMATS: dict[ColumnType, str] = {
    "datetime": r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|[EB]8601(D[NTXZ]|LX)|IS8601D[NTZ]"
    r"|NLDATM[A-Z]*|[A-Z]{3}DFDT",
    "date": r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|([EB]|IS)8601DA|MONYY|YYMON|WORDDAT[EX]"
    r"|WEEKDAT[EX]|WEEK[UVW]|JULIAN|JULDAY|YEAR|MONTH|MONNAME|DAY|DOWNAME|WEEKDAY|QTRR?|NLDATE[A-Z]*|NENGO|MINGUO"
    r"|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)",
    "time": r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|([EB]|IS)8601(T[MXZ]|LZ)|NLTIM(E|AP)",
}


def type_of(sas_format: str | None) -> ColumnType:
    name = (sas_format or "").strip().upper().rstrip("0123456789.")
    return next((kind for kind, pattern in _FORMATS.items() if re.fullmatch(pattern, name)), "number")


def as_text(file: str, column: str, numbers: npt.NDArray[np.float64], kind: ColumnType) -> pa.ChunkedArray:
    """Write SAS numbers in their shortest exact spelling, and dates and times in ISO form."""
    if kind == "number" and (plain := plain_numbers(numbers)) is not None:
        return plain
    writers: dict[ColumnType, Callable[[float], str]] = {"date": _date, "datetime": _datetime, "time": clock_text}
    write = writers.get(kind, number_text)
    codes, distinct = pd.factorize(numbers)
    values = []
    for code, number in enumerate(distinct.tolist()):
        try:
            values.append(write(number))
        except (OverflowError, ValueError):
            problem = f"the variable has a {kind} format, but this value is too large to be a {kind}"
            remedy = "Correct the value or the variable's format"
            raise UnreadableFile(file, problem, remedy, int(np.argmax(codes == code)) + 1, column) from None
    return pa.chunked_array([values], pa.large_string()).take(pa.array(codes, mask=codes < 0))


def plain_numbers(numbers: npt.NDArray[np.float64]) -> pa.ChunkedArray | None:
    """Write a whole column with Arrow, or return None if it has a size at which Arrow and `number_text` differ."""
    sizes = np.abs(numbers)
    if ((sizes >= 1e10) | ((sizes < 1e-4) & (sizes > 0))).any():
        return None
    is_whole = not (np.floor(sizes) < sizes).any()
    cells = pa.chunked_array([pa.array(numbers + 0.0, from_pandas=True)])  # the sum has no negative zero
    return (cells.cast(pa.int64()) if is_whole else cells).cast(pa.large_string())


def number_text(number: float) -> str:
    # Whole numbers are written out however long, since they may be identifiers.
    return str(int(number)) if number.is_integer() and abs(number) < 1e21 else repr(number)


def _date(days: float) -> str:
    return (_EPOCH + timedelta(days=days // 1)).isoformat()


def _datetime(seconds: float) -> str:
    moment = (datetime.combine(_EPOCH, time()) + timedelta(seconds=seconds)).isoformat()
    return moment.rstrip("0") if "." in moment else moment


def clock_text(seconds: float) -> str:
    """Write seconds as hh:mm:ss. A SAS time may be a duration: negative, or longer than a day."""
    whole, microseconds = divmod(round(abs(seconds) * 1e6), 10**6)
    fraction = f".{microseconds:06}".rstrip("0") if microseconds else ""
    return f"{'-' if seconds < 0 else ''}{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{fraction}"

"""The ways to write one date, whole or partial."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from app.tables.values.zones import ZONE, offset_of

Period = tuple[date, date]

# A year outside this range is a slip of the keys, or a stand-in such as 9999.
YEARS = range(1850, 2200)
# Two-digit years run from 1940 to 2039, whatever today's date, so that a file always reads the same.
_FIRST_SHORT_YEAR = 1940

_MONTH_NAMES = [
    "january jan januar jän janvier janv enero ene gennaio gen januari janeiro",
    "february feb februar février févr fév febrero febbraio februari fevereiro fev",
    "march mar märz mär mrz mars marzo maart mrt março",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug août agosto ago augustus",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez décembre déc diciembre dic dicembre dezembro",
]
_MONTHS = {name: str(month) for month, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}

_UNKNOWN = r"unkn?|un|uk|uuu?|nk|nd|xxx?|--|\?\?\??"
# What a date with no year starts with. Its day would otherwise be read as a year.
_NO_YEAR = re.compile(r"(?:--+|unkn?[-/.]|xxx[-/.]|uuu[-/.]|\?\?\?[-/.])[0-9]{1,2}[-/.][0-9]{1,2}")
# Databases and spreadsheets write these for a date that they do not have.
_STAND_INS = {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1)}
_PART = rf"[0-9]{{1,2}}|{_UNKNOWN}"
_NAME = "|".join([*sorted(_MONTHS, key=len, reverse=True), _UNKNOWN])
_GAP = r"[-/., ]*"
_DAY = rf"(?P<day>{_PART})(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>[0-9]{4})"
_ANY_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:[-/. ](?P<month>{_PART}|-)(?:[-/. ](?P<day>{_PART}|-))?)?",
        rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})(?:[.,]0|(?:[01][0-9]|2[0-3])(?:[0-5][0-9]){{1,2}})?",
        # Up to 2012, six digits could also be a whole date with a short year.
        r"(?P<year>20(?:1[3-9]|[2-9][0-9]))(?P<month>0[1-9]|1[0-2]|un|uk|xx)(?:un|uk|xx|--)?",
        rf"{_YEAR}[年년] ?(?P<month>{_PART})[月월] ?(?:{_DAY}[日일])?",
        rf"{_DAY}{_GAP}(?:of |de )?(?P<month>{_NAME}){_GAP}(?:de )?{_ANY_YEAR}",
        rf"(?P<month>{_NAME}){_GAP}(?:{_DAY}[-/., ]+)?{_YEAR}",
        rf"(?P<month>{_NAME}){_GAP}{_DAY}[-/., ]+{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}(?P<month>{_NAME})(?:{_GAP}{_DAY})?",
        rf"(?P<month>[0-9]{{1,2}})[-/.]{_YEAR}",
    )
]
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_EITHER_ORDER = re.compile(rf"({_PART})([-/. ]) ?({_PART})\2 ?([0-9]{{4}}|[0-9]{{2}})")
# Eight digits that end in a year cannot also start with one, since no month is 19 or 20.
_COMPACT = re.compile(r"([0-9]{2})()([0-9]{2})((?:19|20)[0-9]{2})")
# As `date` and Java print a moment: the year comes after the time.
_YEAR_LAST = re.compile(r"^([a-z]{3} [0-9]{1,2}) ([0-9:]{5,8}(?: [a-z]{1,5})?) ([0-9]{4})$")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?[.,]* ")
_TIME = re.compile(
    r"(?:(?:t|[,;]? |[:;])(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]+)?))?"
    rf" ?(?:(?P<half>[ap])(?:\.?m\.?)?(?![a-z]))? ?(?P<zone>{ZONE})?"
    r"|(?<=[0-9])t(?:[0-9]{2}(?:[0-9]{2}){0,2}z?|(?:-|un|[0-9]{2})(?::(?:-|un|[0-9]{2})){1,2}))$"
)


@dataclass(frozen=True)
class Readings:
    """The period that a cell stands for, if the day comes before the month and if it comes after."""

    dmy: Period | None = None
    mdy: Period | None = None
    # 22-01-15 may start with its year, so it proves neither order.
    needs_order: bool = False


def read_date(cell: str) -> Readings:
    if iso := _ISO.fullmatch(cell):
        period = _period(*iso.groups())
        return Readings(period, period)
    text = _plain(cell)
    if clock := _TIME.search(text):
        if int(clock["hour"] or 0) > 24:
            return Readings()
        text = text[: clock.start()]
    if _NO_YEAR.fullmatch(text):
        return Readings()
    if match := _EITHER_ORDER.fullmatch(text) or _COMPACT.fullmatch(text):
        first, gap, second, year = match.groups()
        dmy, mdy = _period(year, second, first), _period(year, first, second)
        could_start_with_year = gap == "-" and len(first) == len(year) == 2
        return Readings(dmy, mdy, needs_order=could_start_with_year and bool(dmy or mdy))
    for form in _FORMS:
        if match := form.fullmatch(text):
            month = match["month"] or ""
            period = _period(match["year"], _MONTHS.get(month, month), match.groupdict().get("day") or "")
            return Readings(period, period)
    return Readings()


def _plain(cell: str) -> str:
    return _YEAR_LAST.sub(r"\1 \3 \2", _WEEKDAY.sub("", " ".join(cell.lower().split())))


def has_unclear_zone(cell: str) -> bool:
    """Say whether a cell has a time in a zone whose name stands for several, or for none that is known."""
    return bool(_TIME.search(_plain(cell))) and time_of_day(cell) is None


def time_of_day(cell: str) -> str | None:
    """Return the hours and minutes after a date, with any seconds and zone, in ISO form."""
    clock = _TIME.search(_plain(cell))
    if not clock:
        return None
    if clock["hour"] is None:
        return clock[0][1:].upper()
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = f":{clock['second'].replace(',', '.')}" if clock["second"] else ""
    zone = offset_of(clock["zone"], lambda: _days_of(cell), hour) if clock["zone"] else ""
    return None if zone is None else f"{hour:02}:{clock['minute']}{seconds}{zone}"


def _days_of(cell: str) -> set[date]:
    readings = read_date(cell)
    return {day for period in (readings.dmy, readings.mdy) for day in period or ()}


def _period(year_text: str, month: str, day: str) -> Period | None:
    year = int(year_text)
    # A month or day of 00 or 99 is one that is not known.
    month, day = ("" if part in ("00", "99") and len(year_text) == 4 else part for part in (month, day))
    if len(year_text) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    if year not in YEARS or (day.isdigit() and not 1 <= int(day) <= 31):
        return None
    if not month.isdigit():
        return date(year, 1, 1), date(year, 12, 31)
    if not 1 <= int(month) <= 12:
        return None
    last = monthrange(year, int(month))[1]
    if not day.isdigit():
        return date(year, int(month), 1), date(year, int(month), last)
    if int(day) > last or (whole := date(year, int(month), int(day))) in _STAND_INS:
        return None
    return whole, whole

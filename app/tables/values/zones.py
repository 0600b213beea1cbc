"""The time zone after a time of day: an offset, an abbreviation, or the name of a place."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSETS = {
    "Z": "z utc gmt ut",
    "+00:00": "wet",
    "+01:00": "cet mez west wat",
    "+02:00": "cest mesz eet sast cat",
    "+03:00": "eest msk eat",
    "+08:00": "awst hkt sgt",
    "+09:00": "jst kst",
    "+09:30": "acst",
    "+10:00": "aest",
    "+10:30": "acdt",
    "+11:00": "aedt",
    "+12:00": "nzst",
    "+13:00": "nzdt",
    "-03:00": "brt",
    "-04:00": "edt",
    "-05:00": "est cdt",
    "-06:00": "mdt",
    "-07:00": "mst pdt",
    "-08:00": "pst akdt",
    "-09:00": "akst",
    "-10:00": "hst",
}
# BST, CST and IST are not here: each is in use for several zones.
_ABBREVIATIONS = {name: offset for offset, names in _OFFSETS.items() for name in names.split()}
_OFFSET = r"[-+][0-9]{1,2}(?::?[0-9]{2})?"
_NAME = r"[a-z]{1,4}t|utc|msk|mes?z|[a-z]+(?:/[a-z_-]+){1,2}|[a-z .]{3,40} time"
ZONE = (
    rf"\((?:utc|gmt) ?{_OFFSET}\)|(?:z|(?:utc|gmt)? ?{_OFFSET})(?: ?[(\[]?(?:{_NAME})[)\]]?)?|[(\[]?(?:{_NAME})[)\]]?"
)


def offset_of(zone: str, days: Callable[[], set[date]], hour: int) -> str | None:
    """Return a zone's offset in ISO form, or None if it cannot be told. `days` gives the time's possible days."""
    if stated := re.match(r"\(?(?:utc|gmt)? ?([-+])([0-9]{1,2}?):?([0-9]{2})?(?![0-9:])", zone):
        is_plain = stated[0] == zone and re.fullmatch(r"[-+][0-9]{2}(?::?[0-9]{2})?", zone)
        return zone if is_plain else f"{stated[1]}{stated[2]:0>2}:{stated[3] or '00'}"
    name = re.split(r"[(\[)\]]", zone.lstrip("(["))[0].strip()
    if "/" not in name or name not in _places():
        return _ABBREVIATIONS.get(name)
    place = ZoneInfo(_places()[name])
    offsets = {datetime.combine(day, time(hour % 24), place).strftime("%z") for day in days()}
    return offsets.pop() if len(offsets) == 1 else None


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}

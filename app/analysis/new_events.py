"""Which events and deaths the board has not seen. A date cannot tell, since events are reported late."""

from collections.abc import Iterable
from hashlib import blake2b

import pandas as pd

from app.record import Record

_DIGITS = 14


class Seen(Record):
    """Short hashes, run together, for the next review to compare. None where the plan reads no such thing."""

    events: str | None = None
    deaths: str | None = None


def event_marks(rows: pd.DataFrame) -> pd.Series:
    """Return a short hash of each adverse event, by which the next review will know it.

    An event that has since been recoded, redated, or found serious or fatal is a new one.
    """
    known = rows[["subject", "term", "start", *(name for name in ("serious", "fatal") if name in rows)]]
    start = known["start"].dt.strftime("%Y%m%d").fillna("")
    text = known["subject"] + "\t" + known["term"].str.casefold() + "\t" + start
    for name in known.columns[3:]:
        text = text.mask(known[name], text + "\t" + name)
    return marks(text + "\t" + text.groupby(text).cumcount().astype("str"))


def marks(texts: pd.Series) -> pd.Series:
    hashes = [blake2b(text.encode(), digest_size=_DIGITS // 2).hexdigest() for text in texts.tolist()]
    return pd.Series(hashes, index=texts.index, dtype="str")


def packed(hashes: Iterable[str]) -> str:
    return "".join(sorted(hashes))


def is_new(hashes: pd.Series, earlier: str | None) -> pd.Series:
    """Flag the hashes that the earlier review did not see. With no earlier review to compare, none is flagged."""
    seen = {earlier[start : start + _DIGITS] for start in range(0, len(earlier), _DIGITS)} if earlier else set()
    flags = [earlier is not None and each not in seen for each in hashes.tolist()]
    return pd.Series(flags, index=hashes.index, dtype=bool)


class News(Record):
    """Since the last review, with the arms pooled. None where there is nothing to compare."""

    events: int | None = None
    serious: int | None = None
    deaths: int | None = None
    by_term: dict[str, dict[str, int]] = {}
    """Events, by organ class and term."""

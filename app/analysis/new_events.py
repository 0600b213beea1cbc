"""Which events and deaths the board has not seen. A date cannot tell, since events are reported late."""

import operator
from collections.abc import Callable
from functools import reduce
from hashlib import blake2b
from typing import Any

import numpy as np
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
    parts = [
        rows["subject"],
        _spelt(rows["term"], lambda term: f"\t{term.casefold()}"),
        _spelt(rows["start"], lambda day: "\t" if pd.isna(day) else f"\t{day.year:04}{day:%m%d}"),
        *(_spelt(rows[name], {True: f"\t{name}", False: ""}.get) for name in ("serious", "fatal") if name in rows),
    ]
    text = reduce(operator.add, parts)
    return marks(text + _spelt(text.groupby(text, sort=False).cumcount(), lambda count: f"\t{count}"))


def _spelt(values: pd.Series, spell: Callable[[Any], str | None]) -> pd.Series:
    """Turn values into text. Each is spelt once, since a million events have only thousands of terms and days."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return pd.Series(pd.array([spell(each) for each in distinct], dtype="str").take(codes), index=values.index)


def marks(texts: pd.Series) -> pd.Series:
    hashes = [blake2b(text.encode(), digest_size=_DIGITS // 2).hexdigest() for text in texts.tolist()]
    return pd.Series(hashes, index=texts.index, dtype="str")


def packed(hashes: pd.Series) -> str:
    """Run hashes together in order. They sort much faster as bytes than as text."""
    digests = np.frombuffer(bytes.fromhex("".join(hashes.tolist())), f"S{_DIGITS // 2}")
    return np.sort(digests).tobytes().hex()


def is_new(hashes: pd.Series, earlier: str | None) -> pd.Series:
    """Flag the hashes that the earlier review did not see. With no earlier review to compare, none is flagged."""
    if earlier is None:
        return pd.Series(False, index=hashes.index)
    seen = {earlier[start : start + _DIGITS] for start in range(0, len(earlier), _DIGITS)}
    return pd.Series([each not in seen for each in hashes.tolist()], index=hashes.index, dtype=bool)


class News(Record):
    """Since the last review, with the arms pooled. None where there is nothing to compare."""

    events: int | None = None
    serious: int | None = None
    deaths: int | None = None
    by_term: dict[str, dict[str, int]] = {}
    """Events, by organ class and term."""

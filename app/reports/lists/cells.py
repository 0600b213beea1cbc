"""The columns of a list, and their values in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from app.analysis.lists.roster import SUBJECTS, Roster, starts
from app.document.numbers import day, plain
from app.document.selections import Selection
from app.tables.groups import natural

_RECORDS = {"event": "Events", "result": "Results", "deviation": "Deviations", "record": "Records"}


@dataclass(frozen=True)
class ListColumn:
    """A column of a list. Its values are taken from `source` only when they are needed."""

    heading: str
    source: pd.Series
    places: np.ndarray

    def values(self, chosen: np.ndarray | slice = slice(None)) -> pd.Series:
        return pd.Series(self.source.array.take(self.places[chosen]), copy=False)

    @property
    def is_numeric(self) -> bool:
        return self.source.dtype.kind in "fiu"

    @property
    def is_category(self) -> bool:
        return isinstance(self.source.dtype, pd.CategoricalDtype)

    def written(self, chosen: np.ndarray | slice = slice(None)) -> tuple[np.ndarray, list[str]]:
        """Return a code for each chosen row, and each code's words. A blank has the last."""
        codes, values = self.values(chosen).factorize()
        return np.where(codes < 0, len(values), codes), [*map(in_words, values.tolist()), ""]

    def texts(self, chosen: np.ndarray | slice = slice(None)) -> list[str]:
        codes, words = self.written(chosen)
        return [words[code] for code in codes.tolist()]

    def in_order(self, chosen: np.ndarray, *, descending: bool) -> np.ndarray:
        """Sort the chosen rows by this column, with blanks last. Text goes as site 9 before site 10."""
        values = self.values(chosen)
        if self.is_category:
            codes, names = values.cat.codes.to_numpy(), values.cat.categories
        else:
            codes, names = values.factorize(sort=True)  # type: ignore[assignment]
        # Small whole numbers sort many times faster than the values. A blank's code, -1, takes the last.
        ranks = np.arange(len(names) + 1, dtype=np.min_scalar_type(len(names)))
        if self.is_category and not values.cat.ordered:
            keys = list(map(natural, names.tolist()))
            ranks[sorted(range(len(keys)), key=keys.__getitem__)] = ranks[:-1].copy()
        if descending and len(names):
            ranks[:-1] = len(names) - 1 - ranks[:-1]
        return chosen[np.argsort(ranks[codes], kind="stable")]


def in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, pd.Timestamp):
        return day(value)
    return value if isinstance(value, str) else plain(round(value, 6))


@dataclass(frozen=True)
class Listed:
    """All the records behind one list, by subject and then by day."""

    subjects: np.ndarray
    columns: list[ListColumn]
    noun: str
    """What the list has a row for."""
    is_by_subject: bool

    def rows(self, keep: np.ndarray | None = None) -> np.ndarray:
        """Return the places of the rows, among these records or all. A subject who counts once has their earliest."""
        places = np.arange(len(self.subjects)) if keep is None else np.flatnonzero(keep)
        return places[starts(self.subjects[places])] if self.is_by_subject else places


def listed(roster: Roster, selection: Selection) -> Listed:
    sheet, people, places = roster.sheets[selection.sheet], roster.sheets[SUBJECTS].rows, roster.places(selection)
    rows, is_by_subject = sheet.rows, not selection.of_rows
    places = places.astype(np.intp)
    whose = rows["subject"].to_numpy()[places].astype(np.intp)
    columns = [ListColumn("Subject", people["id"], whose)]
    columns += [ListColumn("Arm", rows["arm"], places)] if "arm" in rows else []
    columns += [ListColumn("Site", people["site"], whose)] if "site" in people else []
    if is_by_subject and sheet.noun in _RECORDS:
        columns.append(ListColumn(_RECORDS[sheet.noun], pd.Series(np.bincount(whose)), whose))
    own = {name: heading for name, heading in sheet.headings.items() if name not in ("id", "site")}
    columns += [ListColumn(heading, rows[name], places) for name, heading in own.items()]
    return Listed(whose, columns, "subject" if is_by_subject else sheet.noun, is_by_subject)

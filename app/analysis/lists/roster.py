"""A review's roster: flat tables of subjects and their records, from which each count's list is selected."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from app.document.selections import Selection, Value

Conditions = tuple[tuple[str, Value], ...]

SUBJECTS = "subjects"
_REMEMBERED = 16


@dataclass(frozen=True)
class Sheet:
    """One table of a roster.

    Its rows are in the order of their `subject`, which is a place in the sheet of subjects, and then of any `day`. They
    have an `arm` unless the trial has none. Each column holds categories, flags, numbers or dates.
    """

    title: str
    noun: str
    """What a row is."""
    headings: dict[str, str]
    """By column, for those that a list shows. The others are only for selecting."""
    load: Callable[[], pd.DataFrame] = field(repr=False)
    is_listing: bool = False
    """It is one of the full listings."""
    in_profile: bool = False
    load_near: Callable[[int], pd.DataFrame] | None = field(default=None, repr=False)
    """Loads a part of the rows that has all of one subject's, which is quicker than `load`."""

    @cached_property
    def rows(self) -> pd.DataFrame:
        return self.load()

    def rows_of(self, subject: int) -> pd.DataFrame:
        rows = self.rows if self.load_near is None or "rows" in vars(self) else self.load_near(subject)
        start, end = np.searchsorted(rows["subject"].to_numpy(), np.array([subject, subject + 1], dtype=np.int32))
        return rows.iloc[start:end]


class Roster:
    def __init__(self, sheets: Mapping[str, Sheet]) -> None:
        self.sheets = sheets

    def places(self, selection: Selection) -> np.ndarray:
        """Return the places of a selection's rows in its sheet. Raise KeyError for what the roster does not hold."""
        return Selector(self).places(selection)


RosterMaker = Callable[[], Roster]


class Selector:
    """Selects many times from one roster. A table's cells share their first conditions, which it remembers."""

    def __init__(self, roster: Roster) -> None:
        self._sheets = roster.sheets
        self._meeting = lru_cache(_REMEMBERED)(self._meeting_all)
        self._column = lru_cache(_REMEMBERED)(self._column_among)
        self._whole = lru_cache(None)(self._whole_column)

    def places(self, selection: Selection) -> np.ndarray:
        return self._meeting(selection.sheet, selection.conditions)

    def count(self, selection: Selection) -> int:
        places = self.places(selection)
        if selection.of_rows:
            return len(places)
        return int(starts(self._whole(selection.sheet, "subject")[0][places]).sum())

    def _meeting_all(self, sheet: str, conditions: Conditions) -> np.ndarray:
        if not conditions:
            return np.arange(len(self._sheets[sheet].rows), dtype=np.int32)
        earlier, (name, value) = conditions[:-1], conditions[-1]
        places, values, codes = (
            self._meeting(sheet, earlier),
            self._column(sheet, earlier, name),
            self._whole(sheet, name)[1],
        )
        if codes is None:
            return places[np.isnan(values) if value is None else values == value]  # type: ignore[no-any-return]
        if isinstance(value, tuple):
            return places[np.isin(values, [codes[each] for each in value if each in codes])]
        return places[values == (-1 if value is None else codes.get(value, -2))]  # type: ignore[no-any-return]

    def _column_among(self, sheet: str, conditions: Conditions, name: str) -> np.ndarray:
        values = self._whole(sheet, name)[0]
        return values[self._meeting(sheet, conditions)] if conditions else values

    def _whole_column(self, sheet: str, name: str) -> tuple[np.ndarray, dict[Any, int] | None]:
        column = self._sheets[sheet].rows[name]
        if isinstance(column.dtype, pd.CategoricalDtype):
            return column.cat.codes.to_numpy(), {each: code for code, each in enumerate(column.cat.categories.tolist())}
        return column.to_numpy(), None


def starts(subjects: np.ndarray) -> np.ndarray:
    """Flag the first row of each subject, among rows that are in the order of their subjects."""
    flags = np.ones(len(subjects), dtype=bool)
    flags[1:] = subjects[1:] != subjects[:-1]
    return flags

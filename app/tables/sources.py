"""A snapshot's sheets, cut to the enrolled subjects, for the readers of further columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from app.tables.sheet import Sheet

Frame = TypeVar("Frame", pd.DataFrame, pd.Series)


@dataclass(frozen=True)
class Source:
    sheet: Sheet
    subject: pd.Series
    """Whose each row is."""


@dataclass(frozen=True)
class Roll:
    """The enrolled subjects in order, and where each one's row is in the subject table."""

    subjects: pd.Index
    positions: np.ndarray | None
    """None if the table is in order."""

    def by_subject(self, values: Frame) -> Frame:
        """Move values from the subject table's rows to the index that all tables of subjects share."""
        if self.positions is None:
            return values.set_axis(self.subjects)
        if isinstance(values, pd.Series):
            return pd.Series(values.array.take(self.positions), index=self.subjects, name=values.name, copy=False)
        columns = {name: cells.array.take(self.positions) for name, cells in values.items()}
        return pd.DataFrame(columns, index=self.subjects, copy=False)

    def by_row(self, values: pd.Series, rows: pd.Index) -> pd.Series:
        """Move values from the index of subjects back to the subject table's rows: the reverse of `by_subject`."""
        spread = np.empty_like(values.to_numpy())
        spread[slice(None) if self.positions is None else self.positions] = values.to_numpy()
        return pd.Series(spread, index=rows, copy=False)


@dataclass(frozen=True)
class OutcomeRows:
    """The enrolled subjects' rows in an endpoint's table, with the subject table beside them."""

    sheet: Sheet
    whose: pd.Series | None
    """The subject of each row, or None if the endpoint's table is the subject table."""
    subjects: Sheet
    """`roll.by_subject` moves its columns to the index of subjects."""
    roll: Roll
    enrolled: str | None
    """The column of `subjects` that has the date of enrolment."""

    def by_subject(self, values: Frame) -> Frame:
        """Move values from some of the sheet's rows, at most one of each subject, to the index of subjects."""
        if self.whose is None:
            return self.roll.by_subject(values.reindex(self.sheet.rows))
        return values.set_axis(pd.Index(self.whose.loc[values.index])).reindex(self.roll.subjects)

    def beside(self, values: pd.Series) -> pd.Series:
        """Give each of the sheet's rows its subject's entry of `values`, which has the index of subjects."""
        if self.whose is None:
            return self.roll.by_row(values, self.sheet.rows)
        return values.reindex(pd.Index(self.whose)).set_axis(self.sheet.rows)


@dataclass(frozen=True)
class Sources:
    subjects: Source
    adverse_events: Source | None
    """With the index of `AdverseEvents.rows`."""
    tables: Mapping[str, Source]
    """The plan's `tables`, each with its `where` applied. A subject may have any number of rows."""
    first_dose: pd.Series
    """By subject, sorted. The date of enrolment stands in where there is none."""
    stated_cutoff: date | None
    roll: Roll

"""How a kind makes up data for an example, from the truth that the example's scenario states."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

import numpy as np
import pandas as pd

from app.endpoints.base.fields import E
from app.language.section import Section
from app.tables.cohort import NEVER, Cohort, Days, Flags, Texts

T = TypeVar("T", bound=Section)


@dataclass(frozen=True)
class OutcomeSimulator(ABC, Generic[E, T]):
    """Makes up one endpoint's columns of the subject table.

    Every draw comes from the cohort, for a purpose that starts with `name`. A larger snapshot is then the same trial,
    later on.
    """

    truth_fields: ClassVar[type[Section]]
    """What a scenario states under `outcomes.NAME`."""

    name: str
    endpoint: E
    truth: T
    cohort: Cohort
    truths: Mapping[str, Section]
    """Those of all the scenario's outcomes, for a truth that names another."""

    @abstractmethod
    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        """Return the cells as they stand on the snapshot's last day, by column. `died` is each subject's day."""

    def rows(self, *, last_day: int, died: Days) -> pd.DataFrame:
        """Return the rows of an endpoint that `has_many_rows`, indexed by their subjects' places in the cohort."""
        return pd.DataFrame()

    def follow_up_days(self) -> int:
        """Return the days for which a subject must be followed, if the endpoint's own window does not say."""
        return 0

    def days_until_event(self) -> Days | None:
        """Return each subject's wait for the event, if the trial runs until enough events have happened."""
        return None

    def event_day(self) -> Days:
        """Return the day of each subject's first event, or NEVER. A scenario may hang deaths and records on it."""
        return np.full(self.cohort.size, NEVER)

    def is_lost(self) -> Flags:
        """Flag the subjects whose outcome will never be known."""
        return np.full(self.cohort.size, False)


@dataclass(frozen=True)
class OwnSimulator(ABC, Generic[E, T]):
    """Makes up the tables and key for all of a plan's endpoints of a kind that has its own."""

    section: ClassVar[str]
    """The top-level section of a scenario that holds the truth."""
    truth_fields: ClassVar[type[Section]]

    endpoints: Sequence[E]
    truth: T
    cohort: Cohort
    subject: str
    """The plan's name for the subject column."""

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the blinded tables, by the names of their files."""

    def key(self) -> pd.DataFrame | None:
        """Return the kind's own key, or None if the key holds arms."""
        return None

"""Making up a table of dated events, from the same process as a count of them."""

import numpy as np
import pandas as pd
from pydantic import Field

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.counts.simulation import CountsTruth, EventProcess
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.tables.cohort import Days, Texts


class RecurrentEventsTruth(CountsTruth):
    among: str | None = None
    """Another outcome of the same truth, whose events these are among."""
    share: float = Field(default=1, gt=0, le=1)
    """The share of those events that count here."""


class RecurrentEventsSimulator(OutcomeSimulator[RecurrentEventsEndpoint, RecurrentEventsTruth]):
    """The endpoint must be read from dates."""

    truth_fields = RecurrentEventsTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        ends = self.cohort.enrolled + self._process.days_followed(last_day=last_day, died=died) - 1
        return {self.endpoint.followed_until[0]: self.cohort.dates(ends)}

    def rows(self, *, last_day: int, died: Days) -> pd.DataFrame:
        days, followed = self._process.event_days(), self._process.days_followed(last_day=last_day, died=died)
        counts = self.cohort.uniform_rows(f"{self.name} share", days.shape[1]) < self.truth.share
        subject, event = np.nonzero(counts & (days <= followed[:, None]))
        dates = self.cohort.dates(self.cohort.enrolled[subject] + days[subject, event].astype(np.int64))
        return pd.DataFrame({self.endpoint.date: dates}, index=subject)

    def follow_up_days(self) -> int:
        return self.truth.follow_up_days

    @property
    def _process(self) -> EventProcess:
        return EventProcess(self.truth.among or self.name, self.truth, self.cohort, self.endpoint.per)

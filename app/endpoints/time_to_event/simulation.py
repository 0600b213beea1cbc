"""Making up each subject's days until the event, from an exponential distribution."""

from math import log

import numpy as np

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.time_to_event.fields import F
from app.language.section import Section
from app.tables.cohort import Days, Flags, Texts, yes_or_no


class TimeToEventTruth(Section):
    median_days: dict[str, float] = {}
    """By arm."""
    ended_by: str | None = None
    """Another time to event that ends this one too, as death does progression. The medians leave it out."""
    parts: dict[str, dict[str, float]] = {}
    """For a composite, the median days by arm for each column of dates that nothing else makes."""


class FollowedSimulator(OutcomeSimulator[F, TimeToEventTruth]):
    truth_fields = TimeToEventTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        endpoint, cohort = self.endpoint, self.cohort
        if endpoint.parts:
            on = {column: cohort.enrolled + self._draw(column, each) for column, each in self.truth.parts.items()}
            end = np.minimum(died, last_day)
            return {column: np.where(day <= end, cohort.dates(np.minimum(day, end)), "") for column, day in on.items()}
        days, followed = self._days(self.name), last_day - cohort.enrolled
        assert endpoint.time and endpoint.status, "an example's plan has a `status` column"
        return {endpoint.time: np.minimum(days, followed).astype(str), endpoint.status: self._status(days <= followed)}

    def days_until_event(self) -> Days | None:
        return None if self.endpoint.parts else self._days(self.name)

    def event_day(self) -> Days:
        days = self.days_until_event()
        return super().event_day() if days is None else self.cohort.enrolled + days

    def _status(self, has_ended: Flags) -> Texts:
        return yes_or_no(has_ended)

    def _days(self, name: str) -> Days:
        truth = self.truths[name]
        assert isinstance(truth, TimeToEventTruth)
        days = self._draw(name, truth.median_days)
        return days if truth.ended_by is None else np.minimum(days, self._days(truth.ended_by))

    def _draw(self, purpose: str, medians: dict[str, float]) -> Days:
        uniform = self.cohort.uniform(purpose)
        return np.asarray(np.ceil(-np.log1p(-uniform) * self.cohort.by_arm(medians) / log(2)).astype(np.int64))

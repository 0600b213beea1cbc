"""Making up each subject's days until the event, from an exponential distribution."""

from math import log

import numpy as np

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Texts, yes_or_no


class TimeToEventTruth(Section):
    median_days: dict[str, float]
    """By arm."""
    ended_by: str | None = None
    """Another time to event that ends this one too, as death does progression. The medians leave it out."""


class TimeToEventSimulator(OutcomeSimulator[TimeToEventEndpoint, TimeToEventTruth]):
    truth_fields = TimeToEventTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        endpoint, days, followed = self.endpoint, self.days_until_event(), last_day - self.cohort.enrolled
        assert endpoint.status, "an example's plan has a `status` column"
        return {endpoint.time: np.minimum(days, followed).astype(str), endpoint.status: yes_or_no(days <= followed)}

    def days_until_event(self) -> Days:
        return self._days(self.name)

    def event_day(self) -> Days:
        return self.cohort.enrolled + self.days_until_event()

    def _days(self, name: str) -> Days:
        cohort, truth = self.cohort, self.truths[name]
        assert isinstance(truth, TimeToEventTruth)
        days = np.ceil(-np.log1p(-cohort.uniform(name)) * cohort.by_arm(truth.median_days) / log(2)).astype(np.int64)
        return days if truth.ended_by is None else np.minimum(days, self._days(truth.ended_by))

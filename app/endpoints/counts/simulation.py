"""Making up each subject's events, from a Poisson process whose rate varies between subjects as a gamma does."""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from scipy.special import gammaincinv

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.counts.fields import CountsEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Flags, Texts
from app.tables.outcomes import DAYS_IN

_MOST_EVENTS = 100


class CountsTruth(Section):
    rates: dict[str, float]
    """By arm, in the endpoint's `per`."""
    dispersion: float = Field(gt=0)
    follow_up_days: int
    leaving: float = 0
    """The share of subjects who leave early, on a day that is equally likely to be any."""
    missing: float = 0


class CountsSimulator(OutcomeSimulator[CountsEndpoint, CountsTruth]):
    truth_fields = CountsTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        cohort, endpoint = self.cohort, self.endpoint
        days = np.minimum(np.minimum(died, last_day) - cohort.enrolled + 1, self._days_in_the_trial())
        count = (self._event_days() <= days[:, None]).sum(axis=1)
        time = np.char.mod("%.6g", days / DAYS_IN[endpoint.unit])
        return {endpoint.column: np.where(self.is_lost(), "", count.astype(str)), endpoint.time: time}

    def follow_up_days(self) -> int:
        return self.truth.follow_up_days

    def is_lost(self) -> Flags:
        return self.cohort.uniform(f"{self.name} missing") < self.truth.missing

    def _days_in_the_trial(self) -> Days:
        planned, leaves = self.truth.follow_up_days, self.cohort.uniform(f"{self.name} leaves") < self.truth.leaving
        early = np.ceil(planned * self.cohort.uniform(f"{self.name} leaving day")).astype(np.int64)
        return np.where(leaves, early, planned)

    def _event_days(self) -> NDArray[np.float64]:
        """Return a row for each subject, with the days from enrolment to each of their events."""
        cohort, spread = self.cohort, self.truth.dispersion
        proneness = gammaincinv(1 / spread, cohort.uniform(f"{self.name} proneness")) * spread
        daily = np.maximum(proneness * cohort.by_arm(self.truth.rates) / DAYS_IN[self.endpoint.per], 1e-12)
        gaps = -np.log1p(-cohort.uniform_rows(self.name, _MOST_EVENTS))
        return np.asarray(gaps.cumsum(axis=1) / daily[:, None])

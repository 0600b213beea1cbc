"""Making up each subject's events, from a Poisson process whose rate varies between subjects as a gamma does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from scipy.special import gammaincinv

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.counts.fields import CountsEndpoint, TimeUnit
from app.language.section import Section
from app.tables.cohort import Cohort, Days, Flags, Texts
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


@dataclass(frozen=True)
class EventProcess:
    """Each subject's events and follow-up. The same `name` and truth give the same ones."""

    name: str
    truth: CountsTruth
    cohort: Cohort
    per: TimeUnit

    def days_followed(self, *, last_day: int, died: Days) -> Days:
        cohort, planned = self.cohort, self.truth.follow_up_days
        leaves = cohort.uniform(f"{self.name} leaves") < self.truth.leaving
        early = np.ceil(planned * cohort.uniform(f"{self.name} leaving day")).astype(np.int64)
        return np.minimum(np.minimum(died, last_day) - cohort.enrolled + 1, np.where(leaves, early, planned))

    def event_days(self) -> NDArray[np.float64]:
        """Return a row for each subject, with the days from enrolment to each of their events."""
        cohort, spread = self.cohort, self.truth.dispersion
        proneness = gammaincinv(1 / spread, cohort.uniform(f"{self.name} proneness")) * spread
        daily = np.maximum(proneness * cohort.by_arm(self.truth.rates) / DAYS_IN[self.per], 1e-12)
        gaps = -np.log1p(-cohort.uniform_rows(self.name, _MOST_EVENTS))
        return np.asarray(gaps.cumsum(axis=1) / daily[:, None])


class CountsSimulator(OutcomeSimulator[CountsEndpoint, CountsTruth]):
    truth_fields = CountsTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        endpoint, process = self.endpoint, EventProcess(self.name, self.truth, self.cohort, self.endpoint.per)
        days = process.days_followed(last_day=last_day, died=died)
        count = (process.event_days() <= days[:, None]).sum(axis=1)
        time = np.char.mod("%.6g", days / DAYS_IN[endpoint.unit])
        return {endpoint.column: np.where(self.is_lost(), "", count.astype(str)), endpoint.time: time}

    def follow_up_days(self) -> int:
        return self.truth.follow_up_days

    def is_lost(self) -> Flags:
        return self.cohort.uniform(f"{self.name} missing") < self.truth.missing

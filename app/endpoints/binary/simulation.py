"""Making up whether each subject has the event, and on which day."""

import numpy as np

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.binary.fields import BinaryEndpoint
from app.language.section import Section
from app.tables.cohort import NEVER, Days, Flags, Texts, yes_or_no


class BinaryTruth(Section):
    rates: dict[str, float]
    """By arm."""
    missing: float = 0
    follows: str | None = None
    """An endpoint whose luck this one shares, so that an event in the rarer is an event in the commoner."""


class BinarySimulator(OutcomeSimulator[BinaryEndpoint, BinaryTruth]):
    truth_fields = BinaryTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        day = self.event_day()
        has_event = day < NEVER
        # An event is recorded on its day, but its absence only once the window is over.
        known_on = np.where(has_event, day, self.cohort.enrolled + (self.endpoint.window_days or 0))
        is_known = (known_on <= last_day) & ~self.is_lost()
        return {self.endpoint.column[0]: np.where(is_known, yes_or_no(has_event), "")}

    def event_day(self) -> Days:
        cohort, truth = self.cohort, self.truth
        has_event = cohort.uniform(truth.follows or self.name) < cohort.by_arm(truth.rates)
        wait = (self.endpoint.window_days or 0) * cohort.uniform(f"{self.name} day")
        return np.where(has_event & ~self.is_lost(), cohort.enrolled + wait.astype(np.int64), NEVER)

    def is_lost(self) -> Flags:
        return self.cohort.uniform(f"{self.name} missing") < self.truth.missing

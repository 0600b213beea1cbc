"""Making up an event that the one under `ended_by` prevents."""

import numpy as np

from app.endpoints.competing_risks.fields import CompetingRisksEndpoint
from app.endpoints.time_to_event.simulation import FollowedSimulator
from app.tables.cohort import NEVER, Days, Flags, Texts


class CompetingRisksSimulator(FollowedSimulator[CompetingRisksEndpoint]):
    def days_until_event(self) -> Days | None:
        return None if self.endpoint.parts else np.where(self._comes_first(), self._days(self.name), NEVER)

    def _status(self, has_ended: Flags) -> Texts:
        endpoint = self.endpoint
        end = np.where(self._comes_first(), str(endpoint.event[0]), str(endpoint.competing[0]))
        return np.where(has_ended, end, str(endpoint.no_event[0]))

    def _comes_first(self) -> Flags:
        return np.asarray(self._draw(self.name, self.truth.median_days) == self._days(self.name))

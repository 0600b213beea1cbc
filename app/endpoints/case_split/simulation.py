"""Making up each subject's days until a case. The treatment protects only once the time at risk has begun."""

import numpy as np
from pydantic import Field

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Floats, Texts, yes_or_no
from app.tables.outcomes import DAYS_IN

_LONGEST_DAYS = 36_500


class CaseSplitTruth(Section):
    yearly_rates: dict[str, float]
    """Of cases, by arm."""
    early_rate: float = Field(default=0, ge=0)
    """The yearly rate in every arm, before the time at risk begins."""


class CaseSplitSimulator(OutcomeSimulator[CaseSplitEndpoint, CaseSplitTruth]):
    truth_fields = CaseSplitTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        endpoint, days = self.endpoint, self._days_to_a_case()
        assert endpoint.time and endpoint.status, "an example's plan has `time` and `status` columns"
        followed = np.minimum(died, last_day) - self.cohort.enrolled
        time = np.char.mod("%.6g", np.minimum(days, followed) / DAYS_IN[endpoint.unit])
        return {endpoint.time: time, endpoint.status: yes_or_no(days <= followed)}

    def days_until_event(self) -> Days:
        """Return the wait for a case that counts, since the trial runs until it has enough of those."""
        days = self._days_to_a_case()
        return np.where(days > self.endpoint.at_risk_after_days, days, _LONGEST_DAYS)

    def event_day(self) -> Days:
        return self.cohort.enrolled + self._days_to_a_case()

    def _days_to_a_case(self) -> Days:
        start = self.endpoint.at_risk_after_days
        early = self._wait(f"{self.name} early", np.full(self.cohort.size, self.truth.early_rate))
        return np.where(
            early <= start, early, start + self._wait(self.name, self.cohort.by_arm(self.truth.yearly_rates))
        )

    def _wait(self, purpose: str, yearly: Floats) -> Days:
        days = -np.log1p(-self.cohort.uniform(purpose)) * DAYS_IN["years"] / np.maximum(yearly, 1e-12)
        return np.ceil(np.minimum(days, _LONGEST_DAYS)).astype(np.int64)

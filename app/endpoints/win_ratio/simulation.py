"""Making up a hierarchy. A subject's proneness to events is shared by the levels, and the first level ends them all."""

import numpy as np
from pydantic import Field
from scipy.special import gammaincinv, ndtri

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.fields.levels import CountLevel, MeasurementLevel, TimeLevel
from app.language.section import Section
from app.tables.cohort import NEVER, Days, Floats, Texts, yes_or_no

_MOST_EVENTS = 50


class LevelTruth(Section):
    means: dict[str, float]
    """By arm: the events in a year, or the mean of a measurement."""
    sd: float = 1
    missing: float = 0


class WinRatioTruth(Section):
    levels: list[LevelTruth]
    dispersion: float = Field(gt=0)
    """The variance of the subjects' proneness, whose mean is 1."""
    follow_up_days: int


class WinRatioSimulator(OutcomeSimulator[WinRatioEndpoint, WinRatioTruth]):
    truth_fields = WinRatioTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        cohort = self.cohort
        columns: dict[str, Texts] = {}
        ended = np.minimum(np.minimum(died, self.event_day()), last_day)
        followed = np.minimum(ended - cohort.enrolled, self.truth.follow_up_days)
        for place, (level, truth) in enumerate(zip(self.endpoint.levels, self.truth.levels, strict=True)):
            if isinstance(level, TimeLevel):
                assert level.status, "an example's plan has a `status` column"
                first = self._event_days(place)[:, 0]
                time = np.minimum(first, followed).astype(np.int64)
                columns |= {level.time: time.astype(str), level.status: yes_or_no(first <= followed)}
            elif isinstance(level, CountLevel):
                days = np.minimum(followed, level.window_days)
                count = (self._event_days(place) <= days[:, None]).sum(axis=1)
                columns |= {level.column: count.astype(str), level.time: days.astype(str)}
            else:
                assert isinstance(level, MeasurementLevel), "an example's levels are times, counts or measurements"
                values = cohort.by_arm(truth.means) + truth.sd * ndtri(cohort.uniform(f"{self.name} {place}"))
                is_missed = cohort.uniform(f"{self.name} {place} missing") < truth.missing
                is_known = ~is_missed & (followed >= (level.window_days or 0))
                columns[level.column] = np.where(is_known, np.char.mod("%.1f", values), "")
        return columns

    def follow_up_days(self) -> int:
        return self.truth.follow_up_days

    def event_day(self) -> Days:
        if not isinstance(self.endpoint.levels[0], TimeLevel):
            return super().event_day()
        days = self._event_days(0)[:, 0]
        return np.where(days <= self.truth.follow_up_days, self.cohort.enrolled + days, NEVER).astype(np.int64)

    def _event_days(self, place: int) -> Floats:
        """Return a row for each subject, with the days from enrolment to each of their events on this level."""
        cohort, spread = self.cohort, self.truth.dispersion
        proneness = gammaincinv(1 / spread, cohort.uniform(f"{self.name} proneness")) * spread
        daily = np.maximum(proneness * cohort.by_arm(self.truth.levels[place].means) / 365.25, 1e-12)
        gaps = -np.log1p(-cohort.uniform_rows(f"{self.name} {place}", _MOST_EVENTS))
        return np.asarray(np.ceil(gaps.cumsum(axis=1) / daily[:, None]))

"""Making up each subject's visits, from a normal distribution in which nearer visits are more alike."""

import numpy as np
import pandas as pd
from pydantic import Field
from scipy.special import ndtri

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Flags, Floats, Texts

_DAYS_OFF_PLAN = 2


class RepeatedMeasuresTruth(Section):
    means: dict[str, list[float]]
    """By arm: at the baseline, and then at each visit."""
    sd: list[float]
    """At the same times."""
    correlation: float = Field(ge=0, lt=1)
    """Of each time with the next."""
    decimals: int = 0
    least: float | None = None
    leaving: float = 0
    """The share of subjects who leave before the last visit, on a day that is equally likely to be any."""
    missing: float = 0
    """The chance that a subject who is still there misses a visit."""


class RepeatedMeasuresSimulator(OutcomeSimulator[RepeatedMeasuresEndpoint, RepeatedMeasuresTruth]):
    """Makes up a table with a row for each visit held. Every visit needs its `day`."""

    truth_fields = RepeatedMeasuresTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        column = self.endpoint.subject_baseline
        return {column: self._values()[:, 0]} if column else {}

    def rows(self, *, last_day: int, died: Days) -> pd.DataFrame:
        endpoint, values, days = self.endpoint, self._values(), self._days()
        held_on = self.cohort.enrolled[:, None] + days
        subject, visit = np.nonzero(self._attends(days) & (held_on <= np.minimum(died, last_day)[:, None]))
        columns = [
            (endpoint.visit, np.array([str(each.codes[0]) for each in endpoint.visits])[visit]),
            (endpoint.date, self.cohort.dates(held_on[subject, visit])),
            (endpoint.column, values[subject, visit + 1]),
            (endpoint.baseline, values[subject, 0]),
        ]
        return pd.DataFrame({name: cells for name, cells in columns if name}, index=subject)

    def follow_up_days(self) -> int:
        return (self.endpoint.visits[-1].day or 0) + _DAYS_OFF_PLAN

    def _draws(self, purpose: str, further: int = 0) -> Floats:
        return self.cohort.uniform_rows(f"{self.name} {purpose}", len(self.endpoint.visits) + further)

    def _values(self) -> Texts:
        truth, times = self.truth, np.arange(len(self.truth.sd))
        root = np.linalg.cholesky(truth.correlation ** np.abs(times[:, None] - times))
        means = np.array([truth.means[arm] for arm in self.cohort.arms])
        values = means + ndtri(self._draws("values", 1)) @ root.T * truth.sd
        return np.char.mod(f"%.{truth.decimals}f", np.clip(values, truth.least, None))

    def _days(self) -> Days:
        off_plan = np.rint(_DAYS_OFF_PLAN * (2 * self._draws("days") - 1)).astype(np.int64)
        return np.asarray(np.array([each.day for each in self.endpoint.visits]) + off_plan)

    def _attends(self, days: Days) -> Flags:
        leaves = self.cohort.uniform(f"{self.name} leaves") < self.truth.leaving
        left_on = np.where(leaves, days[:, -1] * self.cohort.uniform(f"{self.name} leaving day"), np.inf)
        return np.asarray((days <= left_on[:, None]) & (self._draws("missing") >= self.truth.missing))

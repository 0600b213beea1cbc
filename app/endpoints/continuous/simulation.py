"""Making up each subject's measurement, from a normal distribution."""

import numpy as np
from scipy.special import ndtri

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Flags, Texts


class ContinuousTruth(Section):
    means: dict[str, float]
    """By arm."""
    sd: float
    decimals: int = 1
    missing: float = 0


class ContinuousSimulator(OutcomeSimulator[ContinuousEndpoint, ContinuousTruth]):
    truth_fields = ContinuousTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        cohort, truth = self.cohort, self.truth
        values = cohort.by_arm(truth.means) + truth.sd * ndtri(cohort.uniform(self.name))
        measured_on = cohort.enrolled + (self.endpoint.window_days or 0)
        is_known = (measured_on <= np.minimum(died, last_day)) & ~self.is_lost()
        return {self.endpoint.column: np.where(is_known, np.char.mod(f"%.{truth.decimals}f", values), "")}

    def is_lost(self) -> Flags:
        return self.cohort.uniform(f"{self.name} missing") < self.truth.missing

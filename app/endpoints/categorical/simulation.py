"""Making up each subject's category."""

import numpy as np

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.categorical.fields import CategoricalEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Flags, Texts


class CategoricalTruth(Section):
    shares: dict[str, tuple[float, ...]]
    """Of each category, by arm."""
    missing: float = 0


class CategoricalSimulator(OutcomeSimulator[CategoricalEndpoint, CategoricalTruth]):
    truth_fields = CategoricalTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        cohort, endpoint = self.cohort, self.endpoint
        luck, places = cohort.uniform(self.name), np.zeros(cohort.size, dtype=np.int64)
        for arm, shares in self.truth.shares.items():
            places = np.where(cohort.arms == arm, np.searchsorted(np.cumsum(shares)[:-1] / sum(shares), luck), places)
        codes = np.array([str(each.code[0]) for each in endpoint.categories])
        is_seen = (cohort.enrolled + (endpoint.window_days or 0) <= last_day) & ~self.is_lost()
        return {endpoint.column[0]: np.where(is_seen, codes[places], "")}

    def is_lost(self) -> Flags:
        return self.cohort.uniform(f"{self.name} missing") < self.truth.missing

"""Making up each subject's grade, under proportional odds."""

import numpy as np

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.endpoints.ordinal.fields.parts import OddsRatio, Shares
from app.language.section import Section
from app.stats.sizing.ordinal import shifted_shares
from app.tables.cohort import NEVER, Days, Flags, Texts


class OrdinalTruth(Section):
    shares: Shares
    """Of each grade, at an odds ratio of 1."""
    odds_ratios: dict[str, OddsRatio]
    """Of a higher grade, by arm."""
    missing: float = 0


class OrdinalSimulator(OutcomeSimulator[OrdinalEndpoint, OrdinalTruth]):
    """The event is the worst grade. If the endpoint has `death`, that grade is left blank, as a form would be."""

    truth_fields = OrdinalTruth

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        endpoint = self.endpoint
        codes = np.array([str(each.code[0]) for each in endpoint.levels])
        is_seen = (self.cohort.enrolled + (endpoint.window_days or 0) <= last_day) & ~self.is_lost()
        is_seen &= ~self._is_worst() if endpoint.death else True
        return {endpoint.column: np.where(is_seen, codes[self._places()], "")}

    def event_day(self) -> Days:
        # Most deaths come early.
        wait = (self.endpoint.window_days or 0) * self.cohort.uniform(f"{self.name} day") ** 2
        return np.where(self._is_worst(), self.cohort.enrolled + wait.astype(np.int64), NEVER)

    def is_lost(self) -> Flags:
        return (self.cohort.uniform(f"{self.name} missing") < self.truth.missing) & ~self._is_worst()

    def _is_worst(self) -> Flags:
        return np.asarray(self._places() == self.endpoint.worst_place)

    def _places(self) -> Days:
        luck, places = self.cohort.uniform(self.name), np.zeros(self.cohort.size, dtype=np.int64)
        for arm, ratio in self.truth.odds_ratios.items():
            edges = np.cumsum(shifted_shares(self.truth.shares, ratio))[:-1]
            places = np.where(self.cohort.arms == arm, np.searchsorted(edges, luck), places)
        return places

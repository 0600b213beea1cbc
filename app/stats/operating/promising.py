"""A promising zone with a binary outcome, summed exactly.

Each promising table has its own final size and, under the weighted test, its own hurdle for the final z. So it is
followed to the end by itself, over all that its second stage could add.
"""

from dataclasses import dataclass, field
from math import inf, sqrt

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.operating.course import Monitor, Past, TwoArmCourse
from app.stats.operating.lattice import Rates
from app.stats.operating.normal import ZoneAt
from app.stats.operating.tables import RateTestOverTables, Tables, binomial
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, HARM, EndingTally, TooLarge

# An interim table, or a count of the second stage, that is rarer than this is not followed.
_NEGLIGIBLE = 1e-10
_MOST_CELLS = 200_000_000


@dataclass(frozen=True)
class _PromisingTables:
    """The promising tables that share one final size."""

    treatment: Whole
    control: Whole
    z: Floats
    chances: Floats


@dataclass(frozen=True)
class ZoneSums:
    """Follows the tables whose size a promising zone raises to their end, and returns the chances of the rest."""

    course: TwoArmCourse
    monitor: Monitor
    zone_at: ZoneAt
    comparison: RateTestOverTables
    rates: Rates
    obey_futility: bool = field(kw_only=True)

    def __call__(self, size: int, past: Past, tables: Tables, chances: Floats, tally: EndingTally) -> Floats:
        interim = self.monitor(self.course.last - 1, size, past[:-1])
        zone = self.zone_at(interim) if interim else None
        if zone is None:
            return chances
        z, planned = self.comparison.over(tables), size * self.course.stretch
        if self.obey_futility:
            futile = float(chances[z < zone.futile].sum())
            tally.add(self.course.last - 1, FUTILITY, chance=futile, size=self.course.interims[-1])
            chances = np.where(z < zone.futile, 0.0, chances)
        sizes = np.where((zone.low <= z) & (z < zone.high) & (chances > _NEGLIGIBLE), zone.size_at(z), 0)
        is_raised = sizes > zone.rule.planned_n
        rows, columns = np.nonzero(is_raised)
        finals = sizes[is_raised] * planned / zone.rule.planned_n
        if rows.size and rows.size * np.prod(self._added(tables, float(finals.max())).shape) > _MOST_CELLS:
            raise TooLarge("the promising zone has too many possible tables to sum")
        weight = self.course.interims[-1] / planned if zone.rule.test == "weighted" else None
        for final in np.unique(finals).tolist():
            at = rows[finals == final], columns[finals == final]
            group = _PromisingTables(tables.treatment[at[0]], tables.control[at[1]], z[at], chances[at])
            self._finish(
                group, self._added(tables, final), final, self._hurdles(size, past, group, final, weight), tally
            )
        return np.where(is_raised, 0.0, chances)

    def _added(self, tables: Tables, final: float) -> Tables:
        treatment, control = self.course.arms(final)
        arms = treatment - tables.treatment_n, control - tables.control_n
        return Tables.likely(arms, self.rates, _NEGLIGIBLE)

    def _hurdles(self, size: int, past: Past, group: _PromisingTables, final: float, weight: float | None) -> Floats:
        """Return each table's z of all the data that reaches the planned bound, for harm and for efficacy."""
        monitoring = self.monitor(self.course.last, size, past)
        assert monitoring is not None
        harm, efficacy = monitoring.bounds.harm, monitoring.bounds.efficacy
        bounds = np.array([[-inf if harm is None else harm], [inf if efficacy is None else efficacy]])
        if weight is None:
            return np.broadcast_to(bounds, (2, group.z.size))
        interim, second = self.course.interims[-1], (bounds - sqrt(weight) * group.z) / sqrt(1 - weight)
        return np.asarray((second * sqrt(final - interim) + group.z * sqrt(interim)) / sqrt(final))

    def _finish(
        self, group: _PromisingTables, added: Tables, final: float, hurdles: Floats, tally: EndingTally
    ) -> None:
        treated = binomial(added.treatment, added.treatment_n, self.rates[0])
        untreated = binomial(added.control, added.control_n, self.rates[1])
        treatment = np.arange(group.treatment.min(), group.treatment.max() + treated.size) + added.treatment[0]
        control = np.arange(group.control.min(), group.control.max() + untreated.size) + added.control[0]
        z = self.comparison.over(Tables(treatment, control, *self.course.arms(final)))
        corners = zip(group.treatment - group.treatment.min(), group.control - group.control.min(), strict=True)
        succeeded = harmed = 0.0
        for (row, column), chance, (harm, efficacy) in zip(corners, group.chances, hurdles.T, strict=True):
            reachable = z[row : row + treated.size, column : column + untreated.size]
            succeeded += chance * float(treated @ (reachable >= efficacy) @ untreated)
            if harm > -inf:
                harmed += chance * float(treated @ (reachable <= harm) @ untreated)
        rest = float(group.chances.sum()) - succeeded - harmed
        for ending, chance in ((EFFICACY, succeeded), (HARM, harmed), (GOES_ON, rest)):
            tally.add(self.course.last, ending, chance=chance, size=final)

"""A Bayesian rule's verdict on every table. No truth enters a verdict, so scenarios share them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from app.stats.bayes.boundary import success_boundary
from app.stats.bayes.prior import Prior
from app.stats.columns import Flags, Whole
from app.stats.operating.course import Past, TwoArmCourse
from app.stats.operating.lattice import Rates
from app.stats.operating.predictive import predictive_table
from app.stats.operating.tables import Tables
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, TooLarge
from app.stats.statistic import Better

_MOST_SOLVED = {"success": 150, "futility": 20}
_MOST_CELLS = 8_000_000


@dataclass(kw_only=True)
class BayesianJudge:
    """Says how each table ends at a review, under a Bayesian rule.

    `success` holds the thresholds and `futility` the limits, by review. `truths` are all the rates to be asked.
    """

    course: TwoArmCourse
    success: Mapping[int, float]
    futility: Mapping[int, float]
    prior: Prior
    better: Better
    truths: Sequence[Rates]
    _boundaries: dict[tuple[int, int], tuple[Tables, Whole]] = field(default_factory=dict)
    _futile: dict[tuple[int, int], tuple[Tables, Flags]] = field(default_factory=dict)

    def __call__(self, review: int, size: int, past: Past, tables: Tables) -> tuple[Whole, Past]:
        seen = self._as_lower_is_better(tables)
        codes = np.full(seen.shape, GOES_ON)
        if review in self.futility:
            hull, is_futile = self._futile_tables(review, size, tables)
            codes[is_futile[np.ix_(seen.treatment - hull.treatment[0], seen.control - hull.control[0])]] = FUTILITY
        if review in self.success:
            hull, boundary = self._boundary(review, tables)
            codes[seen.treatment[:, None] <= boundary[seen.control - hull.control[0]]] = EFFICACY
        return (codes if self.better == "lower" else codes[::-1, ::-1]), past

    def _boundary(self, review: int, tables: Tables) -> tuple[Tables, Whole]:
        if (review, tables.n) not in self._boundaries:
            _check_solved_count(len(self._boundaries), "success")
            hull = self._likely_tables(tables)
            self._boundaries[review, tables.n] = (
                hull,
                success_boundary(
                    treatment_n=hull.treatment_n,
                    control_n=hull.control_n,
                    threshold=self.success[review],
                    better="lower",
                    prior=self._prior,
                    control_events=range(hull.control[0], hull.control[-1] + 1),
                ),
            )
        return self._boundaries[review, tables.n]

    def _futile_tables(self, review: int, size: int, tables: Tables) -> tuple[Tables, Flags]:
        if (review, size) not in self._futile:
            _check_solved_count(len(self._futile), "futility")
            hull, limit, final = self._likely_tables(tables), self.futility[review], self.course.arms(size)
            threshold = self.success[self.course.last]
            chances = predictive_table(hull, final=final, threshold=threshold, prior=self._prior, checked_near=limit)
            self._futile[review, size] = hull, chances < limit
        return self._futile[review, size]

    def _likely_tables(self, tables: Tables) -> Tables:
        """Return all the tables of this size that are likely under any of the truths."""
        arms = tables.treatment_n, tables.control_n
        likely = [Tables.likely(arms, rates) for rates in self.truths]
        treatment = np.arange(min(each.treatment[0] for each in likely), max(each.treatment[-1] for each in likely) + 1)
        control = np.arange(min(each.control[0] for each in likely), max(each.control[-1] for each in likely) + 1)
        if treatment.size * control.size > _MOST_CELLS:
            raise TooLarge("the scenarios together have too many possible tables to sum")
        return self._as_lower_is_better(Tables(treatment, control, *arms))

    def _as_lower_is_better(self, tables: Tables) -> Tables:
        return tables if self.better == "lower" else tables.mirrored()

    @property
    def _prior(self) -> Prior:
        return self.prior if self.better == "lower" else self.prior.mirrored()


def _check_solved_count(solved: int, kind: str) -> None:
    if solved >= _MOST_SOLVED[kind]:
        raise TooLarge(f"the {kind} boundary would have to be solved for too many sizes; a larger `step` makes fewer")

"""Trials that are each judged against bounds of their own, since a bound's z depends on what the trial shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from app.stats.columns import Flags, Floats, Whole
from app.stats.operating.course import Past, TwoArmCourse
from app.stats.operating.observed import Observed, ObservedRates
from app.stats.operating.samples import Samples
from app.stats.operating.simulation import SEED
from app.stats.operating.tables import RateTestOverTables, Tables
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, HARM, RUNS_OUT, EndingTally, Operating
from app.stats.ties import ties

Kind = Literal["efficacy", "futility", "harm"]
KINDS: tuple[Kind, ...] = ("efficacy", "futility", "harm")


@dataclass(frozen=True, kw_only=True)
class OwnBounds:
    """Reviews count from 0 here."""

    limits: Callable[[int, Observed], Floats]
    """Gives four rows for a review: each trial's z for the `KINDS` or NaN, and then 1 if the look is its last."""
    effects: Mapping[int, Mapping[str, float]] = field(default_factory=dict)
    """The bounds that go by the estimate instead, by review and then by kind."""
    approximation: str | None = None
    """Why a real review's bounds can differ from these, as a clause."""

    def crossings(self, review: int, observed: Observed) -> tuple[dict[Kind, Flags], Flags]:
        """Return the trials that cross each bound, and those that have no later look."""
        *bounds, is_last = self.limits(review, observed)
        z, crossed = observed.z, {}
        for kind, bound in zip(KINDS, bounds, strict=True):
            if (effect := self.effects.get(review, {}).get(kind)) is None:
                crossed[kind] = z >= bound if kind == "efficacy" else z <= bound
                continue
            estimates, from_below = observed.estimates, (kind == "efficacy") == (observed.better == "higher")
            reaches = ties(estimates, effect) | (estimates > effect if from_below else estimates < effect)
            crossed[kind] = reaches & ~np.isnan(z + bound)
        return crossed, (is_last > 0.5) & ~np.isnan(z)

    def endings(self, review: int, observed: Observed, *, obey_futility: bool) -> Whole:
        crossed, is_last = self.crossings(review, observed)
        return np.select(
            [crossed["efficacy"], crossed["harm"], is_last, crossed["futility"] & obey_futility],
            [EFFICACY, HARM, RUNS_OUT, FUTILITY],
            GOES_ON,
        )


@dataclass(frozen=True)
class OwnBoundsJudge:
    """Says how each table ends at a review of a trial that keeps its planned size."""

    bounds: OwnBounds
    test: RateTestOverTables
    obey_futility: bool = field(kw_only=True)

    def __call__(self, review: int, size: int, past: Past, tables: Tables) -> tuple[Whole, Past]:
        observed = ObservedRates.in_tables(self.test, tables)
        return self.bounds.endings(review, observed, obey_futility=self.obey_futility), past


def simulate_own_bounds(
    course: TwoArmCourse, bounds: OwnBounds, samples: Samples, *, obey_futility: bool, runs: int
) -> Operating:
    """Return the operating characteristics of `runs` simulated trials that keep their planned size."""
    rng, going, planned = np.random.default_rng(SEED), np.arange(runs), course.planned * course.stretch
    tally = EndingTally(reviews=course.last + 1, planned=planned)
    for review, size in enumerate([*course.interims, planned]):
        if review in course.idle and review < course.last:
            continue
        samples.grow(rng, going, course.arms_of(np.full(going.size, size)))
        codes = bounds.endings(review, samples.observed(going), obey_futility=obey_futility)
        for ending, count in enumerate(np.bincount(codes).tolist()):
            if ending != GOES_ON or review == course.last:
                tally.add(review, ending, chance=count / runs, size=size)
        going = going[codes == GOES_ON]
    return tally.result(runs)

"""Exact characteristics of a trial with a binary outcome, by carrying every table's chance from review to review.

The arms grow independently, so one step is a matrix product on each side. A re-estimation splits the chances into
branches, one for each final size and history of bounds.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from app.stats.columns import Flags, Floats, Whole
from app.stats.operating.course import Monitor, Past, Resize, Trigger, TwoArmCourse
from app.stats.operating.tables import RateTestOverTables, Tables, binomial
from app.stats.operating.tally import (
    EFFICACY,
    FUTILITY,
    GOES_ON,
    HARM,
    RUNS_OUT,
    EndingTally,
    Operating,
    TooLarge,
    endings,
)
from app.stats.ties import ties

Rates = tuple[float, float]
Branches = dict[tuple[int, Past], Floats]

_MOST_CELLS = 6_000_000
_NEGLIGIBLE = 1e-11


class Judge(Protocol):
    def __call__(self, review: int, size: int, past: Past, tables: Tables) -> tuple[Whole, Past]:
        """Say how each table ends at this review when the final size is `size`, and the looks with this one."""


class BoundsJudge:
    """Says how each table ends at a review, by comparing its z with the sequential bounds.

    `effects` has the bounds that go by the estimate instead, by review and then by kind.
    """

    def __init__(
        self,
        monitor: Monitor,
        comparison: RateTestOverTables,
        *,
        last: int,
        obey_futility: bool,
        effects: Mapping[int, Mapping[str, float]] | None = None,
    ) -> None:
        self._effects = effects or {}
        self._monitor, self._comparison, self._last, self._obey = monitor, comparison, last, obey_futility
        self._latest: tuple[Tables, Floats] | None = None

    def __call__(self, review: int, size: int, past: Past, tables: Tables) -> tuple[Whole, Past]:
        monitoring = self._monitor(review, size, past)
        if monitoring is None:
            return np.full(tables.shape, GOES_ON), past
        if self._latest is None or self._latest[0] is not tables:
            self._latest = tables, self._comparison.over(tables)
        obey = self._obey and review < self._last
        z, bounds = self._latest[1], monitoring.bounds
        effects = {
            kind: each for kind, each in self._effects.get(review, {}).items() if getattr(bounds, kind) is not None
        }
        codes = endings(z, replace(bounds, **dict.fromkeys(effects)), obey_futility=obey)
        # A table that crosses several bounds ends by the last of these.
        for kind, ending in (("futility", FUTILITY), ("harm", HARM), ("efficacy", EFFICACY)):
            if kind in effects and (obey or ending != FUTILITY):
                is_free = np.isin(codes, (GOES_ON, FUTILITY)) | (ending == EFFICACY)
                reaches = self._reaches(tables, effects[kind], is_efficacy=ending == EFFICACY) & ~np.isnan(z)
                codes = np.where(reaches & is_free, ending, codes)
        return codes, (*past, monitoring.used)

    def _reaches(self, tables: Tables, effect: float, *, is_efficacy: bool) -> Flags:
        estimates = self._comparison.estimates(tables)
        from_below = is_efficacy == (self._comparison.better == "higher")
        return ties(estimates, effect) | (estimates > effect if from_below else estimates < effect)


Divert = Callable[[int, Past, Tables, Floats, EndingTally], Floats]
"""After the last interim review, follows some tables to their end by itself, and returns the chances of the rest."""


def sum_exactly(course: TwoArmCourse, judge: Judge, rates: Rates, divert: Divert | None = None) -> Operating:
    """Return a design's operating characteristics, summed over every likely table.

    `rates` are the true ones on treatment and control. It raises TooLarge if the tables are too many.
    """
    return _ExactSum(course, judge, rates, divert).run()


def pooled_chances(arms: tuple[int, int], rates: Rates) -> tuple[Floats, Floats]:
    """Return the likely pooled rates, and the chance of each."""
    tables = Tables.likely(arms, rates)
    treated, untreated = binomial(tables.treatment, arms[0], rates[0]), binomial(tables.control, arms[1], rates[1])
    chances = np.convolve(treated, untreated)
    return (tables.treatment[0] + tables.control[0] + np.arange(chances.size)) / tables.n, chances


@dataclass(frozen=True)
class _Transition:
    """The chances of moving from one review's tables to the next one's."""

    tables: Tables
    treatment: Floats
    control: Floats

    def carry(self, chances: Floats) -> Floats:
        return np.asarray(self.treatment @ chances @ self.control.T)


class _ExactSum:
    def __init__(self, course: TwoArmCourse, judge: Judge, rates: Rates, divert: Divert | None) -> None:
        self.course, self.judge, self.rates, self.divert = course, judge, rates, divert
        self.tally = EndingTally(reviews=course.last + 1, planned=course.planned * course.stretch)
        self.tables, self.cells = Tables.likely((0, 0), rates), 0

    def run(self) -> Operating:
        branches: Branches = {(self.course.planned, ()): np.ones((1, 1))}
        for review in sorted(set(range(self.course.last)) - self.course.idle):
            branches = self._interim(review, branches)
        if self.divert:
            branches = {key: self.divert(*key, self.tables, each, self.tally) for key, each in branches.items()}
        for size in sorted({size for size, _ in branches}):
            self._final(size, {past: chances for (own, past), chances in branches.items() if own == size})
        return self.tally.result()

    def _interim(self, review: int, branches: Branches) -> Branches:
        reached, resize = self.course.interims[review], self.course.resizes.get(review)
        step = self._step(reached)
        self.tables = step.tables
        going_on: Branches = {}
        for (size, past), earlier in branches.items():
            for new_size, chances in self._split(step.carry(earlier), size, resize):
                codes, looks = self.judge(review, new_size if resize and resize.automatic else size, past, step.tables)
                if trigger := self.course.triggers.get(review):
                    codes = _apply_trigger(codes, trigger, step.tables)
                self._count(review, codes, chances, reached)
                going_on[new_size, looks] = going_on.get((new_size, looks), 0) + chances * (codes == GOES_ON)
        return going_on

    def _final(self, size: int, branches: dict[Past, Floats]) -> None:
        reached = size * self.course.stretch
        step = self._step(reached)
        for past, earlier in branches.items():
            codes, _ = self.judge(self.course.last, size, past, step.tables)
            self._count(self.course.last, codes, step.carry(earlier), reached)

    def _split(self, chances: Floats, size: int, resize: Resize | None) -> Iterator[tuple[int, Floats]]:
        if resize is None:
            yield size, chances
            return
        totals = self.tables.totals
        by_total = np.bincount(totals.ravel(), chances.ravel())
        likely = np.flatnonzero(by_total > _NEGLIGIBLE)
        sizes = np.zeros(by_total.size, dtype=np.int64)
        found = resize.sizes(likely / self.tables.n)
        sizes[likely] = np.where(found > 0, found, size)
        for each in np.unique(sizes[likely]):
            yield int(each), chances * (sizes[totals] == each)

    def _count(self, review: int, codes: Whole, chances: Floats, size: float) -> None:
        self.cells += chances.size
        if self.cells > _MOST_CELLS:
            raise TooLarge("the trial has too many possible tables to sum")
        totals = np.bincount(codes.ravel(), chances.ravel(), minlength=5)
        for ending in (EFFICACY, FUTILITY, HARM, RUNS_OUT, *([GOES_ON] if review == self.course.last else [])):
            self.tally.add(review, ending, chance=float(totals[ending]), size=size)

    def _step(self, size: float) -> _Transition:
        before, after = self.tables, Tables.likely(self.course.arms(size), self.rates)
        if max(after.shape) ** 2 > _MOST_CELLS / (self.course.last + 2):
            raise TooLarge("the trial has too many possible tables to sum")
        return _Transition(
            after,
            _transition_matrix(
                before.treatment, after.treatment, after.treatment_n - before.treatment_n, self.rates[0]
            ),
            _transition_matrix(before.control, after.control, after.control_n - before.control_n, self.rates[1]),
        )


def _transition_matrix(before: Whole, after: Whole, added: int, rate: float) -> Floats:
    least = after[0] - before[-1]
    chances = binomial(np.arange(least, after[-1] - before[0] + 1), max(added, 0), rate)
    return np.asarray(chances[after[:, None] - before - least])


def _apply_trigger(codes: Whole, trigger: Trigger, tables: Tables) -> Whole:
    stopped = np.where(trigger.succeeds(tables), EFFICACY, FUTILITY) if trigger.succeeds else FUTILITY
    return np.where((codes == GOES_ON) & trigger.is_poor(tables.totals / tables.n), stopped, codes)

"""Characteristics by seeded simulation, for designs that neither summation nor quadrature can follow."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.operating.course import Monitor, Past, TwoArmCourse
from app.stats.operating.normal import ZoneAt
from app.stats.operating.samples import Samples
from app.stats.operating.tally import FUTILITY, GOES_ON, EndingTally, Operating, endings
from app.stats.sequential.monitoring import Monitoring

RUNS = 100_000
SEED = 20_250_101


@dataclass(frozen=True)
class _RunGroup:
    """Runs that share a final size and a history of bounds."""

    runs: Whole
    size: int
    past: Past


def simulate(
    course: TwoArmCourse, monitor: Monitor, samples: Samples, *, obey_futility: bool, zone_at: ZoneAt | None, runs: int
) -> Operating:
    """Return a design's operating characteristics from `runs` simulated trials, with a fixed seed."""
    return _TwoArmSimulation(course, monitor, samples, obey_futility, zone_at, runs).run()


def _merge_alike(groups: Iterable[_RunGroup]) -> list[_RunGroup]:
    alike: dict[tuple[int, Past], list[Whole]] = {}
    for group in groups:
        if group.runs.size:
            alike.setdefault((group.size, group.past), []).append(group.runs)
    return [_RunGroup(np.concatenate(runs), *key) for key, runs in alike.items()]


class _TwoArmSimulation:
    def __init__(
        self, course: TwoArmCourse, monitor: Monitor, samples: Samples, obey: bool, zone_at: ZoneAt | None, runs: int
    ) -> None:
        self.course, self.monitor, self.samples, self.obey, self.zone_at = course, monitor, samples, obey, zone_at
        self.rng, self.count = np.random.default_rng(SEED), runs
        self.tally = EndingTally(reviews=course.last + 1, planned=course.planned * course.stretch)
        self.z = np.zeros(runs)
        self.raised = np.zeros(runs)
        """The final size that a promising zone chose, or 0."""
        self.weight = np.zeros(runs)
        """The interim look's share in a weighted final test, or 0."""

    def run(self) -> Operating:
        groups = [_RunGroup(np.arange(self.count), self.course.planned, ())]
        for review, reached in enumerate(self.course.interims):
            if groups:
                self._observe(groups, np.full(self.count, float(reached)))
                groups = _merge_alike(going for group in groups for going in self._interim(review, group))
        if groups:
            self._finish(groups)
        return self.tally.result(self.count)

    def _observe(self, groups: list[_RunGroup], sizes: Floats) -> None:
        runs = np.concatenate([group.runs for group in groups])
        self.samples.grow(self.rng, runs, self.course.arms_of(sizes[runs]))
        self.z[runs] = self.samples.observed(runs).z

    def _interim(self, review: int, group: _RunGroup) -> Iterator[_RunGroup]:
        resize = self.course.resizes.get(review)
        sizes = np.full(group.runs.size, group.size)
        if resize:
            pooled, place = np.unique(self.samples.pooled(group.runs), return_inverse=True)
            found = resize.sizes(pooled)[place]
            sizes = np.where(found > 0, found, sizes)
        for size in np.unique(sizes).tolist():
            runs, in_force = group.runs[sizes == size], size if resize and resize.automatic else group.size
            monitoring = self.monitor(review, in_force, group.past)
            if monitoring is None:
                yield _RunGroup(runs, size, group.past)
            else:
                yield from self._look(review, _RunGroup(runs, size, group.past), monitoring, in_force)

    def _look(self, review: int, group: _RunGroup, monitoring: Monitoring, in_force: int) -> Iterator[_RunGroup]:
        z, past = self.z[group.runs], (*group.past, monitoring.used)
        codes = endings(z, monitoring.bounds, obey_futility=self.obey)
        zone = self.zone_at(monitoring) if self.zone_at and review == self.course.last - 1 else None
        if zone and self.obey:
            codes[(codes == GOES_ON) & (z < zone.futile)] = FUTILITY
        stops = codes != GOES_ON
        self._count(review, codes[stops], np.full(int(stops.sum()), float(self.course.interims[review])))
        runs = group.runs[~stops]
        if zone is None:
            yield _RunGroup(runs, group.size, past)
            return
        z, planned = self.z[runs], in_force * self.course.stretch
        is_promising = (zone.low <= z) & (z < zone.high)
        keeps_bound = is_promising | (zone.rule.test == "weighted") & np.isfinite(z)
        chosen = np.where(
            is_promising, zone.size_at(z) * planned / zone.rule.planned_n, group.size * self.course.stretch
        )
        self.raised[runs[keeps_bound]] = chosen[keeps_bound]
        if zone.rule.test == "weighted":
            self.weight[runs[keeps_bound]] = monitoring.fraction
        yield _RunGroup(runs[keeps_bound], in_force, past)
        yield _RunGroup(runs[~keeps_bound], group.size, past)

    def _finish(self, groups: list[_RunGroup]) -> None:
        sizes, interim_z = np.zeros(self.count), self.z.copy()
        for group in groups:
            sizes[group.runs] = np.where(
                self.raised[group.runs], self.raised[group.runs], group.size * self.course.stretch
            )
        self._observe(groups, sizes)
        if (weighted := np.flatnonzero(self.weight)).size:
            before, after, weight = self.course.interims[-1], sizes[weighted], self.weight[weighted]
            second = (self.z[weighted] * np.sqrt(after) - interim_z[weighted] * np.sqrt(before)) / np.sqrt(
                after - before
            )
            self.z[weighted] = np.sqrt(weight) * interim_z[weighted] + np.sqrt(1 - weight) * second
        for group in groups:
            monitoring = self.monitor(self.course.last, group.size, group.past)
            codes = np.full(group.runs.size, GOES_ON)
            if monitoring is not None:
                codes = endings(self.z[group.runs], monitoring.bounds, obey_futility=False)
            self._count(self.course.last, codes, sizes[group.runs])

    def _count(self, review: int, codes: Whole, sizes: Floats) -> None:
        for ending in np.unique(codes).tolist():
            for size, runs in zip(*np.unique(sizes[codes == ending], return_counts=True), strict=True):
                self.tally.add(review, ending, chance=runs / self.count, size=float(size))

"""Many simulated trials, each kept as the sums that its test needs."""

from typing import Protocol

import numpy as np
from scipy.special import ndtri, stdtr

from app.stats.columns import Floats, Whole
from app.stats.comparison import Margin, benefit_sign, null_value
from app.stats.operating.tables import RateTestOverTables
from app.stats.statistic import Better

# A pooled SD is rounded on this grid of its log, so that sizes and bounds are solved for few values.
SD_GRID = 0.005


class Samples(Protocol):
    """The data of many simulated trials, which grow from review to review."""

    def grow(self, rng: np.random.Generator, runs: Whole, arms: tuple[Whole, Whole]) -> None:
        """Bring these runs up to these numbers on treatment and control."""

    def z(self, runs: Whole) -> Floats:
        """Return each run's z, or NaN where it is not estimable."""

    def pooled(self, runs: Whole) -> Floats:
        """Return the pooled rate, or the standard deviation of all values together."""


class RateSamples:
    """Binary outcomes at the true rates, kept as each arm's counts."""

    def __init__(self, comparison: RateTestOverTables, rates: tuple[float, float], runs: int) -> None:
        self._comparison, self._rates = comparison, np.array(rates)[:, None]
        self._n, self._events = np.zeros((2, 2, runs), dtype=np.int64)

    def grow(self, rng: np.random.Generator, runs: Whole, arms: tuple[Whole, Whole]) -> None:
        added = np.maximum(np.stack(arms) - self._n[:, runs], 0)
        self._events[:, runs] += rng.binomial(added, self._rates)
        self._n[:, runs] += added

    def z(self, runs: Whole) -> Floats:
        events, n = self._events[:, runs], self._n[:, runs]
        return self._comparison.z(events[0], n[0], events[1], n[1])

    def pooled(self, runs: Whole) -> Floats:
        return np.asarray(self._events[:, runs].sum(axis=0) / self._n[:, runs].sum(axis=0))


class MeanSamples:
    """Normal outcomes with one SD, and the z that has the t test's p-value. Sums are in SDs from each arm's mean."""

    def __init__(self, *, difference: float, sd: float, better: Better, margin: Margin, runs: int) -> None:
        self._difference, self._sd, self._sign = difference / sd, sd, benefit_sign(better)
        self._null = null_value(measure="mean-difference", better=better, margin=margin) / sd
        self._n, self._sum, self._squares = np.zeros((3, 2, runs))

    def grow(self, rng: np.random.Generator, runs: Whole, arms: tuple[Whole, Whole]) -> None:
        added = np.maximum(np.stack(arms) - self._n[:, runs], 0)
        centre = rng.standard_normal(added.shape) * (added > 0)
        self._sum[:, runs] += centre * np.sqrt(added)
        self._squares[:, runs] += centre**2 + rng.gamma(np.maximum(added - 1, 0) / 2, 2)
        self._n[:, runs] += added

    def z(self, runs: Whole) -> Floats:
        n, gap, within = self._summary(runs)
        freedom = n.sum(axis=0) - 2
        with np.errstate(divide="ignore", invalid="ignore"):
            t = self._sign * (gap - self._null) / np.sqrt(within / freedom * (1 / n).sum(axis=0))
        return np.asarray(-np.sign(t) * ndtri(np.maximum(stdtr(freedom, -np.abs(t)), 1e-300)))

    def pooled(self, runs: Whole) -> Floats:
        n, gap, within = self._summary(runs)
        total = n.sum(axis=0)
        variance = (within + gap**2 * n.prod(axis=0) / total) / np.maximum(total - 1, 1)
        return np.asarray(np.exp(SD_GRID * np.rint(np.log(self._sd**2 * np.maximum(variance, 1e-12)) / 2 / SD_GRID)))

    def _summary(self, runs: Whole) -> tuple[Floats, Floats, Floats]:
        n = self._n[:, runs]
        means = self._sum[:, runs] / np.maximum(n, 1)
        return n, self._difference + means[0] - means[1], (self._squares[:, runs] - n * means**2).sum(axis=0)

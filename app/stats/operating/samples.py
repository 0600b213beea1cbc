"""Many simulated trials, each kept as the sums that its test needs."""

from typing import Protocol

import numpy as np
from scipy.special import ndtr

from app.stats.columns import Floats, Whole
from app.stats.comparison import Margin, benefit_sign, null_value
from app.stats.means import Variance
from app.stats.operating.observed import Observed, ObservedMeans, ObservedRates
from app.stats.operating.tables import RateTestOverTables, binomial
from app.stats.statistic import Better

# A pooled SD is rounded on this grid of its log, so that sizes and bounds are solved for few values.
SD_GRID = 0.005


class Samples(Protocol):
    """The data of many simulated trials, which grow from review to review."""

    def grow(self, rng: np.random.Generator, runs: Whole, arms: tuple[Whole, Whole]) -> None:
        """Bring these runs up to these numbers on treatment and control."""

    def grow_with(self, rng: np.random.Generator, luck: Floats, arms: tuple[int, int]) -> None:
        """Bring every run up to these numbers, so that several samples can be correlated.

        `luck` has a standard normal for each arm and run, which says how well the new subjects fare.
        """

    def observed(self, runs: Whole) -> Observed:
        """Return what a review would read of these runs."""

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

    def grow_with(self, rng: np.random.Generator, luck: Floats, arms: tuple[int, int]) -> None:
        for arm, size in enumerate(arms):
            added = max(size - int(self._n[arm, 0]), 0)
            up_to = np.cumsum(binomial(np.arange(added), added, float(self._rates[arm, 0])))
            self._events[arm] += np.searchsorted(up_to, ndtr(benefit_sign(self._comparison.better) * luck[arm]))
            self._n[arm] += added

    def observed(self, runs: Whole) -> ObservedRates:
        events, n = self._events[:, runs], self._n[:, runs]
        return ObservedRates(self._comparison, events[0], n[0], events[1], n[1])

    def pooled(self, runs: Whole) -> Floats:
        return np.asarray(self._events[:, runs].sum(axis=0) / self._n[:, runs].sum(axis=0))


class MeanSamples:
    """Normal outcomes with one SD. Sums are in SDs from each arm's mean."""

    def __init__(
        self, *, difference: float, sd: float, better: Better, margin: Margin, runs: int, variance: Variance = "pooled"
    ) -> None:
        self._difference, self._sd, self._better, self._variance = difference, sd, better, variance
        self._null = null_value(measure="mean-difference", better=better, margin=margin)
        self._n, self._sum, self._squares = np.zeros((3, 2, runs))

    def grow(self, rng: np.random.Generator, runs: Whole, arms: tuple[Whole, Whole]) -> None:
        self._add(rng, runs, np.stack(arms), rng.standard_normal((2, runs.size)))

    def grow_with(self, rng: np.random.Generator, luck: Floats, arms: tuple[int, int]) -> None:
        self._add(rng, np.arange(luck.shape[1]), np.array(arms)[:, None], benefit_sign(self._better) * luck)

    def observed(self, runs: Whole) -> ObservedMeans:
        n = self._n[:, runs]
        means = self._sum[:, runs] / np.maximum(n, 1)
        return ObservedMeans(
            estimates=self._difference + self._sd * (means[0] - means[1]),
            n=n,
            squares=self._sd**2 * np.where(n > 1, self._squares[:, runs] - n * means**2, 0.0),
            better=self._better,
            null=self._null,
            variance=self._variance,
        )

    def pooled(self, runs: Whole) -> Floats:
        seen = self.observed(runs)
        total = seen.n.sum(axis=0)
        squares = seen.squares.sum(axis=0) + seen.estimates**2 * seen.n.prod(axis=0) / total
        variance = np.maximum(squares / np.maximum(total - 1, 1), 1e-12 * self._sd**2)
        return np.asarray(np.exp(SD_GRID * np.rint(np.log(variance) / 2 / SD_GRID)))

    def _add(self, rng: np.random.Generator, runs: Whole, sizes: Whole, normals: Floats) -> None:
        added = np.maximum(sizes - self._n[:, runs], 0)
        centre = normals * (added > 0)
        self._sum[:, runs] += centre * np.sqrt(added)
        self._squares[:, runs] += centre**2 + rng.gamma(np.maximum(added - 1, 0) / 2, 2)
        self._n[:, runs] += added

"""The negative binomial model, fitted by maximum likelihood over its coefficients and its dispersion together.

A count has mean mu = time * exp(x'b) and variance mu + k mu^2. At each k the likelihood has one maximum over b, but
that profile can have several peaks in k, one of them at k = 0. So k is scanned, and the highest peak is taken.

Reference: Lawless (1987), Canadian Journal of Statistics 15, 209-225.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import log

import numpy as np
from scipy.optimize import brentq

from app.stats.columns import Flags, Floats
from app.stats.estimable import NotEstimable
from app.stats.solvers.counts import Columns, log_likelihood_of_means, maximise_means

NOT_CONVERGED = NotEstimable("the negative binomial model did not converge")

_SCAN_STEP = 4
_SCAN_AT_LEAST_TO = 10
_NEGLIGIBLE_LOG_MEAN = -25
_LARGEST_DISPERSION = 1e10


@dataclass(frozen=True)
class CountFit:
    """The model at one dispersion. `slope` is the log likelihood's derivative in the dispersion."""

    events: Floats
    log_means: Floats
    dispersion: float
    slope: float

    @property
    def weights(self) -> Floats:
        """Return each subject's expected information, mu / (1 + k mu)."""
        means = np.exp(self.log_means)
        return means / (1 + self.dispersion * means)

    @property
    def scores(self) -> Floats:
        """Return each subject's score, (y - mu) / (1 + k mu)."""
        means = np.exp(self.log_means)
        return (self.events - means) / (1 + self.dispersion * means)

    @property
    def log_likelihood(self) -> float:
        """Return the log likelihood, without the term in log(y!), which no parameter changes."""
        above = _subjects_above(self.events)
        rising = float(above @ np.log1p(self.dispersion * np.arange(above.size)))
        return rising + log_likelihood_of_means(self.events, self.log_means, self.dispersion)


@dataclass(frozen=True)
class Separated:
    """Some coefficient is infinite. It takes the means of the subjects marked `escaping`, who have no events, to 0."""

    escaping: Flags


class _NotConverged(Exception):
    pass


def fit_negative_binomial(design: Columns, *, events: Floats, time: Floats) -> CountFit | Separated | NotEstimable:
    """Fit the model to subjects who all have some time at risk, and of whom at least one has an event."""
    start = np.log(time) + log(events.sum()) - log(time.sum())
    poisson = maximise_means(design, events=events, start=start, dispersion=0.0, tolerance=1e-10)
    if poisson is None:
        return NOT_CONVERGED
    log_means, last_move = poisson
    # The same coefficients are infinite at every dispersion.
    if (escaping := (events == 0) & ((last_move < -0.1) | (log_means < _NEGLIGIBLE_LOG_MEAN))).any():
        return Separated(escaping)
    try:
        return _highest_peak(_Profile(design, events, log_means))
    except _NotConverged:
        return NOT_CONVERGED


class _Profile:
    """Fits the means at any dispersion, starting from its neighbours among those already fitted."""

    def __init__(self, design: Columns, events: Floats, poisson_log_means: Floats) -> None:
        self._design, self._events, self._above = design, events, _subjects_above(events)
        self._fits = {0.0: self._fit(poisson_log_means, 0.0)}

    def at(self, dispersion: float) -> CountFit:
        if dispersion not in self._fits:
            start = self._start(dispersion)
            found = maximise_means(
                self._design, events=self._events, start=start, dispersion=dispersion, tolerance=1e-7
            )
            if found is None:
                raise _NotConverged
            self._fits[dispersion] = self._fit(found[0], dispersion)
        return self._fits[dispersion]

    def _start(self, k: float) -> Floats:
        below = self._fits[max(known for known in self._fits if known < k)]
        if k > max(self._fits):
            return below.log_means
        above = self._fits[min(known for known in self._fits if known > k)]
        share = (k - below.dispersion) / (above.dispersion - below.dispersion)
        return below.log_means + share * (above.log_means - below.log_means)

    def _fit(self, log_means: Floats, k: float) -> CountFit:
        means, counts = np.exp(log_means), np.arange(self._above.size)
        excess = k * means
        if excess.max() < 1e-4:  # the series keeps the digits that the difference below would lose
            spread = means**2 @ (1 / 2 - 2 / 3 * excess + 3 / 4 * excess**2)
        else:
            spread = np.sum(np.log1p(excess) - excess / (1 + excess)) / k**2
        slope = self._above @ (counts / (1 + k * counts)) + spread - self._events @ (means / (1 + excess))
        is_rounding = abs(slope) < 1e-13 * spread
        return CountFit(self._events, log_means, k, 0.0 if is_rounding else float(slope))


def _highest_peak(profile: _Profile) -> CountFit:
    poisson = profile.at(0.0)
    scan = [poisson, profile.at(1 / poisson.events.max())]
    while scan[-1].slope > 0 or scan[-1].dispersion < _SCAN_AT_LEAST_TO:
        if scan[-1].dispersion > _LARGEST_DISPERSION:
            raise _NotConverged
        scan.append(profile.at(_SCAN_STEP * scan[-1].dispersion))
    peaks = [poisson] if poisson.slope <= 0 else []
    peaks += [_peak(profile, low, high) for low, high in pairwise(scan) if low.slope > 0 >= high.slope]
    return peaks[0] if len(peaks) == 1 else max(peaks, key=lambda peak: peak.log_likelihood)


def _peak(profile: _Profile, low: CountFit, high: CountFit) -> CountFit:
    mean = float(low.events.mean())

    def straightened_slope(k: float) -> float:  # nearly a line in k, whose root takes fewer fits to find
        return profile.at(k).slope * (1 + k * mean) ** 2

    return profile.at(brentq(straightened_slope, low.dispersion, high.dispersion, xtol=1e-8 * high.dispersion))


def _subjects_above(events: Floats) -> Floats:
    """Count the subjects with more than 0, 1, 2... events. A sum over these takes the place of the gamma functions."""
    return np.asarray(events.size - np.cumsum(np.bincount(events.astype(np.int64))), dtype=float)

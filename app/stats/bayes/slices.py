"""The inner integral: one arm's binomial likelihood times a normal prior on its log odds, for many prior means."""

from dataclasses import dataclass
from math import log

import numpy as np
from scipy.special import expit

from app.stats.columns import Floats

# A log-concave density has no mass worth counting where its log has fallen this far below the peak.
NEGLIGIBLE_FALL = 34.0
FIRST_REACH = 9.0  # standard deviations; a normal density has fallen by 40 there
_WIDEST_PLAIN_SLICE = 20.0
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class Likelihood:
    """Binomial, as a function of the log odds. Events need not be whole, so that a boundary can be solved smoothly."""

    events: float
    n: float

    def log(self, log_odds: Floats) -> Floats:
        linear = np.where(log_odds > 0, self.events - self.n, self.events) * log_odds
        return np.asarray(linear - self.n * np.log1p(np.exp(-np.abs(log_odds))))

    def derivatives(self, log_odds: Floats) -> tuple[Floats, Floats]:
        """The slope of the log-likelihood, and minus its second derivative."""
        rate, complement = expit(log_odds), expit(-log_odds)
        return self.events * complement - (self.n - self.events) * rate, self.n * rate * complement

    def normal_guess(self) -> tuple[float, float]:
        """The centre and precision of a rough normal likeness."""
        events, others = self.events + 0.5, self.n - self.events + 0.5
        return log(events / others), events * others / (self.n + 1)

    def bends(self, step: float = 4.0) -> Floats:
        """A grid over the log odds at which the likelihood can curve. Beyond it, its log is a straight line."""
        count = int((log(self.n + 1) + 22) / step) + 1
        return step * np.arange(-count, count + 1, dtype=float)


@dataclass(frozen=True)
class Slices:
    """A Gauss-Legendre rule for each prior mean. Axes: prior mean, panel, node."""

    edges: Floats
    nodes: Floats
    masses: Floats  # relative to the peak
    log_peak: Floats

    @property
    def log_total(self) -> Floats:
        return np.asarray(self.log_peak + np.log(self.masses.sum(axis=(1, 2))))

    def mean(self, values: Floats) -> Floats:
        """Of `values` given at the nodes."""
        return np.asarray((self.masses * values).sum(axis=(1, 2)) / self.masses.sum(axis=(1, 2)))

    def share_below(self, cuts: Floats) -> Floats:
        """Exact for cuts that the rule was built with, since no panel straddles them."""
        panels = self.masses.sum(axis=2)
        return np.asarray((panels * (self.edges[:, 1:] <= cuts[:, None])).sum(axis=1) / panels.sum(axis=1))


def slices(likelihood: Likelihood, means: Floats, sd: float, cuts: Floats | None = None) -> Slices:
    """`cuts` are further panel edges: one row for each mean, or a single row for all."""
    modes, curvature = _modes(likelihood, means, sd)

    def log_density(log_odds: Floats) -> Floats:
        return likelihood.log(log_odds) - ((log_odds - means[:, None]) / sd) ** 2 / 2

    peaks = log_density(modes[:, None])
    reach = FIRST_REACH / np.sqrt(curvature)[:, None] * np.array([-1.0, 1.0])
    while (short := log_density(modes[:, None] + reach) > peaks - NEGLIGIBLE_FALL).any():
        reach = np.where(short, 1.4 * reach, reach)
    ends = modes[:, None] + reach
    inner = [] if cuts is None else [cuts]
    if np.max(ends[:, 1] - ends[:, 0]) > _WIDEST_PLAIN_SLICE:
        inner.append(_within(likelihood.bends(), ends)[None, :])
    edges = np.sort(np.hstack([ends, modes[:, None], *(np.clip(row, ends[:, :1], ends[:, 1:]) for row in inner)]))
    halves = np.diff(edges)[:, :, None] / 2
    nodes = edges[:, :-1, None] + halves * (1 + _POINTS)
    heights = np.exp(log_density(nodes.reshape(means.size, -1)) - peaks).reshape(nodes.shape)
    return Slices(edges, nodes, heights * (halves * _WEIGHTS), peaks[:, 0])


def _within(grid: Floats, ends: Floats) -> Floats:
    return np.extract((grid > ends.min()) & (grid < ends.max()), grid)


def _modes(likelihood: Likelihood, means: Floats, sd: float) -> tuple[Floats, Floats]:
    """Each slice's mode, and the curvature there.

    The slope is concave below zero and convex above, so Newton's method must converge if kept on the mode's side.
    """
    precision = sd**-2
    negative = likelihood.events - likelihood.n / 2 + precision * means < 0
    low, high = np.where(negative, -np.inf, 0.0), np.where(negative, 0.0, np.inf)
    centre, weight = likelihood.normal_guess()
    modes = (weight * centre + precision * means) / (weight + precision)
    while True:
        modes = np.minimum(np.maximum(modes, low), high)
        slope, curvature = likelihood.derivatives(modes)
        curvature = curvature + precision
        step = (slope - precision * (modes - means)) / curvature
        # The mode only places the panels, so a hundredth of a standard deviation is close enough.
        if np.max(np.abs(step) * np.sqrt(np.maximum(curvature, 1.0))) < 0.01:
            return modes + step, curvature
        modes = modes + step

"""The inner integral: one arm's binomial likelihood times a normal prior on its log odds, for many prior means."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log

import numpy as np
from scipy.special import expit

from app.stats.columns import Floats

# A log-concave density has no mass worth counting where its log has fallen this far below the peak.
NEGLIGIBLE_FALL = 34.0
FIRST_REACH = 9.0  # standard deviations; a normal density has fallen by 40 there
SIDES = np.array([-1.0, 0.0, 1.0])
_WIDEST_PLAIN_SLICE = 20.0
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class BinomialLikelihood:
    """One arm's binomial likelihood, as a function of the log odds.

    Events need not be whole, so that a boundary can be solved smoothly.
    """

    events: float
    n: float

    def log(self, log_odds: Floats) -> Floats:
        # In place, here and below: under a vague prior these arrays are large, and making them costs most of the time.
        bend = np.copysign(log_odds, -1.0)
        np.log1p(np.exp(bend, out=bend), out=bend)
        bend *= self.n
        total = np.where(log_odds > 0, float(self.events - self.n), self.events)
        total *= log_odds
        total -= bend
        return total

    def derivatives(self, log_odds: Floats) -> tuple[Floats, Floats]:
        """Return the slope of the log-likelihood, and minus its second derivative."""
        rate, complement = expit(log_odds), expit(-log_odds)
        return self.events * complement - (self.n - self.events) * rate, self.n * rate * complement

    def normal_guess(self) -> tuple[float, float]:
        """Return the centre and precision of a rough normal likeness."""
        events, others = self.events + 0.5, self.n - self.events + 0.5
        return log(events / others), events * others / (self.n + 1)

    def bends(self, step: float = 4.0) -> Floats:
        """Return a grid over the log odds at which the likelihood can curve. Beyond it, its log is a straight line."""
        count = int((log(self.n + 1) + 22) / step) + 1
        return step * np.arange(-count, count + 1, dtype=float)


@dataclass(frozen=True)
class Integrand:
    """The likelihood times a normal density, with one row for each of its means."""

    likelihood: BinomialLikelihood
    means: Floats
    sd: float

    def log(self, log_odds: Floats) -> Floats:
        total, distance = self.likelihood.log(log_odds), log_odds - self.means[:, None]
        distance *= distance
        distance *= 0.5 / self.sd**2
        total -= distance
        return total

    def rule(self, starts: Floats, ends: Floats, log_peaks: Floats) -> tuple[Floats, Floats]:
        """Return Gauss-Legendre nodes, and their masses relative to the peak. The axes are row, panel and node."""
        halves = (ends - starts)[:, :, None] / 2
        nodes = halves * (1 + _POINTS)
        nodes += starts[:, :, None]
        logs = self.log(nodes.reshape(self.means.size, -1))
        logs -= log_peaks
        masses = np.exp(logs, out=logs).reshape(nodes.shape)
        masses *= halves
        masses *= _WEIGHTS
        return nodes, masses


@dataclass(frozen=True)
class Slices:
    """The integrand of each row, laid out on its own panels. `reached` is the mass to the left of each edge."""

    integrand: Integrand
    log_peaks: Floats
    edges: Floats
    reached: Floats

    @property
    def log_total(self) -> Floats:
        return np.asarray(self.log_peaks[:, 0] + np.log(self.reached[:, -1]))

    def mean(self, function: Callable[[Floats], Floats]) -> Floats:
        """Return each row's mean of a function of the nodes, whose axes are row, panel and node."""
        nodes, masses = self.integrand.rule(self.edges[:, :-1], self.edges[:, 1:], self.log_peaks)
        return np.asarray((masses * function(nodes)).sum(axis=(1, 2)) / self.reached[:, -1])

    def share_below(self, cuts: Floats) -> Floats:
        """Return the share of each row's mass that lies below its cut.

        Only the panel that a row's cut falls in is integrated again.
        """
        ends = np.minimum(np.maximum(cuts, self.edges[:, 0]), self.edges[:, -1])[:, None]
        last_edge = np.arange(cuts.size), (self.edges <= ends).sum(axis=1) - 1
        _, masses = self.integrand.rule(self.edges[last_edge][:, None], ends, self.log_peaks)
        return np.asarray((self.reached[last_edge] + masses.sum(axis=(1, 2))) / self.reached[:, -1])


def slices(integrand: Integrand, more_edges: Floats | None = None) -> Slices:
    """Lay out each row of the integrand on its own panels, and integrate it.

    Panels meet at the mode, at any `more_edges`, and in a wide slice wherever the likelihood can curve.
    """
    modes, curvature = _modes(integrand.likelihood, integrand.means, integrand.sd)
    reach = FIRST_REACH / np.sqrt(curvature)[:, None] * SIDES
    while True:
        edges = modes[:, None] + reach
        heights = integrand.log(edges)
        short = (heights > heights[:, 1:2] - NEGLIGIBLE_FALL) & (SIDES != 0)
        if not short.any():
            break
        reach = np.where(short, 1.4 * reach, reach)
    if np.max(edges[:, -1] - edges[:, 0]) > _WIDEST_PLAIN_SLICE:
        edges = _with_grid(edges, integrand.likelihood.bends())
    if more_edges is not None:
        edges = _with_grid(edges, more_edges)
    _, masses = integrand.rule(edges[:, :-1], edges[:, 1:], heights[:, 1:2])
    reached = np.zeros(edges.shape)
    reached[:, 1:] = masses.sum(axis=2).cumsum(axis=1)
    return Slices(integrand, heights[:, 1:2], edges, reached)


def _with_grid(edges: Floats, grid: Floats) -> Floats:
    """Add a grid's points to each row's edges.

    Points outside a row's range make empty panels, which keeps all rows the same length.
    """
    inside = grid[(grid > edges.min()) & (grid < edges.max())]
    return np.sort(np.hstack([edges, np.clip(inside, edges[:, :1], edges[:, -1:])]))


def _modes(likelihood: BinomialLikelihood, means: Floats, sd: float) -> tuple[Floats, Floats]:
    """Return each slice's mode, and the curvature there.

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

"""The joint posterior of the two arms' log odds, as an outer integral over one arm of slices through the other.

The density is log-concave, and so are its slices and its marginals: each has one peak, and tails that only fall.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, hypot, log1p, sqrt

import numpy as np
from scipy.special import expit

from app.stats.bayes.panels import resolve
from app.stats.bayes.prior import Prior
from app.stats.bayes.slices import FIRST_REACH, NEGLIGIBLE_FALL, SIDES, BinomialLikelihood, Integrand, Slices, slices
from app.stats.columns import Floats

ERROR = 1e-9  # of each panel's integral, as a share of the whole posterior
_WIDEST_PLAIN_RANGE = 20.0


@dataclass(frozen=True)
class Joint:
    """The posterior of two arms' log odds, with the prior factored into an outer arm and an inner one.

    A priori, outer ~ N(mean, sd^2) and, given it, inner ~ N(intercept + slope * outer, inner_sd^2).
    """

    outer: BinomialLikelihood
    inner: BinomialLikelihood
    mean: float
    sd: float
    intercept: float
    slope: float
    inner_sd: float

    def slices_at(self, outer: Floats, more_edges: Floats | None = None) -> Slices:
        return slices(Integrand(self.inner, self.intercept + self.slope * outer, self.inner_sd), more_edges)

    def log_marginal(self, outer: Floats, through: Slices) -> Floats:
        """Return the log of the outer arm's marginal density, up to a constant."""
        return self.outer.log(outer) - ((outer - self.mean) / self.sd) ** 2 / 2 + through.log_total


def over_control(treatment: BinomialLikelihood, control: BinomialLikelihood, prior: Prior) -> Joint:
    """Return the joint posterior with the control arm as the outer one."""
    base, effect = prior.control_log_odds, prior.log_odds_ratio
    return Joint(control, treatment, base.mean, base.sd, effect.mean, 1.0, effect.sd)


def over_treatment(treatment: BinomialLikelihood, control: BinomialLikelihood, prior: Prior) -> Joint:
    """Return the joint posterior with the treatment arm as the outer one.

    It is the same as `over_control`'s, with the bivariate normal prior factored the other way round.
    """
    base, effect = prior.control_log_odds, prior.log_odds_ratio
    mean, sd = base.mean + effect.mean, hypot(base.sd, effect.sd)
    slope = (base.sd / sd) ** 2
    return Joint(treatment, control, mean, sd, base.mean - slope * mean, slope, base.sd * effect.sd / sd)


@dataclass(frozen=True)
class Peak:
    """The normal approximation at the joint mode. It only says where to look."""

    outer: float
    inner: float
    outer_sd: float
    inner_slope: float
    inner_sd: float  # given the outer


class Marginal:
    """The outer arm's posterior. `density` is scaled to a height of about 1, not to an integral of 1."""

    def __init__(self, joint: Joint, error: float = ERROR) -> None:
        self.joint = joint
        self.peak = find_peak(joint)
        self._error = error
        self._log_height, edges = _first_edges(joint, self.peak)
        # A log density in the millions carries rounding error that no finer panel can remove.
        self._noise = 1e-13 + 2e-15 * abs(self._log_height)
        self._sliced: dict[bytes, tuple[Slices, Floats]] = {}
        self.density = resolve(
            lambda nodes: self._at(nodes)[1], edges, error=error * self.peak.outer_sd, noise=self._noise
        )
        self._total = self.density.integral()

    def chance_below(self, cut: Callable[[Floats], Floats], more_edges: Floats | None = None) -> float:
        """Return the chance that the inner log odds lie below a function of the outer.

        `more_edges` mark where that is rough.
        """

        def weighted(nodes: Floats) -> Floats:
            through, heights = self._at(nodes)
            return heights * through.share_below(cut(nodes.ravel())).reshape(nodes.shape)

        edges = self.density.edges
        return self._share(weighted, edges if more_edges is None else with_edges(edges, more_edges))

    def expectation(self, given_outer: Callable[[Floats], tuple[Slices, Floats]], edges: Floats) -> float:
        """Return the posterior mean of a probability.

        `given_outer` returns it for one panel, beside the slices that it used.
        """

        def weighted(outer: Floats) -> Floats:
            through, chance = given_outer(outer)
            return self._heights(outer, through) * chance

        return self._share(lambda nodes: np.array([weighted(panel) for panel in nodes]), edges)

    def _share(self, weighted: Callable[[Floats], Floats], edges: Floats) -> float:
        part = resolve(weighted, edges, error=self._error * self._total, noise=self._noise).integral()
        return min(max(part / self._total, 0.0), 1.0)

    def _at(self, nodes: Floats) -> tuple[Slices, Floats]:
        """Return the slices and the heights at these nodes.

        Most cuts are integrated over the same nodes, whose slices are laid out only once.
        """
        key = nodes.tobytes()
        if key not in self._sliced:
            through = self.joint.slices_at(nodes.ravel())
            self._sliced[key] = through, self._heights(nodes.ravel(), through).reshape(nodes.shape)
        return self._sliced[key]

    def _heights(self, outer: Floats, through: Slices) -> Floats:
        return np.exp(self.joint.log_marginal(outer, through) - self._log_height)


def _first_edges(joint: Joint, peak: Peak) -> tuple[float, Floats]:
    """Return the log marginal at the peak, and panels that reach to where it has fallen to nothing."""
    reach = FIRST_REACH * peak.outer_sd * SIDES
    while True:
        heights = joint.log_marginal(peak.outer + reach, joint.slices_at(peak.outer + reach))
        short = (heights > heights[1] - NEGLIGIBLE_FALL) & (SIDES != 0)
        if not short.any():
            break
        reach = np.where(short, 1.5 * reach, reach)
    edges = peak.outer + np.array([reach[0], 0.45 * reach[0], 0.0, 0.45 * reach[2], reach[2]])
    is_wide = edges[-1] - edges[0] > _WIDEST_PLAIN_RANGE
    return float(heights[1]), with_edges(edges, joint.outer.bends()) if is_wide else edges


def with_edges(edges: Floats, more: Floats) -> Floats:
    """Add to the edges those of `more` that lie between the first and the last."""
    return np.union1d(edges, more[(more > edges[0]) & (more < edges[-1])])


def find_peak(joint: Joint) -> Peak:
    """Find the joint mode by Newton's method, in plain floats because it has only two unknowns."""
    outer, inner = joint.outer.normal_guess()[0], joint.inner.normal_guess()[0]
    own, link = joint.sd**-2, joint.inner_sd**-2
    for _ in range(200):
        outer_slope, outer_bend = _derivatives(joint.outer, outer)
        inner_slope, inner_bend = _derivatives(joint.inner, inner)
        offset = inner - joint.intercept - joint.slope * outer
        # The inner unknown is eliminated by hand, since a tight prior makes the 2 by 2 system all but singular.
        share = link / (link + inner_bend)
        pull = outer_slope - own * (outer - joint.mean) + joint.slope * share * (inner_slope + inner_bend * offset)
        bend = outer_bend + own + joint.slope**2 * share * inner_bend
        inner_alone = (inner_slope - link * offset) / (link + inner_bend)
        outer_step = pull / bend
        inner_step = inner_alone + share * joint.slope * outer_step
        if outer_step**2 * max(bend, 1) + inner_alone**2 * max(link + inner_bend, 1) < 1e-3:
            break
        size, before = 1.0, _log_density(joint, outer, inner)
        while _log_density(joint, outer + size * outer_step, inner + size * inner_step) < before:
            size /= 2
        outer, inner = outer + size * outer_step, inner + size * inner_step
    return Peak(outer, inner, 1 / sqrt(bend), share * joint.slope, 1 / sqrt(link + inner_bend))


def _derivatives(likelihood: BinomialLikelihood, log_odds: float) -> tuple[float, float]:
    rate, complement = float(expit(log_odds)), float(expit(-log_odds))
    return likelihood.events * complement - (likelihood.n - likelihood.events) * rate, likelihood.n * rate * complement


def _log_density(joint: Joint, outer: float, inner: float) -> float:
    offset = inner - joint.intercept - joint.slope * outer
    total = -(((outer - joint.mean) / joint.sd) ** 2 + (offset / joint.inner_sd) ** 2) / 2
    for arm, log_odds in ((joint.outer, outer), (joint.inner, inner)):
        total += (arm.events - arm.n * (log_odds > 0)) * log_odds - arm.n * log1p(exp(-abs(log_odds)))
    return total

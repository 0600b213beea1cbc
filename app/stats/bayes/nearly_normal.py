"""A short cut to the chance of a negative log odds ratio, where each arm has several events and several without.

Such a posterior is close enough to normal for one slanted grid to cover it, so no slice needs a search of its own.
"""

from math import hypot, sqrt

import numpy as np

from app.stats.bayes.joint import ERROR, Joint, find_peak, with_edges
from app.stats.bayes.panels import resolve
from app.stats.columns import Floats

_FEWEST = 5
_SPACING = 0.45  # standard deviations
_EDGES = np.array([-1, -0.35, 0, 0.35, 1])
_NEGLIGIBLE = 1e-12
# Halving the trapezoid rule's spacing about squares its error.
_COARSE_ERROR = 1e-5


class _GridUnsuited(Exception):
    """The grid is too small or too coarse for this posterior."""


def chance_of_lower(joint: Joint) -> float | None:
    """Return the chance that the treatment rate is lower, or None where the short cut cannot vouch for its accuracy.

    `joint` is over the control arm.

    It is kept beside `Marginal` because it is about 4 times as fast (`python -m tests.stats.timings`), and a success
    boundary asks for this chance many times.
    """
    fewest = min(min(arm.events, arm.n - arm.events) for arm in (joint.outer, joint.inner))
    try:
        # With few events the likelihood has one long tail, which this reach is wide enough for.
        return _Grid(joint, reach=8 + 28 / sqrt(fewest)).share_below_zero() if fewest >= _FEWEST else None
    except _GridUnsuited:
        return None


class _Grid:
    """Panels of the log odds ratio, and at each of their nodes an even grid of the control's log odds."""

    def __init__(self, joint: Joint, reach: float) -> None:
        peak = find_peak(joint)
        shared = (peak.inner_slope - 1) * peak.outer_sd
        self.joint, self.reach, self.outer, self.effect = joint, reach, peak.outer, peak.inner - peak.outer
        self.sd = hypot(shared, peak.inner_sd)
        self.slope, count = shared * peak.outer_sd / self.sd**2, int(reach / _SPACING)
        self.offsets = _SPACING * peak.outer_sd * peak.inner_sd / self.sd * np.arange(-count, count + 1)
        self.log_height = float(self._log_density(np.array([self.outer]), np.array([self.effect]))[0])

    def share_below_zero(self) -> float:
        edges = with_edges(self.effect + self.reach * self.sd * _EDGES, np.zeros(1))
        panels = resolve(self._marginal, edges, error=ERROR * self.sd, noise=1e-13 + 2e-15 * abs(self.log_height))
        # The density is log-concave, so if it is nothing all round the grid, it is nothing beyond.
        if max(panels.values[0, 0], panels.values[-1, -1]) > _NEGLIGIBLE:
            raise _GridUnsuited
        return min(max(panels.integral((panels.ends[:, None] <= 0).astype(float)) / panels.integral(), 0.0), 1.0)

    def _marginal(self, nodes: Floats) -> Floats:
        effect = nodes.reshape(-1, 1)
        logs = self._log_density(self.outer + self.slope * (effect - self.effect) + self.offsets, effect)
        heights = np.exp(np.maximum(logs - self.log_height, -100))
        even, odd = heights[:, ::2].sum(axis=1), heights[:, 1::2].sum(axis=1)
        if heights[:, [0, -1]].max() > _NEGLIGIBLE or np.abs(even - odd).max() > _COARSE_ERROR:
            raise _GridUnsuited
        return np.asarray((even + odd).reshape(nodes.shape) * _SPACING)

    def _log_density(self, outer: Floats, effect: Floats) -> Floats:
        joint = self.joint
        prior = ((outer - joint.mean) / joint.sd) ** 2 + ((effect - joint.intercept) / joint.inner_sd) ** 2
        return joint.outer.log(outer) + joint.inner.log(outer + effect) - prior / 2

"""Composite Gauss-Legendre rules, and a curve that can be integrated again on a finer one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NODES_PER_PANEL = 16
_NODES, _WEIGHTS = legendre.leggauss(NODES_PER_PANEL)
_UNIT_NODES, _UNIT_WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, NODES_PER_PANEL - 1))

# In widths of a normal step: how far it is felt (to 1e-38), and the panel that follows its log to 1e-8.
_STEP_REACH = 13.0
_STEP_PANEL = 4.0


def gauss_rule(edges: Floats) -> tuple[Floats, Floats]:
    """Return the nodes, in increasing order, and weights for the panels between these edges."""
    starts = edges[:-1, None]
    lengths = edges[1:, None] - starts
    return (starts + lengths * _UNIT_NODES).ravel(), (lengths * _UNIT_WEIGHTS).ravel()


def graded_edges(lower: float, upper: float, steps: Sequence[tuple[float, float]]) -> Floats:
    """Lay panels for a curve that is flat except near smooth steps, each given as (centre, width)."""
    zones = [(centre - _STEP_REACH * width, centre + _STEP_REACH * width, width) for centre, width in steps]
    edges = [lower]
    while (here := edges[-1]) < upper:
        limits = [max(start, here + _STEP_PANEL * width) for start, end, width in zones if here < end]
        edges.append(min([upper, *limits]))
    return np.array(edges)


@dataclass(frozen=True)
class Curve:
    """A positive function whose log is a polynomial on each panel, which keeps its tails accurate."""

    edges: Floats
    coefficients: Floats
    ceilings: Floats

    @classmethod
    def through(cls, edges: Floats, values: Floats) -> "Curve":
        """Return the curve with these values at the nodes of `gauss_rule(edges)`."""
        logs = np.log(values).reshape(-1, NODES_PER_PANEL)
        # Where values have underflowed the polynomial oscillates; the ceiling keeps it negligible there.
        return cls(edges, _TO_CHEBYSHEV @ logs.T, logs.max(axis=1) + 1)

    def weighted_rule(self, cuts: Floats) -> tuple[Floats, Floats]:
        """Return a rule for integrals against the curve, with its panels cut again at these points."""
        edges = np.union1d(self.edges, cuts[(cuts > self.edges[0]) & (cuts < self.edges[-1])])
        nodes, weights = gauss_rule(edges)
        panel = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        starts, ends = self.edges[panel, None], self.edges[panel + 1, None]
        local = 2 * (nodes.reshape(-1, NODES_PER_PANEL) - starts) / (ends - starts) - 1
        logs = chebyshev.chebval(local, self.coefficients[:, panel, None], tensor=False)
        return nodes, weights * np.exp(np.minimum(logs, self.ceilings[panel, None])).ravel()

"""Functions held as a Chebyshev series on each of several panels, which are halved until the series converge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.optimize import brentq

from app.stats.columns import Floats

DEGREE = 24
# These include both ends of a panel, so that a sharp step cannot hide between the last node and the edge.
NODES = -np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
TO_ANTIDERIVATIVE = TO_SERIES @ chebyshev.chebint(np.eye(DEGREE + 1), lbnd=-1, axis=1)
_WEIGHTS = TO_ANTIDERIVATIVE.sum(axis=1)
_ORDERS = np.arange(DEGREE + 2)


def panel_nodes(starts: Floats, ends: Floats) -> Floats:
    """Return the Chebyshev nodes, with one row for each panel."""
    return np.asarray((starts + ends)[:, None] / 2 + (ends - starts)[:, None] / 2 * NODES)


@dataclass(frozen=True)
class Panels:
    """A function on adjoining panels, in rising order, with a row of `values` at each panel's nodes."""

    starts: Floats
    ends: Floats
    values: Floats

    @property
    def nodes(self) -> Floats:
        return panel_nodes(self.starts, self.ends)

    @property
    def edges(self) -> Floats:
        return np.append(self.starts, self.ends[-1])

    def integral(self, factor: Floats | float = 1.0) -> float:
        """Integrate the function, times a `factor` given at the nodes."""
        return float((self.values * factor) @ _WEIGHTS @ (self.ends - self.starts)) / 2

    def quantile(self, share: float) -> float:
        """Return the point that has this share of the integral to its left."""
        halves = (self.ends - self.starts) / 2
        masses = self.values @ _WEIGHTS * halves
        reached = np.cumsum(masses)
        panel = int(np.argmax(reached >= share * reached[-1]))
        wanted = share * reached[-1] - (reached[panel] - masses[panel])
        series = self.values[panel] @ TO_ANTIDERIVATIVE * halves[panel]

        def excess(angle: float) -> float:
            return float(series @ np.cos(_ORDERS * angle) - wanted)

        # Rounding can put a quantile that lies on an edge just outside its panel.
        if excess(np.pi) >= 0 or excess(0) <= 0:
            return float(self.starts[panel] if excess(np.pi) >= 0 else self.ends[panel])
        return float(self.starts[panel] + halves[panel] * (1 + np.cos(brentq(excess, 0, np.pi))))


def resolve(function: Callable[[Floats], Floats], edges: Floats, *, error: float, noise: float) -> Panels:
    """Halve each panel until its integral is within `error`, or its series is down to the relative `noise`."""
    starts, ends = edges[:-1], edges[1:]
    done = []
    while starts.size:
        values = function(panel_nodes(starts, ends))
        tail = np.abs(values @ TO_SERIES[:, -3:]).max(axis=1)
        rough = (tail * (ends - starts) > error) & (tail > noise * np.abs(values).max(axis=1))
        done.append((starts[~rough], ends[~rough], values[~rough]))
        middles = (starts[rough] + ends[rough]) / 2
        starts, ends = np.concatenate([starts[rough], middles]), np.concatenate([middles, ends[rough]])
    starts, ends, values = (np.concatenate(part) for part in zip(*done, strict=True))
    order = np.argsort(starts)
    return Panels(starts[order], ends[order], values[order])

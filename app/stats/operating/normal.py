"""Characteristics when z is normal with independent increments, by quadrature. Reviews here are the looks."""

from collections.abc import Callable, Sequence
from math import exp, inf, pi, sqrt

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtr

from app.stats.columns import Floats
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, HARM, EndingTally, Operating, TooLarge
from app.stats.sequential.boundaries import Boundaries
from app.stats.sequential.crossing import as_infinite
from app.stats.sequential.kernel import ABOVE, BELOW, Arrival
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.promising import PromisingRule

_LOG_SMALLEST = -12.0
_DEPTH = 8.0
_MOST_SIZES = 20_000
_NODES, _WEIGHTS = leggauss(3)


class ZoneSteps:
    """A promising-zone rule as a step function: `sizes[i]` holds from `edges[i]` to `edges[i + 1]` of the interim z."""

    def __init__(self, rule: PromisingRule) -> None:
        if rule.choices > _MOST_SIZES:
            raise TooLarge(f"the promising zone has more than {_MOST_SIZES:,} sizes to choose from")
        self.rule, self.futile = rule, rule.z_at(rule.futility_limit)
        self.low, self.high = (max(rule.z_at(limit), self.futile) for limit in rule.promising_zone)
        steps, allowed = rule.steps()
        self.edges = np.concatenate([[-inf, self.low], np.clip(steps, self.low, self.high), [self.high, inf]])
        self.sizes = np.concatenate([[rule.planned_n], allowed, [rule.planned_n]])

    def size_at(self, z: Floats) -> Floats:
        return np.asarray(self.sizes[np.searchsorted(self.edges[:-1], z, side="right") - 1])


ZoneAt = Callable[[Monitoring], ZoneSteps | None]
"""The promising zone at the last interim look, or None if it cannot be applied there."""


def integrate(
    bounds: Boundaries, *, drift: float, size: float, obey_futility: bool, zone: ZoneSteps | None = None
) -> Operating:
    """Return a design's operating characteristics, taking z to be normal.

    `drift` is the expected z, and `size` the size, at the planned end. A `zone` acts at the last interim look.

    >>> from app.stats.sequential.boundaries import plan_boundaries
    >>> from app.stats.sequential.design import Design, PlannedLook
    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> design = Design(schedule=(PlannedLook(0.5), PlannedLook(1.0)), efficacy=LanDeMetsOBrienFleming())
    >>> operating = integrate(plan_boundaries(design), drift=3.0, size=400, obey_futility=False)
    >>> round(operating.success, 3), round(operating.size_mean, 1)
    (0.85, 360.0)
    """
    last = len(bounds.fractions) - 1
    tally = EndingTally(reviews=last + 1, planned=size)
    harm = as_infinite(bounds.harm_z, BELOW)
    arrivals = bounds.corridor(obey_futility=obey_futility).arrivals(drift, _LOG_SMALLEST)
    for look, (arrival, lower, upper) in enumerate(arrivals):
        mean, reached = drift * sqrt(bounds.fractions[look]), size * bounds.fractions[look]
        if zone and obey_futility and look == last - 1:
            lower = min(max(lower, zone.futile - mean), upper)
        harmed = _below(arrival, min(harm[look] - mean, upper))
        tally.add(look, EFFICACY, chance=exp(arrival.log_beyond(upper, ABOVE)), size=reached)
        tally.add(look, HARM, chance=harmed, size=reached)
        ending, limit = (GOES_ON, upper) if look == last else (FUTILITY, lower)
        tally.add(look, ending, chance=max(_below(arrival, limit) - harmed, 0.0), size=reached)
        if zone and look == last - 1:
            stage = _LastStage(zone, arrival, drift, mean, (lower + mean, upper + mean))
            stage.count(tally, last, harm=harm[-1], size=size)
            break
    return tally.result()


def _below(arrival: Arrival, bound: float) -> float:
    return exp(arrival.log_beyond(bound, BELOW))


class _LastStage:
    """Pieces of the interim z that each have one final size."""

    def __init__(self, zone: ZoneSteps, arrival: Arrival, drift: float, mean: float, limits: Sequence[float]) -> None:
        self.zone, self.drift, rule = zone, drift, zone.rule
        low, high = np.clip(limits, mean - _DEPTH, mean + _DEPTH)
        # Conditional power turns from 0 to 1 over this width of z at the planned size, and more slowly above it.
        width = min(max(sqrt(rule.planned_n / rule.interim_n - 1), 0.02), 1.0)
        self.cuts = np.union1d(np.clip(zone.edges, low, high), np.arange(low, high, width / 5))
        self.halves = np.diff(self.cuts)[:, None] / 2
        self.nodes = self.cuts[:-1, None] + self.halves * (_NODES + 1)
        self.sizes = zone.size_at(self.nodes[:, 1])
        below = np.vectorize(lambda z: _below(arrival, z - mean), otypes=[float])
        self.below_cuts, self.below_nodes = below(self.cuts), below(self.nodes)

    def count(self, tally: EndingTally, look: int, *, harm: float, size: float) -> None:
        arrived, succeeded = np.diff(self.below_cuts), self._passing(self.zone.rule.critical_z)
        harmed = arrived - self._passing(harm) if harm > -inf else np.zeros_like(arrived)
        sizes = self.sizes * size / self.zone.rule.planned_n
        for ending, chances in ((EFFICACY, succeeded), (HARM, harmed), (GOES_ON, arrived - succeeded - harmed)):
            for chance, reached in zip(chances.tolist(), sizes.tolist(), strict=True):
                tally.add(look, ending, chance=chance, size=reached)

    def _passing(self, bound: float) -> Floats:
        """Return, for each piece, the chance of arriving in it and then passing this final bound.

        It is integrated by parts, since the engine gives the distribution of the interim z but not its density.
        """
        rule = self.zone.rule
        offset, slope = rule.hurdle(self.sizes, bound)
        shift = self.drift * np.sqrt((self.sizes - rule.interim_n) / rule.planned_n) - offset
        rises = slope[:, None] * np.exp(-0.5 * (shift[:, None] + slope[:, None] * self.nodes) ** 2) / sqrt(2 * pi)
        gained = self.below_nodes - self.below_cuts[:-1, None]
        at_end = ndtr(shift + slope * self.cuts[1:]) * np.diff(self.below_cuts)
        return np.asarray(at_end - (self.halves * _WEIGHTS * rises * gained).sum(axis=1))

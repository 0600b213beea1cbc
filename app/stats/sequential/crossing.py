"""The chance of stopping at each look, for given bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import exp, inf, isfinite, sqrt

from app.stats.estimable import InvalidInput
from app.stats.sequential.design import check_fractions
from app.stats.sequential.kernel import ABOVE, BELOW, Arrival, Side, depth_for
from app.stats.sequential.numeric import log_sum, log_upper_tail
from app.stats.sequential.rules import check_range

LARGEST_Z = 1e6
_LARGEST_BOUND = 1e100
# Beyond this z a probability is too small for a float.
_UNDERFLOW_Z = 38.0


@dataclass(frozen=True)
class Corridor:
    """Where the trial goes on: lower < z < upper at each look. An absent bound is infinite."""

    fractions: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]

    def arrivals(self, drift: float, log_smallest: float) -> Iterator[tuple[Arrival, float, float]]:
        """Yield each look's arrivals and its centred bounds, accurate for probabilities down to the one given."""
        arrival = Arrival(self.fractions[0], depth_for(log_smallest))
        for look, fraction in enumerate(self.fractions):
            mean = drift * sqrt(fraction)
            lower, upper = self.lower[look] - mean, self.upper[look] - mean
            yield arrival, lower, upper
            if look + 1 < len(self.fractions):
                arrival = arrival.continuing(lower, upper, self.fractions[look + 1])

    def log_stops(self, side: Side, drift: float, log_smallest: float) -> list[float]:
        """Return the log probability of first stopping on this side, at each look."""
        return [
            arrival.log_beyond(upper if side == ABOVE else lower, side)
            for arrival, lower, upper in self.arrivals(drift, log_smallest)
        ]

    def log_total(self, side: Side, drift: float, log_smallest: float) -> float:
        total = -inf
        for log_stop in self.log_stops(side, drift, log_smallest):
            total = log_sum(total, log_stop)
        return total

    def stops(self, side: Side, drift: float) -> list[float]:
        """Return the probability of first stopping on this side at each look, with small ones accurate too."""
        bounds = self.upper if side == ABOVE else self.lower
        later = zip(bounds[1:], self.fractions[1:], strict=True)
        distances = [side * (bound - drift * sqrt(fraction)) for bound, fraction in later if isfinite(bound)]
        furthest = min(max([2.0, *distances]), _UNDERFLOW_Z)
        return [min(exp(value), 1.0) for value in self.log_stops(side, drift, log_upper_tail(furthest))]


@dataclass(frozen=True)
class Crossing:
    """The probabilities of first stopping at each look, which are not cumulative."""

    efficacy: tuple[float, ...]
    futility: tuple[float, ...]


def crossing_probabilities(
    *,
    fractions: Sequence[float],
    efficacy_z: Sequence[float | None],
    futility_z: Sequence[float | None] | None = None,
    drift: float = 0.0,
) -> Crossing:
    """Return the chance of first stopping at each look, for efficacy and for futility.

    The trial stops at z >= efficacy or z <= futility (any lower bound); Z(t) has mean drift * sqrt(t).

    >>> crossing = crossing_probabilities(fractions=[0.5, 1.0], efficacy_z=[2.8, 1.98], drift=3.0)
    >>> [round(chance, 3) for chance in crossing.efficacy]
    [0.249, 0.599]
    """
    check_range("drift", drift, -LARGEST_Z, LARGEST_Z)
    corridor = checked_corridor(fractions, efficacy_z, futility_z)
    return Crossing(efficacy=tuple(corridor.stops(ABOVE, drift)), futility=tuple(corridor.stops(BELOW, drift)))


def checked_corridor(
    fractions: Sequence[float], efficacy_z: Sequence[float | None], futility_z: Sequence[float | None] | None
) -> Corridor:
    """Return the corridor between a caller's bounds, refusing bounds that do not match the looks or that cross."""
    check_fractions(fractions)
    futility_z = [None] * len(fractions) if futility_z is None else futility_z
    for field, bounds in (("efficacy_z", efficacy_z), ("futility_z", futility_z)):
        if len(bounds) != len(fractions):
            raise InvalidInput(field, "must list one bound, or null, for each look")
        for bound in bounds:
            check_range(field, bound or 0, -_LARGEST_BOUND, _LARGEST_BOUND)
    corridor = Corridor(fractions, as_infinite(futility_z, BELOW), as_infinite(efficacy_z, ABOVE))
    for look, (lower, upper) in enumerate(zip(corridor.lower, corridor.upper, strict=True), start=1):
        if lower > upper:
            raise InvalidInput("futility_z", f"lies above the efficacy bound at look {look}")
    return corridor


def as_infinite(bounds: Sequence[float | None], side: Side) -> list[float]:
    """Replace each absent bound by infinity on its side."""
    return [side * inf if bound is None else bound for bound in bounds]


def as_optional(bounds: Sequence[float]) -> tuple[float | None, ...]:
    """Replace each infinite bound by None."""
    return tuple(bound if isfinite(bound) else None for bound in bounds)

"""The distribution of where a trial stops, under each way of ranking its outcomes."""

from dataclasses import dataclass
from math import exp, inf, log, sqrt
from typing import Literal

from app.stats.sequential.crossing import Corridor
from app.stats.sequential.kernel import ABOVE, BELOW, Arrival, Side
from app.stats.sequential.numeric import log_difference, log_sum, log_upper_tail, solve_increasing, upper_quantile

Ordering = Literal["stage-wise", "likelihood-ratio", "sample-mean"]


@dataclass(frozen=True)
class Stop:
    """A trial that ended at the look `index` (from 0) with this z. At the corridor's last look every path ends."""

    corridor: Corridor
    index: int
    z: float

    @classmethod
    def within(cls, corridor: Corridor, index: int, z: float, *, keep_later_looks: bool) -> "Stop":
        """Return the stop at one look of a corridor.

        Later looks are kept only if the bounds explain the stop; otherwise this look counts as the last.
        """
        crossed = not corridor.lower[index] < z < corridor.upper[index]
        count = len(corridor.fractions) if keep_later_looks and crossed else index + 1
        lower, upper = [*corridor.lower[: count - 1], 0.0], [*corridor.upper[: count - 1], 0.0]
        return cls(Corridor(corridor.fractions[:count], lower, upper), index, z)

    @property
    def root_fraction(self) -> float:
        return sqrt(self.corridor.fractions[self.index])

    def p_value(self, ordering: Ordering, side: Side) -> float:
        """Return the chance, at drift 0, of an outcome at least this far toward benefit (ABOVE) or harm (BELOW)."""
        log_smallest = log_upper_tail(min(max(side * self.z, 2.0), 38.0))
        return min(exp(self._log_tail(ordering, side, 0.0, log_smallest)), 1.0)

    def expected_z_at(self, ordering: Ordering, side: Side, probability: float) -> float:
        """Return the true effect, as the expected z at this look, at which this side's tail has this probability."""
        log_target = log(probability)
        target = upper_quantile(log_target)

        def excess(expected_z: float) -> float:
            log_tail = self._log_tail(ordering, side, expected_z / self.root_fraction, log_target)
            return side * (target - upper_quantile(log_tail))

        return solve_increasing(excess, start=self.z - side * target)

    def bias_adjusted_z(self) -> float:
        """Return the expected z at this look of the effect whose mean estimate on stopping is the one observed.

        Reference: Whitehead (1986), Biometrika 73, 573-581.
        """
        return solve_increasing(lambda expected_z: expected_z + self._bias(expected_z) - self.z, start=self.z)

    def _bias(self, expected_z: float) -> float:
        looks = zip(self.corridor.arrivals(expected_z / self.root_fraction, -4.0), self.corridor.fractions, strict=True)
        return self.root_fraction * sum(
            (arrival.moment_beyond(upper, ABOVE) + arrival.moment_beyond(lower, BELOW)) / sqrt(fraction)
            for (arrival, lower, upper), fraction in looks
        )

    def _log_tail(self, ordering: Ordering, side: Side, drift: float, log_smallest: float) -> float:
        observed = self.z - drift * self.root_fraction
        total = -inf
        for look, (arrival, lower, upper) in enumerate(self.corridor.arrivals(drift, log_smallest)):
            near, far = (upper, lower) if side == ABOVE else (lower, upper)
            if ordering == "sample-mean":
                threshold = observed * sqrt(self.corridor.fractions[look]) / self.root_fraction
            else:
                threshold = near if ordering == "stage-wise" and look < self.index else observed
            total = log_sum(total, _log_stop_beyond(arrival, threshold, side, near, far))
        return total


def _log_stop_beyond(arrival: Arrival, threshold: float, side: Side, near: float, far: float) -> float:
    """Return the log chance of stopping here beyond the threshold.

    That is past the `near` bound on this side, or past the `far` one on the other.
    """
    if near == far or side * threshold >= side * near:
        return arrival.log_beyond(threshold, side)
    past_near = arrival.log_beyond(near, side)
    if side * threshold >= side * far:
        return past_near
    return log_sum(past_near, log_difference(arrival.log_beyond(threshold, side), arrival.log_beyond(far, side)))

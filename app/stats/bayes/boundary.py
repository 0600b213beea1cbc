"""Which final tables succeed.

One more control event never lowers the probability that the treatment rate is lower, and one more treatment
event never raises it. So the successes lie on one side of a rising staircase. With events allowed to be fractional
the staircase lies under a smooth curve, and long stretches of it are read from a few points of that curve.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from math import floor, inf

import numpy as np
from numpy.polynomial import chebyshev

from app.stats.bayes.posterior import LARGEST_ARM, probability_lower, probit
from app.stats.bayes.prior import DEFAULT_PRIOR, Prior
from app.stats.bayes.slices import BinomialLikelihood
from app.stats.columns import Floats, Whole
from app.stats.estimable import InvalidInput
from app.stats.roots import increasing_root
from app.stats.statistic import Better

SMALLEST_TAIL = 1e-6
_TIE = 1e-9  # a probability that equals the threshold by symmetry must not exceed it by rounding
_NODES = -np.cos(np.pi * np.arange(13) / 12)
_SHORTEST_FITTED = 20
_MOST_SECANTS = 6
_FIT_ERROR = 0.01  # in events


def success_boundary(
    *,
    treatment_n: int,
    control_n: int,
    threshold: float,
    better: Better,
    prior: Prior = DEFAULT_PRIOR,
    control_events: range | None = None,
) -> Whole:
    """Return the last treatment count that succeeds, for each number of control events (by default 0 to `control_n`).

    Success is `probability_better` above the threshold. Where lower is better, that is any count up to the
    boundary, which is -1 if there is none. Where higher is, any count from it, and `treatment_n` + 1 if none.
    """
    check_threshold(threshold)
    for field, n in (("treatment_n", treatment_n), ("control_n", control_n)):
        if not 0 <= n <= LARGEST_ARM:
            raise InvalidInput(field, f"must lie between 0 and {LARGEST_ARM:,}")
    counts = range(control_n + 1) if control_events is None else control_events
    if not counts or counts.step != 1 or counts[0] < 0 or counts[-1] > control_n:
        raise InvalidInput("control_events", "must be consecutive counts between 0 and control_n")
    if better == "lower":
        return Staircase(treatment_n, control_n, threshold, prior, -1, treatment_n).over(counts[0], counts[-1])
    mirrored = Staircase(treatment_n, control_n, threshold, prior.mirrored(), -1, treatment_n)
    return treatment_n - mirrored.over(control_n - counts[-1], control_n - counts[0])[::-1]


def check_threshold(threshold: float) -> None:
    if not SMALLEST_TAIL <= threshold <= 1 - SMALLEST_TAIL:
        raise InvalidInput("threshold", f"must lie between {SMALLEST_TAIL:f} and {1 - SMALLEST_TAIL:f}")


@dataclass(frozen=True)
class Staircase:
    """The most treatment events that succeed when lower is better, held within `lowest` to `highest`."""

    treatment_n: int
    control_n: int
    threshold: float
    prior: Prior
    lowest: int
    highest: int

    def over(self, first: int, last: int) -> Whole:
        """Return the steps for control events from `first` to `last`."""
        steps = np.empty(last - first + 1, dtype=np.int64)
        steps[0] = self._step(first, self.lowest, self.highest)
        steps[-1] = self._step(last, int(steps[0]), self.highest)
        # Where the staircase rests on a limit the curve has left it, so those stretches are set apart first.
        start = self._first_above(self.lowest, first, last) if steps[0] == self.lowest else first
        stop = self._first_above(self.highest - 1, start, last) if steps[-1] == self.highest else last + 1
        steps[: start - first], steps[stop - first :] = self.lowest, self.highest
        if start < stop:
            free = steps[start - first : stop - first]
            if start > first:
                free[0] = self._step(start, self.lowest + 1, self.highest - 1)
            if stop <= last:
                free[-1] = self._step(stop - 1, int(free[0]), self.highest - 1)
            self._fill(free, start)
        return steps

    def _first_above(self, step: int, first: int, last: int) -> int:
        """Return the fewest control events at which one treatment event more than `step` succeeds.

        If there are none, it is `last` + 1.
        """
        return first + bisect_left(
            range(first, last + 1), True, key=lambda events: self._shortfall(step + 1, events) < 0
        )

    def _fill(self, steps: Whole, first: int) -> None:
        """Fill in the steps between the two known ends."""
        low, high = int(steps[0]), int(steps[-1])
        if low == high or steps.size <= 2:
            steps[1:-1] = low
            return
        if min(steps.size, high - low) > _SHORTEST_FITTED and self._fill_from_curve(steps, first):
            return
        # What defeats a polynomial is the bend beside no events, or nothing but events, so cut close to that end.
        is_long = min(steps.size, high - low) > 2 * _SHORTEST_FITTED
        side = -1 if low < _SHORTEST_FITTED else 1 if self.treatment_n - high < _SHORTEST_FITTED else 0
        cut = self._spread(first, steps.size, np.array([0.7 * side * is_long]))[0]
        middle = min(max(round(cut) - first, 1), steps.size - 2)
        steps[middle] = self._step(first + middle, low, high, guess=low + (high - low) * middle / (steps.size - 1))
        self._fill(steps[: middle + 1], first)
        self._fill(steps[middle:], first + middle)

    def _fill_from_curve(self, steps: Whole, first: int) -> bool:
        """Fill in the steps from a polynomial, or return False if none can follow the curve here.

        Steps too near it to call are tested one by one.
        """
        low, high = int(steps[0]), int(steps[-1])
        heights: list[float] = []
        miss = 0.5
        for events in self._spread(first, steps.size, _NODES):
            chord = low + (events - first) / (steps.size - 1) * (high - low)
            heights.append(self._crossing(events, chord + miss, low, high + 1, 1e-5))
            miss = heights[-1] - chord
        series = chebyshev.chebfit(_NODES, heights, _NODES.size - 1)
        # A series that decays slowly is out by several times its last terms.
        error = 10 * float(np.abs(series[-3:]).sum()) + 1e-4
        if error > _FIT_ERROR:
            return False
        angles = self._angles(first + np.arange(steps.size))
        curve = chebyshev.chebval(2 * (angles - angles[0]) / (angles[-1] - angles[0]) - 1, series)
        steps[1:-1] = np.clip(np.floor(curve[1:-1]), low, high)
        for index in np.flatnonzero(np.abs(curve - np.rint(curve)) < error):
            nearest = min(max(round(curve[index]), low + 1), high)
            steps[index] = nearest if self._shortfall(nearest, first + int(index)) < 0 else nearest - 1
        return True

    def _angles(self, control_events: Whole) -> Floats:
        """Return the control events on the arcsine scale.

        The curve bends like a square root towards both ends, which the arcsine scale straightens.
        """
        return np.arcsin(np.sqrt((control_events + 0.5) / (self.control_n + 1)))

    def _spread(self, first: int, count: int, points: Floats) -> Floats:
        """Lay points from -1 to 1 over a stretch of control events, evenly on the arcsine scale."""
        start, end = self._angles(np.array([first, first + count - 1]))
        events = np.sin(start + (end - start) * (points + 1) / 2) ** 2 * (self.control_n + 1) - 0.5
        return np.asarray(np.clip(events, first, first + count - 1))

    def _step(self, control_events: int, low: int, high: int, guess: float | None = None) -> int:
        """Find one step, known to lie from `low` to `high`. It is settled by testing whole tables."""
        if guess is None:
            guess = (control_events + 0.5) / (self.control_n + 1) * self.treatment_n
        if high - low > 8:
            guess = self._crossing(control_events, guess, low + 1, high, 0.1)
        trial = floor(guess)
        stride = 1
        while low < high:
            trial = min(max(trial, low + 1), high)
            if self._shortfall(trial, control_events) < 0:
                low, trial = trial, min(trial + stride, (trial + high + 1) // 2)
            else:
                high, trial = trial - 1, max(trial - stride, (low + trial) // 2)
            stride *= 2
        return low

    def _crossing(self, control_events: float, guess: float, low: float, high: float, tolerance: float) -> float:
        def shortfall(events: float) -> float:
            return self._shortfall(events, control_events)

        # On the probit scale the shortfall is nearly straight, with about the slope of a z statistic.
        rate = (control_events + 0.5) / (self.control_n + 1)
        slope = ((self.treatment_n + 1) * rate * (1 - rate) * (1 + self.treatment_n / (self.control_n + 1))) ** -0.5
        if (root := _secant(shortfall, min(max(guess, low), high), slope, (low, high), tolerance)) is not None:
            return root
        step = max(1.0, (high - low) / 300)
        return increasing_root(shortfall, guess=guess, step=step, low=low, high=high, tolerance=tolerance)

    def _shortfall(self, treatment_events: float, control_events: float) -> float:
        """Return how far a table falls short of the threshold, on the probit scale. It is negative for a success."""
        arms = (
            BinomialLikelihood(treatment_events, self.treatment_n),
            BinomialLikelihood(control_events, self.control_n),
        )
        return probit(self.threshold) + _TIE - probit(probability_lower(*arms, self.prior))


def _secant(
    function: Callable[[float], float], at: float, slope: float, limits: tuple[float, float], tolerance: float
) -> float | None:
    """Find the root in about half the evaluations of a bracketing search.

    The answer is None if the search strays or is slow to settle.
    """
    value, before = function(at), inf
    for _ in range(_MOST_SECANTS):
        step = -value / slope
        if not limits[0] <= at + step <= limits[1]:
            return None
        # The error left is about the product of the last two steps, times a curvature that is at most 1 / events.
        room = min(at - limits[0], limits[1] - at, 1.0)
        if step == 0 or (before < inf and abs(step) * min(before, 1.0) < tolerance * room):
            return at + step
        at, before, last = at + step, abs(step), value
        value = function(at)
        if not (slope := (value - last) / step) > 0:
            return None
    return None

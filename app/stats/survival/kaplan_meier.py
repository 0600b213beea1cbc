"""The Kaplan-Meier curve of one group."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, Whole, finite_column
from app.stats.comparison import Estimate, Interval, critical_z
from app.stats.estimable import NotEstimable
from app.stats.survival.risk_sets import follow_up

_NOT_REACHED = NotEstimable("not reached")
_NO_INTERVAL = NotEstimable("the log-log interval does not exist where survival is 0 or 1")
_NOT_FOLLOWED = NotEstimable("no subject has been followed for this long")


@dataclass(frozen=True)
class Median:
    """The median time to the event, with its limits.

    The limits are Brookmeyer and Crowley's. Either can exist without the median.
    """

    time: float | NotEstimable
    lower: float | NotEstimable
    upper: float | NotEstimable


@dataclass(frozen=True)
class KaplanMeier:
    """A Kaplan-Meier curve with its limits.

    There is one entry for each distinct time of an event or a censoring, with the values just after it.

    The limits are log-log with Greenwood's variance. They equal `survival` where it is 0 or 1, for drawing.
    """

    times: Floats
    at_risk: Whole
    events: Whole
    censored: Whole
    survival: Floats
    lower: Floats
    upper: Floats

    def at(self, times: ArrayLike) -> list[Estimate]:
        """Return the survival at each time, counting the events at that time."""
        asked = finite_column(times, "at")
        steps = np.searchsorted(self.times, asked, side="right") - 1
        return [self._estimate(time, step) for time, step in zip(asked.tolist(), steps.tolist(), strict=True)]

    def number_at_risk(self, times: ArrayLike) -> list[int]:
        """Count the subjects followed for at least each time."""
        steps = np.searchsorted(self.times, finite_column(times, "at"))
        return [int(count) for count in np.append(self.at_risk, 0)[steps]]

    def median(self) -> Median:
        # Where survival has reached 0 there are no limits, so none can cross one half.
        lower, upper = (np.where(self.survival > 0, limit, 1.0) for limit in (self.lower, self.upper))
        return Median(self._halfway(self.survival), self._halfway(lower), self._halfway(upper))

    def _estimate(self, time: float, step: int) -> Estimate:
        if self.times.size == 0 or (time > self.times[-1] and self.survival[-1] > 0):
            return Estimate(_NOT_FOLLOWED, _NOT_FOLLOWED)
        survival = float(self.survival[step]) if step >= 0 else 1.0
        if not 0 < survival < 1:
            return Estimate(survival, _NO_INTERVAL)
        return Estimate(survival, Interval(float(self.lower[step]), float(self.upper[step])))

    def _halfway(self, curve: Floats) -> float | NotEstimable:
        """Return when a curve falls to one half; the middle of the stretch, if it rests exactly there."""
        reached, passed = self.times[curve <= 0.5 + 1e-10], self.times[curve < 0.5 - 1e-10]
        if reached.size == 0:
            return _NOT_REACHED
        return float(reached[0] + passed[0]) / 2 if passed.size else float(reached[0])


def kaplan_meier(*, time: ArrayLike, event: ArrayLike, alpha: float = 0.025) -> KaplanMeier:
    """Estimate the survival curve of one group.

    `event` is 1, or 0 if the subject is censored at `time`.

    >>> curve = kaplan_meier(time=[3, 5, 8, 9, 12, 15, 20], event=[1, 1, 0, 1, 1, 0, 1])
    >>> (at_ten,) = curve.at([10])
    >>> round(at_ten.value, 3), [round(limit, 3) for limit in at_ten.interval]
    (0.536, [0.132, 0.825])
    >>> curve.median().time
    12.0
    """
    z = critical_z(alpha)
    observed, had_event = follow_up(time, event)
    times, step, leaving = np.unique(observed, return_inverse=True, return_counts=True)
    events = np.bincount(step[had_event], minlength=times.size)
    at_risk = np.cumsum(leaving[::-1])[::-1]
    survival = np.cumprod(1 - events / at_risk, dtype=np.float64)
    greenwood = np.cumsum(events / at_risk / np.maximum(at_risk - events, 1))
    inside = (survival > 0) & (survival < 1)
    power = np.ones(times.size)
    power[inside] = np.exp(z * np.sqrt(greenwood[inside]) / -np.log(survival[inside]))
    return KaplanMeier(times, at_risk, events, leaving - events, survival, survival**power, survival ** (1 / power))

"""The mean number of events that a subject has had by each time."""

from dataclasses import dataclass
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, finite_column
from app.stats.comparison import Estimate, critical_z, wald_estimate
from app.stats.counts.histories import EventTimes, Histories, event_histories
from app.stats.estimable import NotEstimable

_UNFOLLOWED = NotEstimable("no subject has been followed for this long")
_NONE_YET = NotEstimable("no event has occurred by this time")


@dataclass(frozen=True)
class MeanCount:
    """A curve that steps up to `mean` at each of `times`. It ends at `last_follow_up`, None with no subjects."""

    times: Floats
    mean: Floats
    variance: Floats
    last_follow_up: float | None
    alpha: float

    def at(self, times: ArrayLike) -> list[Estimate]:
        """Return the mean count by each time, events at that time included, with Wald's interval on the log scale."""
        asked = finite_column(times, "at")
        steps = np.searchsorted(self.times, asked, "right") - 1
        return [self._point(time, step) for time, step in zip(asked, steps, strict=True)]

    def limits(self) -> tuple[Floats, Floats]:
        """Return the lower and upper limits of that interval at each of the curve's own times."""
        factor = np.exp(critical_z(self.alpha) * np.sqrt(self.variance) / self.mean)
        return self.mean / factor, self.mean * factor

    def _point(self, time: float, step: int) -> Estimate:
        if self.last_follow_up is None or time > self.last_follow_up:
            return Estimate(_UNFOLLOWED, _UNFOLLOWED)
        if step < 0:
            return Estimate(0.0, _NONE_YET)
        mean = float(self.mean[step])
        error = sqrt(self.variance[step]) / mean
        on_log_scale = wald_estimate(estimate=log(mean), standard_error=error, measure="ratio", alpha=self.alpha)
        return Estimate(mean, on_log_scale.interval)


def mean_cumulative_count(*, follow_up: ArrayLike, event_times: EventTimes, alpha: float = 0.025) -> MeanCount:
    """Estimate the mean number of events by each time, by Nelson and Aalen's sum of d / Y.

    At each time, d events occur among the Y subjects whose follow-up is at least that long. The variance is robust:
    it is the sum over subjects of the square of sum((dN - d / Y) / Y), over the times when the subject is followed,
    dN being their own events. Death only ends follow-up, so where it is common the curve overstates the real burden.

    Reference: Lawless and Nadeau (1995), Technometrics 37, 158-168.

    >>> curve = mean_cumulative_count(follow_up=[12, 10, 6, 12], event_times=[[2, 7], [], [3], [1, 4, 9]])
    >>> (point,) = curve.at([8])
    >>> round(point.value, 3), [round(limit, 3) for limit in point.interval]
    (1.333, [0.692, 2.569])
    """
    critical_z(alpha)
    histories = event_histories(follow_up, event_times)
    ends = histories.follow_up
    times, events = np.unique(histories.time, return_counts=True)
    at_risk = ends.size - np.searchsorted(np.sort(ends), times).astype(float)
    variance = _robust_variance(histories, times, events / at_risk, at_risk)
    return MeanCount(times, np.cumsum(events / at_risk), variance, float(ends.max()) if ends.size else None, alpha)


def _robust_variance(histories: Histories, times: Floats, steps: Floats, at_risk: Floats) -> Floats:
    """Return the sum over subjects of (own - shared)^2 at each time, from running totals alone.

    A subject's `own` sums 1 / Y over their events, and `shared` sums d / Y^2 until their follow-up ends.
    """
    order = np.lexsort((histories.time, histories.subject))
    subject, step = histories.subject[order], np.searchsorted(times, histories.time[order])
    jump = 1 / at_risk[step]
    before = np.cumsum(jump) - jump
    own_before = before - before[np.searchsorted(subject, subject)]
    own_squares = np.cumsum(np.bincount(step, jump * (2 * own_before + jump), times.size))

    shared, gone_by = np.cumsum(steps / at_risk), np.searchsorted(times, histories.follow_up, "right")
    last_own: Floats = np.bincount(subject, jump, gone_by.size).astype(float)
    last_shared: Floats = np.append(0.0, shared)[gone_by]

    def among_those_gone(values: Floats) -> Floats:
        return np.cumsum(np.bincount(gone_by, values, times.size + 1), dtype=float)[:-1]

    own_of_followed = np.cumsum(steps) - among_those_gone(last_own)
    followed = shared * (at_risk * shared - 2 * own_of_followed)
    variance = own_squares + followed + among_those_gone(last_shared * (last_shared - 2 * last_own))
    return np.where(variance > 1e-10 * own_squares, variance, 0.0)  # anything less is what rounding leaves of zero

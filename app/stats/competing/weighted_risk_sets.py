"""The risk sets of Fine and Gray's model in one stratum, as running sums over subjects in order of time.

A subject stays in the risk set after a competing event at x, and at time t weighs G(t-) / G(x-), where G is the
Kaplan-Meier curve of censoring. That weight is a factor of t times a factor of x, so no pair of subjects is visited.
"""

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.competing.incidence import CENSORED, COMPETING, OF_INTEREST


class WeightedRiskSets:
    """Sums over the risk sets of the subjects in `rows`.

    `self.rows` are those rows in order of time, and `self.events` are the places among them of the events of interest.
    Every array that is passed or returned has a column for each of the one or of the other.
    """

    def __init__(self, times: Floats, causes: Whole, rows: Whole) -> None:
        self.rows = rows[np.argsort(times[rows])]
        times, causes = times[self.rows], causes[self.rows]
        self.events = np.flatnonzero(causes == OF_INTEREST)
        _, first, step = np.unique(times, return_index=True, return_inverse=True)
        self._censored = causes == CENSORED
        self._earlier = first[step]
        self._not_later = np.append(first[1:], times.size)[step]
        self._events_earlier = np.searchsorted(self.events, self._earlier)
        self._events_not_later = np.searchsorted(self.events, self._not_later)
        leaving = np.bincount(step[self._censored], minlength=first.size) / (times.size - first)
        uncensored = np.append(1.0, np.cumprod(1 - leaving))[step]
        self._event_factor = uncensored[self.events]
        self._competing_factor = (causes == COMPETING) / uncensored

    def over_risk_sets(self, by_subject: Floats) -> Floats:
        """For each event, return the weighted sum over the subjects at risk."""
        earlier = self._earlier[self.events]
        kept_on = _sums_before(by_subject * self._competing_factor, earlier)
        return np.asarray(_sums_from(by_subject, earlier) + self._event_factor * kept_on)

    def while_at_risk(self, by_event: Floats) -> Floats:
        """For each subject, return the weighted sum over the events for which they are at risk."""
        kept_on = _sums_from(by_event * self._event_factor, self._events_not_later)
        return np.asarray(_sums_before(by_event, self._events_not_later) + self._competing_factor * kept_on)

    def across_each_time(self, by_subject: Floats, by_event: Floats) -> Floats:
        """At each subject's time u, sum the weighted products of competing events before u and events from u on.

        These are the pairs whose weight a censoring at u affects.
        """
        before = _sums_before(by_subject * self._competing_factor, self._earlier)
        return before * _sums_from(by_event * self._event_factor, self._events_earlier)

    def censoring_integrals(self, by_subject: Floats) -> Floats:
        """Integrate a function of time, over the number at risk, against each subject's censoring martingale."""
        at_risk = self.rows.size - self._earlier
        jumps = by_subject * self._censored / at_risk
        return np.asarray(jumps - _sums_before(jumps / at_risk, self._not_later))


def _sums_before(values: Floats, places: Whole) -> Floats:
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums.take(places, axis=-1)


def _sums_from(values: Floats, places: Whole) -> Floats:
    # Summed from the far end, since a total less a running sum would lose the small risk sets.
    return _sums_before(values[..., ::-1], values.shape[-1] - places)

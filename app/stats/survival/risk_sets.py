"""Who is at risk, and who has the event, at each event time of each stratum."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole, finite_column, flag_column, level_codes
from app.stats.estimable import InvalidInput


@dataclass(frozen=True)
class RiskSets:
    """The numbers at risk and the events in each arm, with one entry for each stratum and time with an event.

    A subject censored at that time is still at risk.
    """

    treatment_at_risk: Floats
    control_at_risk: Floats
    treatment_events: Floats
    control_events: Floats

    @property
    def events(self) -> Floats:
        return self.treatment_events + self.control_events


def follow_up(time: ArrayLike, event: ArrayLike) -> tuple[Floats, Flags]:
    """Return the times and event flags as arrays, refusing a time that is negative or missing."""
    times = finite_column(time, "time")
    if (times < 0).any():
        raise InvalidInput("time", "must not be negative")
    return times, flag_column(event, "event", size=times.size)


def risk_sets(*, time: ArrayLike, event: ArrayLike, treated: ArrayLike, stratum: ArrayLike | None = None) -> RiskSets:
    """Count who is at risk and who has the event in each arm, at each event time of each stratum."""
    times, events = follow_up(time, event)
    arm = flag_column(treated, "treated", size=times.size)
    # One sortable key for each subject, so that any number of strata takes a single pass.
    starts = stratum_codes(stratum, times.size) * times.size
    keys = starts + np.unique(times, return_inverse=True)[1]
    event_keys = np.unique(keys[events])
    stratum_ends = (event_keys // max(times.size, 1) + 1) * times.size

    def between(subjects: Flags, ends: Whole) -> Floats:
        ordered = np.sort(keys[subjects])
        return (np.searchsorted(ordered, ends) - np.searchsorted(ordered, event_keys)).astype(float)

    return RiskSets(
        treatment_at_risk=between(arm, stratum_ends),
        control_at_risk=between(~arm, stratum_ends),
        treatment_events=between(arm & events, event_keys + 1),
        control_events=between(~arm & events, event_keys + 1),
    )


def stratum_codes(stratum: ArrayLike | None, size: int) -> Whole:
    """Number each subject's stratum from 0, refusing a missing one. With no `stratum`, all share one."""
    if stratum is None:
        return np.zeros(size, dtype=np.int64)
    codes, _ = level_codes(stratum, "stratum", size=size)
    if (codes < 0).any():
        raise InvalidInput("stratum", "must not be missing")
    return codes

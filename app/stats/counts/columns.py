"""Checks on each subject's count of events and time at risk."""

from numpy.typing import ArrayLike

from app.stats.columns import Floats, finite_column
from app.stats.estimable import InvalidInput, NotEstimable

MOST_EVENTS = 1_000_000
NO_EVENTS = NotEstimable("no subject has an event")
ARM_WITHOUT_EVENTS = NotEstimable("an arm has no events")


def count_columns(events: ArrayLike, time: ArrayLike) -> tuple[Floats, Floats]:
    """Return the counts and times as arrays. A time may be 0, but only for a subject with no events."""
    counts = finite_column(events, "events")
    if ((counts < 0) | (counts > MOST_EVENTS) | (counts != counts.round())).any():
        raise InvalidInput("events", f"must hold whole numbers from 0 to {MOST_EVENTS:,}")
    times = finite_column(time, "time", size=counts.size)
    if (times < 0).any():
        raise InvalidInput("time", "must not be negative")
    if counts[times == 0].any():
        raise InvalidInput("time", "must be above 0 for a subject who has an event")
    return counts, times

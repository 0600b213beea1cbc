"""The times of each subject's events, checked against their follow-up."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole, finite_column
from app.stats.estimable import InvalidInput

EventTimes = Sequence[Sequence[float] | Floats]


@dataclass(frozen=True)
class Histories:
    """`follow_up` has an entry for each subject. `time` and `subject` have one for each event, in no set order."""

    follow_up: Floats
    time: Floats
    subject: Whole

    def of(self, kept: Flags) -> "Histories":
        """Return the histories of the subjects marked `kept`, numbered afresh."""
        theirs = kept[self.subject]
        return Histories(self.follow_up[kept], self.time[theirs], (np.cumsum(kept) - 1)[self.subject[theirs]])


def event_histories(follow_up: ArrayLike, event_times: EventTimes) -> Histories:
    """Gather a list of times for each subject, refusing a time outside their follow-up. Times may repeat."""
    ends = finite_column(follow_up, "follow_up")
    if (ends < 0).any():
        raise InvalidInput("follow_up", "must not be negative")
    if len(event_times) != ends.size:
        raise InvalidInput("event_times", f"must have {ends.size} lists, one for each subject")
    time = finite_column(list(chain.from_iterable(event_times)), "event_times")
    subject = np.repeat(np.arange(ends.size), [len(times) for times in event_times])
    if ((time < 0) | (time > ends[subject])).any():
        raise InvalidInput("event_times", "must lie between 0 and the end of the subject's follow-up")
    return Histories(ends, time, subject)

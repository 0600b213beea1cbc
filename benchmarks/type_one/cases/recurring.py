"""Events that recur, in 400 subjects who differ in how prone they are. Each counts for the time followed so far."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.comparison import Comparison
from app.stats.counts.rates import compare_counts
from app.stats.counts.recurrent import compare_recurrent_events
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 400
Model = Callable[[Floats, list[Floats], Flags], Comparison]


def _negative_binomial(followed: Floats, times: list[Floats], treated: Flags) -> Comparison:
    return compare_counts(events=[len(each) for each in times], time=followed, treated=treated, better="lower")


def _proportional_rates(followed: Floats, times: list[Floats], treated: Flags) -> Comparison:
    return compare_recurrent_events(follow_up=followed, event_times=times, treated=treated, better="lower")


def _trial(model: Model, shape: float, random: np.random.Generator) -> Iterator[Look]:
    """Enrol for 18 months, follow each for 12 or until they leave, and look at months 13, 20 and 30.

    A year has 1.2 events, with a dispersion of 0.8. A `shape` above 1 makes the rate fall over time.
    """
    treated, enrolled = random.random(SUBJECTS) < 0.5, random.uniform(0, 18, SUBJECTS)
    stay = np.minimum(random.exponential(75, SUBJECTS), 12)
    counts = random.poisson(1.2 * random.gamma(1.25, 0.8, SUBJECTS))
    times = 12 * random.random((SUBJECTS, counts.max())) ** shape
    times[np.arange(counts.max()) >= counts[:, None]] = np.inf
    for month in (13, 20, 30):
        is_in = enrolled < month
        followed = np.minimum(stay, month - enrolled)[is_in]
        is_seen = times[is_in] <= followed[:, None]
        seen = np.split(times[is_in][is_seen], np.cumsum(is_seen.sum(axis=1))[:-1])
        yield Look(model(followed, seen, treated[is_in]).statistic)


CASES = [
    Case("Counts, by the negative binomial model", partial(_trial, _negative_binomial, 1)),
    Case("Recurrent events, by proportional rates that fall over time", partial(_trial, _proportional_rates, 1.5)),
]

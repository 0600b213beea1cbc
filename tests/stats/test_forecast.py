"""A forecast's interval covers the day on which simulated trials reach their count."""

import numpy as np
from pytest import approx

from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.forecast import Enrolling, wait_for_outcomes, wait_for_timed_events

RUNS = 150


def covered(waits, truths):
    inside = [wait.earliest <= truth <= (wait.latest or np.inf) for wait, truth in zip(waits, truths, strict=True)]
    late = [truth > wait.expected for wait, truth in zip(waits, truths, strict=True)]
    return np.mean(inside), np.mean(late)


def trials():
    random = np.random.default_rng(3)
    for _ in range(RUNS):
        enrolled = np.cumsum(random.exponential(1.0, 700)) - 400
        enrolling = Enrolling(
            recent=int(np.sum((enrolled > -182) & (enrolled <= 0))), days=182, room=int(np.sum(enrolled > 0))
        )
        yield random, enrolled, enrolling


def test_timed_events():
    waits, truths = [], []
    for random, enrolled, enrolling in trials():
        ends = enrolled + random.exponential(900, enrolled.size)
        events, known = int(np.sum(ends <= 0)), enrolled <= 0
        exposure = float(np.sum(np.minimum(ends, 0)[known] - enrolled[known]))
        facts = {"events": events, "lost": 0, "exposure": exposure, "at_risk": -enrolled[known & (ends > 0)]}
        waits.append(wait_for_timed_events(250 - events, enrolling=enrolling, **facts))
        truths.append(np.sort(ends)[249])
    inside, late = covered(waits, truths)
    assert (inside, late) == (approx(0.95, abs=0.05), approx(0.5, abs=0.13))


def test_timed_events_with_a_limit_on_follow_up():
    waits, truths = [], []
    for random, enrolled, enrolling in trials():
        times, known = random.exponential(400, enrolled.size), enrolled <= 0
        ends = np.where(times <= 120, enrolled + times, np.inf)
        events, so_far = int(np.sum(ends <= 0)), np.minimum(np.minimum(times, 120), -enrolled)
        facts = {"events": events, "lost": 0, "exposure": so_far[known].sum(), "at_risk": so_far[known & (ends > 0)]}
        waits.append(wait_for_timed_events(40, enrolling=enrolling, longest=120, **facts))
        truths.append(np.sort(ends)[events + 39])
    inside, late = covered(waits, truths)
    assert (inside, late) == (approx(0.95, abs=0.05), approx(0.5, abs=0.13))


def test_binary_outcomes():
    waits, truths = [], []
    for random, enrolled, enrolling in trials():
        had, due = random.random(enrolled.size) < 0.3, enrolled + 90
        counts = Counts(int(np.sum(had & (due <= 0))), int(np.sum(due <= 0)))
        due_in = due[(due > 0) & (enrolled <= 0)]
        waits.append(
            wait_for_outcomes(130 - counts.events, counts=counts, due_in=due_in, window=90, enrolling=enrolling)
        )
        truths.append(due[had][129])
    inside, late = covered(waits, truths)
    assert (inside, late) == (approx(0.95, abs=0.05), approx(0.5, abs=0.13))


def test_a_count_that_cannot_be_reached_is_not_estimable():
    closed = Enrolling(recent=0, days=182, room=0)
    assert isinstance(
        wait_for_timed_events(50, events=10, lost=0, exposure=1e4, at_risk=np.full(40, 200.0), enrolling=closed),
        NotEstimable,
    )

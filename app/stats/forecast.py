"""How long it will take to reach a number of events.

Each subject who is still at risk, or still to enrol, has the event with a chance that the data so far leaves
uncertain. The count at any time is taken to be binomial, and is averaged over that uncertainty and that of the pace.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, pi

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import brentq
from scipy.special import betainc, betaincinv, gammaincinv, ndtr

from app.stats.binary.counts import Counts
from app.stats.columns import Floats
from app.stats.estimable import NotEstimable

FURTHEST_DAYS = 50 * 365
_RISKS, _PACES = (hermegauss(count) for count in (41, 11))
_WEIGHTS = np.outer(_RISKS[1], _PACES[1]) / (2 * pi)
_TOO_FAR = NotEstimable("at the present rates the count may never be reached")


@dataclass(frozen=True, kw_only=True)
class Enrolling:
    """The subjects who enrolled in the last `days`, and how many more the trial has room for."""

    recent: int
    days: int
    room: int

    def paces(self) -> Floats:
        """Return a spread of the subjects a day that this allows."""
        if not (self.recent and self.room > 0):
            return np.zeros(_PACES[0].size)
        return np.asarray(gammaincinv(self.recent, ndtr(_PACES[0])) / self.days)


@dataclass(frozen=True)
class Wait:
    """Days until a count is reached: the median, and a 95% prediction interval. A limit of None is out of reach."""

    expected: float
    earliest: float
    latest: float | None


def wait_for_timed_events(
    needed: int, *, events: int, lost: int, exposure: float, at_risk: Floats, enrolling: Enrolling, longest: float = inf
) -> Wait | NotEstimable:
    """Forecast further events at a constant hazard. `exposure` is the days of follow-up that gave `events` and `lost`.

    `at_risk` has the days so far of each subject who may still have the event. Nobody is at risk for more than
    `longest` days in all.

    >>> rest = {"at_risk": np.full(1000, 90.0), "enrolling": Enrolling(recent=0, days=180, room=0)}
    >>> round(wait_for_timed_events(100, events=100, lost=0, exposure=100_000, **rest).expected)
    105
    """
    if not events or exposure <= 0:
        return NotEstimable("there are no events yet")
    hazards, paces = gammaincinv(events, _shares())[:, None] / exposure, enrolling.paces()
    leaving = hazards + lost / exposure
    days_left, subjects = np.unique(longest - at_risk[at_risk < longest], return_counts=True)

    def chance(days: float) -> float:
        open_for = np.minimum(days, max(enrolling.room, 0) / np.maximum(paces, 1e-12))
        # Those who join in the first days have had all their follow-up by then, and the rest are still in it.
        first = np.clip(days - longest, 0, open_for)
        rest, everyone = open_for - first, subjects.sum() + paces * open_for
        ended = -np.expm1(-leaving * np.minimum(days, days_left)) @ subjects[:, None]
        ended = ended + paces * (first * -np.expm1(-leaving * longest) + rest)
        ended -= paces / leaving * np.exp(-leaving * (days - open_for)) * -np.expm1(-leaving * rest)
        return _at_least(needed, everyone, ended * hazards / leaving / np.maximum(everyone, 1e-12))

    return _wait(chance)


def wait_for_outcomes(
    needed: int, *, counts: Counts, due_in: Floats, window: int, enrolling: Enrolling
) -> Wait | NotEstimable:
    """Forecast further events of a binary outcome. `due_in` has the days until each pending subject's is known."""
    if not counts.events:
        return NotEstimable("there are no events yet")
    rates = betaincinv(counts.events + 0.5, counts.n - counts.events + 0.5, _shares())[:, None]

    def chance(days: float) -> float:
        joined = np.minimum(enrolling.paces() * max(days - window, 0), max(enrolling.room, 0))
        return _at_least(needed, np.count_nonzero(due_in <= days) + joined, rates)

    return _wait(chance)


def _shares() -> Floats:
    return np.asarray(np.clip(ndtr(_RISKS[0]), 1e-12, 1 - 1e-12))


def _at_least(needed: int, trials: Floats, chances: Floats) -> float:
    tails = betainc(needed, np.maximum(trials - needed + 1, 1e-9), np.clip(chances, 0, 1))
    return float((_WEIGHTS * tails).sum())


def _wait(chance: Callable[[float], float]) -> Wait | NotEstimable:
    def days_for(share: float) -> float | None:
        if chance(FURTHEST_DAYS) < share:
            return None
        return (
            0.0
            if chance(0.0) >= share
            else float(brentq(lambda days: chance(days) - share, 0, FURTHEST_DAYS, xtol=0.05))
        )

    earliest, expected = days_for(0.025), days_for(0.5)
    return _TOO_FAR if earliest is None or expected is None else Wait(expected, earliest, days_for(0.975))

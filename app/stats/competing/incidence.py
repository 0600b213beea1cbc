"""The cumulative incidence of one kind of event, where another kind can prevent it."""

from dataclasses import dataclass
from math import exp, log

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Floats, Whole, finite_column
from app.stats.comparison import Estimate, Interval, critical_z
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.survival.curve_summaries import NOT_FOLLOWED

CENSORED, OF_INTEREST, COMPETING = 0, 1, 2

_NO_INTERVAL = NotEstimable("the log-log interval does not exist where the incidence is 0 or 1")


@dataclass(frozen=True)
class CumulativeIncidence:
    """An Aalen-Johansen curve, with an entry for each time in `times` and the values just after it.

    `survival` is the chance of being free of both kinds of event.
    """

    times: Floats
    at_risk: Whole
    events: Whole
    competing: Whole
    survival: Floats
    incidence: Floats

    @property
    def survival_before(self) -> Floats:
        return np.append(1.0, self.survival)[:-1]

    @property
    def incidence_before(self) -> Floats:
        return np.append(0.0, self.incidence)[:-1]

    def standard_errors(self) -> Floats:
        """Return the standard error of the incidence at each time, by the delta method."""
        at_risk, incidence = self.at_risk.astype(float), self.incidence
        leaving = self.events + self.competing
        greenwood = leaving / at_risk / np.maximum(at_risk - leaving, 1)
        cross = self.survival_before * self.events / at_risk**2
        own = cross * self.survival_before * (1 - self.events / at_risk)
        # The sum over j of greenwood_j (F - F_j)^2 - 2 cross_j (F - F_j) + own_j, in powers of F.
        variance = (
            incidence**2 * np.cumsum(greenwood)
            - 2 * incidence * np.cumsum(greenwood * incidence + cross)
            + np.cumsum(greenwood * incidence**2 + 2 * cross * incidence + own)
        )
        return np.asarray(np.sqrt(np.maximum(variance, 0)))

    def at(self, times: ArrayLike, *, alpha: float = 0.025) -> list[Estimate]:
        """Return the incidence at each time, counting the events at that time, with its log-log interval."""
        asked = finite_column(times, "at")
        steps = np.searchsorted(self.times, asked, side="right")
        values = np.append(0.0, self.incidence)[steps]
        reaches = critical_z(alpha) * np.append(0.0, self.standard_errors())[steps]
        last = self.times.max(initial=-np.inf)
        return [
            _with_interval(value, reach) if time <= last else Estimate(NOT_FOLLOWED, NOT_FOLLOWED)
            for time, value, reach in zip(asked.tolist(), values.tolist(), reaches.tolist(), strict=True)
        ]


def cumulative_incidence(*, time: ArrayLike, cause: ArrayLike) -> CumulativeIncidence:
    """Estimate one group's chance of having had the event of interest by each time.

    `cause` is 1 for that event, 2 for a competing one and 0 if censored. The incidence is the running sum of S d / Y,
    where Y are at risk, d have the event, and S is the chance of being free of both kinds just before.

    Reference: Aalen and Johansen (1978), Scandinavian Journal of Statistics 5, 141-150.

    >>> curve = cumulative_incidence(time=[3, 5, 8, 9, 12, 15, 20], cause=[1, 2, 0, 1, 2, 0, 1])
    >>> (at_ten,) = curve.at([10])
    >>> round(at_ten.value, 3), [round(limit, 3) for limit in at_ten.interval]
    (0.321, [0.043, 0.664])
    """
    times, causes = follow_up_by_cause(time, cause)
    return incidence_on(np.unique(times), times, causes)


def incidence_on(grid: Floats, times: Floats, causes: Whole) -> CumulativeIncidence:
    """Return the curve at each time of `grid`, which increases and holds every one of `times`."""
    step = np.searchsorted(grid, times)
    events, competing = (np.bincount(step[causes == each], minlength=grid.size) for each in (OF_INTEREST, COMPETING))
    at_risk = np.cumsum(np.bincount(step, minlength=grid.size)[::-1])[::-1]
    divisor = np.maximum(at_risk, 1)
    survival = np.cumprod(1 - (events + competing) / divisor, dtype=np.float64)
    incidence = np.cumsum(np.append(1.0, survival)[:-1] * events / divisor)
    return CumulativeIncidence(grid, at_risk, events, competing, survival, np.minimum(incidence, 1.0))


def follow_up_by_cause(time: ArrayLike, cause: ArrayLike) -> tuple[Floats, Whole]:
    """Return the times and causes as arrays, refusing a negative time and any cause but 0, 1 and 2."""
    times = finite_column(time, "time")
    if (times < 0).any():
        raise InvalidInput("time", "must not be negative")
    causes = finite_column(cause, "cause", size=times.size)
    if not np.isin(causes, (CENSORED, OF_INTEREST, COMPETING)).all():
        raise InvalidInput("cause", "must hold only 0, 1 and 2")
    return times, causes.astype(np.int64)


def _with_interval(incidence: float, reach: float) -> Estimate:
    # A sum of steps that should come to 1 can fall short by rounding.
    if not 0 < incidence < 1 - 1e-10:
        return Estimate(incidence, _NO_INTERVAL)
    power = exp(reach / (incidence * -log(incidence)))
    return Estimate(incidence, Interval(incidence**power, incidence ** (1 / power)))

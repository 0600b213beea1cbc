"""A trial under the null hypothesis, monitored to its end by the bounds that a review would solve."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Design, PlannedLook, has_grown
from app.stats.sequential.monitoring import UsedLook, monitor
from app.stats.sequential.rules import LanDeMetsPocock
from app.stats.statistic import Statistic

LOOKS = 3
# Pocock's spending gives the early looks most of the alpha, and those have the unfinished follow-up.
_DESIGN = Design(schedule=tuple(PlannedLook(look / LOOKS) for look in range(1, LOOKS + 1)), efficacy=LanDeMetsPocock())
_PILOT_TRIALS = 50
# No bound lies below 1.96, so most trials need none solved.
_BELOW_EVERY_BOUND = 1.95


@dataclass(frozen=True)
class Look:
    statistic: Statistic | NotEstimable
    counted: float | None = None
    """The subjects or events, for a kind whose information is counted in those. Otherwise it is 1 / SE²."""

    @property
    def information(self) -> float:
        if isinstance(self.statistic, NotEstimable):
            return 0.0
        return self.statistic.information if self.counted is None else self.counted


@dataclass(frozen=True)
class Case:
    name: str
    trial: Callable[[np.random.Generator], Iterator[Look]]
    """Draws one trial with no benefit, and yields each of its `LOOKS` as the data then stands."""
    spends_the_lesser: bool = False
    """As a cluster trial with `spending_time: lesser`: no look spends ahead of the plan, or ends the trial early."""


def type_one_error(case: Case, trials: int, seed: int) -> float:
    """Return the share of trials that cross a bound for efficacy, at a one-sided alpha of 0.025."""
    random = np.random.default_rng(seed)
    maximum = float(np.median([[*case.trial(random)][-1].information for _ in range(_PILOT_TRIALS)]))
    return sum(_crosses(case.trial(random), maximum, case.spends_the_lesser) for _ in range(trials)) / trials


def _crosses(looks: Iterator[Look], maximum: float, spends_the_lesser: bool) -> bool:
    drawn = list(looks)
    if not any(isinstance(each.statistic, Statistic) and each.statistic.z > _BELOW_EVERY_BOUND for each in drawn):
        return False
    past: list[UsedLook] = []
    for number, look in enumerate(drawn, start=1):
        if isinstance(look.statistic, NotEstimable) or (past and not has_grown(past[-1].information, look.information)):
            continue
        is_held_back = spends_the_lesser and number < LOOKS
        if is_held_back and not has_grown(look.information, maximum):
            maximum = look.information * LOOKS / number
        used = monitor(
            design=_DESIGN,
            past=past,
            information=look.information,
            max_information=maximum,
            remaining=(),
            final=number == LOOKS,
            spending_time=min(number / LOOKS, look.information / maximum) if is_held_back else None,
        ).used
        if used.efficacy_z is not None and look.statistic.z >= used.efficacy_z:
            return True
        if used.final:
            break
        past.append(used)
    return False

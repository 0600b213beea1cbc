"""The bounds at a review, given how the trial has actually gone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import Boundaries, Bounds, solve_boundaries
from app.stats.sequential.design import (
    EVERYTHING,
    Design,
    PlannedLook,
    Tested,
    check_fractions,
    has_grown,
    spending_times,
)

_FULL = 1 - 1e-9


class InformationDidNotGrow(InvalidInput):
    """A look with no more information than the one before cannot be tested."""

    def __init__(self, earlier: float, later: float) -> None:
        super().__init__(
            "information",
            f"This review holds no more statistical information ({later:.6g}) than the one before it "
            f"({earlier:.6g}), so there is nothing new to test and no boundary can be drawn. Check that the data "
            "are from a later cut-off and complete; if they are, wait for more outcomes.",
        )
        self.earlier, self.later = earlier, later


@dataclass(frozen=True, kw_only=True)
class UsedLook:
    """What a review must store for later ones: plain numbers, as `dataclasses.asdict` gives them.

    The last four fields let the look be replayed at another alpha. `projected_information` is that of the later
    looks then expected to test efficacy. `spending_time` is None where it was the information fraction.
    """

    information: float
    efficacy_z: float | None = None
    futility_z: float | None = None
    harm_z: float | None = None
    max_information: float
    final: bool = False
    projected_information: Sequence[float] = ()
    spending_time: float | None = None

    @property
    def bounds(self) -> Bounds:
        return Bounds(efficacy=self.efficacy_z, futility=self.futility_z, harm=self.harm_z)


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    """The bounds at one review, with those already used and those projected.

    `boundaries` and `information` cover the past looks, this one (at `index`), and those projected.

    Fractions, and so the drift, refer to the current `max_information`. `reached_maximum` says that a look
    meant as an interim one had all the information, and was therefore made final.
    """

    design: Design
    boundaries: Boundaries
    information: tuple[float, ...]
    past: tuple[UsedLook, ...]
    used: UsedLook
    reached_maximum: bool

    @property
    def index(self) -> int:
        return len(self.past)

    @property
    def bounds(self) -> Bounds:
        return self.used.bounds

    @property
    def fraction(self) -> float:
        return self.boundaries.fractions[self.index]

    @property
    def final(self) -> bool:
        return self.used.final

    @property
    def max_information(self) -> float:
        return self.used.max_information


def monitor(
    *,
    design: Design,
    past: Sequence[UsedLook],
    information: float,
    max_information: float,
    remaining: Sequence[PlannedLook],
    tests: Tested = EVERYTHING,
    final: bool = False,
    spending_time: float | None = None,
) -> Monitoring:
    """Solve this look's bounds, and project the later ones.

    Bounds already used never move.

    Information is in any one unit (subjects, events, 1 / variance). `remaining` holds the looks still planned,
    as fractions of `max_information`; those already overtaken are dropped, and the last is at fraction 1.
    A final look spends all the alpha that is left, at whatever information it has. A tested bound is None if
    nothing is due, as when a larger maximum puts the spending rule behind what was already spent.
    The efficacy spending function is read at `spending_time`, or else at this look's fraction.

    A look that was planned for 200 of 400 subjects falls at 230, and the final one at 410:

    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> design = Design(schedule=(PlannedLook(0.5), PlannedLook(1.0)), efficacy=LanDeMetsOBrienFleming())
    >>> first = monitor(design=design, past=[], information=230, max_information=400, remaining=design.schedule[1:])
    >>> round(first.bounds.efficacy, 3)
    2.735
    >>> last = monitor(design=design, past=[first.used], information=410, max_information=400, remaining=[], final=True)
    >>> round(last.bounds.efficacy, 3)
    1.978
    """
    _check_information(past, information, max_information)
    fraction = information / max_information
    reached_maximum = not final and fraction >= _FULL
    later = [] if final or reached_maximum else _still_ahead(remaining, fraction)
    amounts = (*(look.information for look in past), information, *(look.fraction * max_information for look in later))
    fractions = [*(amount / max_information for amount in amounts[: len(past) + 1]), *(look.fraction for look in later)]
    check_fractions(fractions)
    stated = [*(look.spending_time for look in past), spending_time, *(look.spending_time for look in later)]
    boundaries = solve_boundaries(
        design,
        fractions,
        used=[look.bounds for look in past],
        tests=[tests, *(look.tests for look in later)],
        times=spending_times(fractions, stated),
    )
    bounds = boundaries.at(len(past))
    used = UsedLook(
        information=information,
        efficacy_z=bounds.efficacy,
        futility_z=bounds.futility,
        harm_z=bounds.harm,
        max_information=max_information,
        final=not later,
        projected_information=tuple(
            look.fraction * max_information for look in later if look.tests.efficacy or look is later[-1]
        ),
        spending_time=spending_time,
    )
    return Monitoring(
        design=design,
        boundaries=boundaries,
        information=amounts,
        past=tuple(past),
        used=used,
        reached_maximum=reached_maximum,
    )


def _check_information(past: Sequence[UsedLook], information: float, max_information: float) -> None:
    for earlier, later in pairwise([*(look.information for look in past), information]):
        if not has_grown(earlier, later):
            raise InformationDidNotGrow(earlier, later)
    for field, amount in (("information", information), ("max_information", max_information)):
        if not 0 < amount < inf:
            raise InvalidInput(field, "must be a number above 0")


def _still_ahead(remaining: Sequence[PlannedLook], fraction: float) -> list[PlannedLook]:
    interim = [look for look in remaining if has_grown(fraction, look.fraction) and look.fraction < _FULL]
    ends = [look.tests for look in remaining if look.fraction >= _FULL]
    return [*interim, PlannedLook(1.0, ends[-1] if ends else EVERYTHING)]

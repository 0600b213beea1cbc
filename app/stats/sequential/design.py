"""What a group-sequential trial plans to test, when, and at what error rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isclose, log
from typing import Literal

from app.stats.estimable import InvalidInput
from app.stats.sequential.rules import (
    HaybittlePeto,
    PowerLimit,
    Rule,
    Spending,
    Stated,
    Unified,
    UserSpending,
    check_range,
)

MOST_LOOKS = 50
SMALLEST_FRACTION = 1e-9
LARGEST_FRACTION = 1e9
_SMALLEST_GROWTH = 1e-10
# A short step costs tens of ordinary ones, so their number is limited to keep every answer quick.
_SHORT_STEP, _MOST_SHORT_STEPS = 5e-5, 5
_SMALLEST_ALPHA = 1e-100


@dataclass(frozen=True, kw_only=True)
class StatedValues:
    """What is given for one look, under rules that solve nothing: each bound's z, or a limit on power for futility."""

    efficacy: float | None = None
    futility: float | None = None
    harm: float | None = None


@dataclass(frozen=True, kw_only=True)
class Tested:
    """Which bounds a look has, of those the design has a rule for.

    The final look always tests efficacy. In a two-sided design the lower bound goes with `efficacy`.
    """

    efficacy: bool = True
    futility: bool = True
    harm: bool = True
    stated: StatedValues = StatedValues()


EVERYTHING = Tested()


@dataclass(frozen=True)
class PlannedLook:
    """When a look is planned, and which bounds it tests.

    `fraction` is of the maximal information. Alpha is spent by it, unless there is a `spending_time`.
    """

    fraction: float
    tests: Tested = EVERYTHING
    spending_time: float | None = None


@dataclass(frozen=True)
class Futility:
    """A lower bound at which the trial may stop for want of benefit.

    A binding rule is allowed for when the efficacy bounds are solved, and must then be obeyed.
    """

    rule: Spending | Unified | Stated | PowerLimit
    binding: bool = False


@dataclass(frozen=True)
class Harm:
    """A lower bound with its own one-sided alpha. It and the efficacy bound are each solved as if alone."""

    rule: Rule
    alpha: float


@dataclass(frozen=True, kw_only=True)
class Design:
    """A group-sequential design: its looks, its stopping rules and its error rates.

    With two sides, `alpha` is the total (0.05, say) and the harm bound mirrors the efficacy bound.
    """

    schedule: tuple[PlannedLook, ...]
    efficacy: Rule
    alpha: float = 0.025
    sides: Literal[1, 2] = 1
    power: float = 0.9
    futility: Futility | None = None
    harm: Harm | None = None

    def __post_init__(self) -> None:
        check_fractions(self.fractions)
        if self.fractions[-1] != 1:
            raise InvalidInput("information", "must end at 1")
        for time in self.spending_times or ():
            check_range("spending_time", time, 0, LARGEST_FRACTION)
        if self.sides not in (1, 2):
            raise InvalidInput("sides", "must be 1 or 2")
        _check_alpha("alpha", self.alpha / self.sides)
        if not self.alpha / self.sides + 1e-6 < self.power < 1:
            raise InvalidInput("power", "must lie above the one-sided alpha and below 1")
        _check_total("efficacy", self.efficacy, self.alpha)
        if self.futility is not None:
            self._check_futility(self.futility)
        if self.harm is not None:
            self._check_harm(self.harm)

    @property
    def fractions(self) -> tuple[float, ...]:
        return tuple(look.fraction for look in self.schedule)

    @property
    def spending_times(self) -> tuple[float, ...] | None:
        """Return each look's spending time, or None where every look spends by its information."""
        return spending_times(self.fractions, [look.spending_time for look in self.schedule])

    @property
    def binding(self) -> bool:
        return self.futility is not None and self.futility.binding

    @property
    def tests_efficacy(self) -> bool:
        """Whether any look can claim a benefit. A design for futility or harm alone states no such bound."""
        return self.efficacy != Stated() or any(look.tests.stated.efficacy is not None for look in self.schedule)

    @property
    def log_alpha(self) -> float:
        """Return the log of the alpha of one side."""
        return log(self.alpha / self.sides)

    def at_level(self, one_sided_alpha: float) -> "Design":
        """Return the same design at another level. A `user` spending keeps each look's share of the total."""
        alpha, efficacy = one_sided_alpha * self.sides, self.efficacy
        _check_alpha("alpha", one_sided_alpha)
        if isinstance(efficacy, UserSpending):
            efficacy = replace(efficacy, cumulative=tuple(each * alpha / self.alpha for each in efficacy.cumulative))
        return replace(self, alpha=alpha, efficacy=efficacy)

    def _check_futility(self, futility: Futility) -> None:
        if isinstance(futility.rule, HaybittlePeto):
            raise InvalidInput("futility.method", "haybittle-peto is a rule for efficacy only")
        if futility.rule == Unified(0):
            raise InvalidInput("futility.p", "must be above 0, or the bounds meet at the first look")
        _check_total("futility", futility.rule, 1 - self.power)
        amounts = futility.rule.cumulative if isinstance(futility.rule, UserSpending) else ()
        if futility.binding and len(amounts) > 1 and amounts[-1] == amounts[-2]:
            raise InvalidInput("futility.cumulative", "must leave some beta for the last look, if the rule binds")
        if futility.binding and isinstance(futility.rule, PowerLimit):
            raise InvalidInput("futility.binding", "cannot be set for a limit on power, which only advises")
        if futility.binding and self.sides == 2 and not isinstance(self.efficacy, Stated):
            raise InvalidInput("futility.binding", "a two-sided design takes only non-binding futility")
        is_mixed = isinstance(futility.rule, Unified) != isinstance(self.efficacy, Unified)
        if futility.binding and is_mixed and not isinstance(futility.rule, Stated):
            raise InvalidInput("futility.method", "a binding rule must be unified exactly when the efficacy rule is")

    def _check_harm(self, harm: Harm) -> None:
        if self.sides == 2:
            raise InvalidInput("harm", "a two-sided design already has a harm bound, the mirror of its efficacy bound")
        _check_alpha("harm.alpha", harm.alpha)
        _check_total("harm", harm.rule, harm.alpha)


def spending_times(fractions: Sequence[float], stated: Sequence[float | None]) -> tuple[float, ...] | None:
    """Return each look's spending time, which is its fraction unless one is stated, or None if none is."""
    if all(time is None for time in stated):
        return None
    return tuple(fraction if time is None else time for fraction, time in zip(fractions, stated, strict=True))


def has_grown(earlier: float, later: float) -> bool:
    """Say whether the later information exceeds the earlier by more than rounding."""
    return later > earlier * (1 + _SMALLEST_GROWTH)


def check_fractions(fractions: Sequence[float]) -> None:
    """Refuse information fractions that are too many, out of range, not increasing or too closely packed."""
    if not 1 <= len(fractions) <= MOST_LOOKS:
        raise InvalidInput("information", f"must list 1 to {MOST_LOOKS} looks")
    for fraction in fractions:
        check_range("information", fraction, SMALLEST_FRACTION, LARGEST_FRACTION)
    if not all(has_grown(earlier, later) for earlier, later in pairwise(fractions)):
        raise InvalidInput("information", "must increase from each look to the next")
    if sum(later < earlier * (1 + _SHORT_STEP) for earlier, later in pairwise(fractions)) > _MOST_SHORT_STEPS:
        raise InvalidInput(
            "information", f"may have at most {_MOST_SHORT_STEPS} looks within {_SHORT_STEP:.3%} of the one before"
        )


def _check_alpha(field: str, one_sided: float) -> None:
    if not _SMALLEST_ALPHA <= one_sided < 0.5:
        raise InvalidInput(field, f"must be at least {_SMALLEST_ALPHA:g} and below 0.5 for one side")


def _check_total(field: str, rule: Rule | PowerLimit, total: float) -> None:
    if isinstance(rule, UserSpending) and not isclose(rule.cumulative[-1], total, rel_tol=1e-6):
        raise InvalidInput(f"{field}.cumulative", f"must end at {total:g}")

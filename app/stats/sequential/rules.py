"""The rules that say how an error rate is shared among the looks.

A spending rule gives `log_between(log_total, start, end)`: the log of what it spends between two information
fractions, out of a total. Logs keep amounts such as 1e-400 apart from nothing.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import e, exp, expm1, inf, isclose, log, log1p, sqrt

import numpy as np

from app.stats.estimable import InvalidInput
from app.stats.sequential.numeric import log_difference, log_of, log_upper_tail, upper_quantile

_LOG_TWO = log(2)


def check_range(field: str, value: float, low: float, high: float) -> None:
    """Refuse a value that is not a number from `low` to `high`."""
    if not low <= value <= high:
        raise InvalidInput(field, f"must lie between {low:g} and {high:g}, got {value:g}")


@dataclass(frozen=True)
class LanDeMetsOBrienFleming:
    """Spends 2 - 2 Phi(Phi^-1(1 - A/2) / sqrt(t)) by t."""

    def log_between(self, log_total: float, start: float, end: float) -> float:
        quantile = upper_quantile(log_total - _LOG_TWO)
        before = log_upper_tail(quantile / sqrt(start)) if start > 0 else -inf
        return _LOG_TWO + log_difference(log_upper_tail(quantile / sqrt(end)), before)


@dataclass(frozen=True)
class LanDeMetsPocock:
    """Spends A ln(1 + (e - 1) t) by t."""

    def log_between(self, log_total: float, start: float, end: float) -> float:
        return log_total + log_of(log1p((e - 1) * (end - start) / (1 + (e - 1) * start)))


@dataclass(frozen=True)
class KimDeMets:
    """Spends A t^rho by t."""

    rho: float

    def __post_init__(self) -> None:
        check_range("rho", self.rho, 0.001, 100)

    def log_between(self, log_total: float, start: float, end: float) -> float:
        return log_total + log_difference(self.rho * log(end), self.rho * log_of(start))


@dataclass(frozen=True)
class HwangShihDeCani:
    """Spends A (1 - e^(-gamma t)) / (1 - e^(-gamma)) by t, or A t where gamma is 0."""

    gamma: float

    def __post_init__(self) -> None:
        check_range("gamma", self.gamma, -100, 50)

    def log_between(self, log_total: float, start: float, end: float) -> float:
        if abs(self.gamma) < 1e-12:
            return log_total + log_of(end - start)
        return log_total - self.gamma * start + log_of(expm1(-self.gamma * (end - start)) / expm1(-self.gamma))


@dataclass(frozen=True, kw_only=True)
class UserSpending:
    """Spends the `cumulative` amounts by the planned `fractions`, and along straight lines between them."""

    fractions: tuple[float, ...]
    cumulative: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.cumulative or len(self.cumulative) != len(self.fractions):
            raise InvalidInput("cumulative", "must list one amount for each look")
        if not all(a <= b for a, b in pairwise((0, *self.cumulative))) or self.cumulative[-1] <= 0:
            raise InvalidInput("cumulative", "must not be negative or fall, and must end above 0")
        if not all(a < b for a, b in pairwise((0, *self.fractions))) or self.fractions[-1] != 1:
            raise InvalidInput("fractions", "must increase from above 0 and end at 1")

    def log_between(self, log_total: float, start: float, end: float) -> float:
        before, after = np.interp((start, end), (0, *self.fractions), (0, *self.cumulative))
        return log_total + log_of(float(after - before) / self.cumulative[-1])


@dataclass(frozen=True)
class Unified:
    """The bound C t^(0.5 - p): p = 1 is O'Brien-Fleming, 0.5 Pocock, others Wang-Tsiatis with Delta = 1 - p.

    As a futility rule it is Pampallona-Tsiatis: drift sqrt(t) - (drift - C) t^(0.5 - p).
    """

    p: float

    def __post_init__(self) -> None:
        check_range("p", self.p, 0, 10)

    def shape(self, fraction: float) -> float:
        return float(fraction ** (0.5 - self.p))


@dataclass(frozen=True)
class HaybittlePeto:
    """The bound `z` at each interim look, and a final bound that makes the total exactly alpha."""

    z: float = 3.0

    def __post_init__(self) -> None:
        check_range("z", self.z, 0.001, 1000)


@dataclass(frozen=True)
class Stated:
    """Bounds that are given for each look, in `Tested.stated`, and err as often as they happen to."""

    adjusts_last: bool = False
    """The last efficacy bound is not given, and spends the alpha that the others have left."""


@dataclass(frozen=True)
class PowerLimit:
    """Futility where the chance of crossing an efficacy bound later is below the look's limit, in `Tested.stated`."""

    is_predictive: bool = False
    drift: float | None = None
    """That under which conditional power is taken. None is the trend."""


Spending = LanDeMetsOBrienFleming | LanDeMetsPocock | KimDeMets | HwangShihDeCani | UserSpending


@dataclass(frozen=True, kw_only=True)
class SharedControl:
    """One bound for several treatments with one control, which together spend `family_alpha` by `spending`.

    At a level of `family_alpha` / m it is the bound of m treatments, which gives Dunnett's step-down test as alpha
    passes. At any other level it takes no credit for the correlation.
    """

    spending: Spending
    treatments: int
    allocation_ratio: float
    family_alpha: float

    def treatments_at(self, log_alpha: float) -> int:
        """Return how many treatments share the bound when each holds this level."""
        sharing = self.family_alpha / exp(log_alpha)
        return round(sharing) if isclose(sharing, round(sharing)) and round(sharing) <= self.treatments else 1


SolvedRule = Spending | Unified | HaybittlePeto
"""A rule that one hypothesis's bounds are solved from."""
Rule = SolvedRule | Stated | SharedControl

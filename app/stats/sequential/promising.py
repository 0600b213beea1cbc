"""Raising the sample size when the interim result is promising.

References: Mehta and Pocock (2011), Statistics in Medicine 30, 3267-3284; Cui, Hung and Wang (1999),
Biometrics 55, 853-857.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from math import acos, acosh, cos, cosh, floor, sqrt
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from app.stats.estimable import InvalidInput
from app.stats.sequential.crossing import LARGEST_Z
from app.stats.sequential.mesh import Floats
from app.stats.sequential.monitoring import InformationDidNotGrow
from app.stats.sequential.rules import check_range

Zone = Literal["futility", "unfavorable", "promising", "favorable"]
FinalTest = Literal["conventional", "weighted"]

_LARGEST_N = 10**12


@dataclass(frozen=True, kw_only=True)
class PromisingRule:
    """A rule that raises the final size when the interim result is promising.

    Sizes are totals over both arms, or events. The limits are on conditional power under the trend.
    """

    interim_n: int
    planned_n: int
    max_n: int
    critical_z: float
    promising_zone: tuple[float, float]
    target_power: float
    min_increase: int = 0
    step: int = 1
    """A raised size is a multiple of this, or `max_n`."""
    futility_limit: float = 0.0
    test: FinalTest = "conventional"

    def __post_init__(self) -> None:
        for field, size, least in (
            ("interim_n", self.interim_n, 1),
            ("planned_n", self.planned_n, self.interim_n + 1),
            ("max_n", self.max_n, self.planned_n),
            ("min_increase", self.min_increase, 0),
            ("step", self.step, 1),
        ):
            if not least <= size <= _LARGEST_N:
                raise InvalidInput(field, f"must lie between {least} and {_LARGEST_N}")
        check_range("critical_z", self.critical_z, -LARGEST_Z, LARGEST_Z)
        check_range("futility_limit", self.futility_limit, 0, 1)
        if not 0 <= self.promising_zone[0] <= self.promising_zone[1] <= 1:
            raise InvalidInput("promising_zone", "must be [low, high], both between 0 and 1")
        if not 0 < self.target_power < 1:
            raise InvalidInput("target_power", "must lie strictly between 0 and 1")

    @property
    def smallest_increased_n(self) -> int:
        return self.rounded(self.planned_n + self.min_increase)

    @property
    def choices(self) -> int:
        """Return how many sizes the rule has to choose from, to within two."""
        return (self.max_n - self.smallest_increased_n) // self.step

    def rounded(self, n: int) -> int:
        return n if n == self.planned_n else min(n + -n % self.step, self.max_n)

    def steps(self) -> tuple[Floats, Floats]:
        """Return the rising z at which the rule moves to each next size, and the sizes from largest to smallest."""
        first = self.smallest_increased_n
        sizes = np.union1d([first, self.max_n], np.arange(self.rounded(first + 1), self.max_n, self.step)).astype(float)
        offset, slope = self.hurdle(sizes)
        enough = (ndtri(self.target_power) + offset) / (slope + np.sqrt(sizes / self.interim_n - 1))
        return np.minimum.accumulate(enough)[:-1][::-1], sizes[::-1]

    def hurdle(self, sizes: Floats, bound: float | None = None) -> tuple[Floats, Floats]:
        """Return the offset and slope of what the second stage must achieve, at each final size.

        The final z passes the bound when the second stage's own z passes offset - slope * the interim z.
        """
        weighting = sizes if self.test == "conventional" else np.full_like(sizes, self.planned_n)
        ahead = weighting - self.interim_n
        offset = (self.critical_z if bound is None else bound) * np.sqrt(weighting / ahead)
        return offset, np.sqrt(self.interim_n / ahead)

    def conditional_power(self, z: float, n: int) -> float:
        """Return the conditional power under the current trend, if the trial ends with n."""
        return float(ndtr(self.power_quantile(z, n)))

    def power_quantile(self, z: float, n: int) -> float:
        weighting_n = n if self.test == "conventional" else self.planned_n
        needed = (self.critical_z * sqrt(weighting_n) - z * sqrt(self.interim_n)) / sqrt(weighting_n - self.interim_n)
        return z * sqrt((n - self.interim_n) / self.interim_n) - needed

    def z_at(self, conditional_power: float) -> float:
        """Return the interim z with this conditional power at the planned size."""
        ahead = float(ndtri(conditional_power)) * sqrt(self.planned_n - self.interim_n)
        return (ahead + self.critical_z * sqrt(self.planned_n)) * sqrt(self.interim_n) / self.planned_n


@dataclass(frozen=True, kw_only=True)
class Reestimation:
    """The zone of an interim result, and the final size that follows from it."""

    conditional_power: float
    zone: Zone
    new_n: int
    new_conditional_power: float


def promising_zone(rule: PromisingRule, *, z: float) -> Reestimation:
    """Return the zone that the interim z falls in, and the final size that follows.

    >>> rule = PromisingRule(
    ...     interim_n=200, planned_n=400, max_n=800, critical_z=1.96, promising_zone=(0.4, 0.8), target_power=0.8
    ... )
    >>> result = promising_zone(rule, z=1.5)
    >>> result.zone, round(result.conditional_power, 3), result.new_n
    ('promising', 0.59, 627)
    """
    check_range("z", z, -LARGEST_Z, LARGEST_Z)
    power = rule.conditional_power(z, rule.planned_n)
    zone = zone_of(rule, power)
    new_n = size_for_target(rule, z=z) if zone == "promising" else rule.planned_n
    return Reestimation(
        conditional_power=power, zone=zone, new_n=new_n, new_conditional_power=rule.conditional_power(z, new_n)
    )


def zone_of(rule: PromisingRule, conditional_power: float) -> Zone:
    """Return the zone in which a conditional power lies. A power on a limit belongs to the higher zone."""
    low, high = rule.promising_zone
    if conditional_power < rule.futility_limit:
        return "futility"
    return "unfavorable" if conditional_power < low else "promising" if conditional_power < high else "favorable"


def size_for_target(rule: PromisingRule, *, z: float) -> int:
    """Return the smallest allowed size with the target conditional power, or the largest if none has it."""

    def is_enough(n: int) -> bool:
        return rule.conditional_power(z, rule.rounded(n)) >= rule.target_power

    first = rule.smallest_increased_n
    below = _turning_point(rule, z) // rule.step * rule.step
    turns = [n for n in (below, below + rule.step) if first < n < rule.max_n]
    for start, end in pairwise([first, *turns, rule.max_n]):
        if is_enough(start):
            return start
        if is_enough(end):
            return rule.rounded(start + bisect_left(range(start, end + 1), True, key=is_enough))
    return rule.max_n


def _turning_point(rule: PromisingRule, z: float) -> int:
    """Return the size at which conditional power stops falling.

    Conventional conditional power can fall before it rises: it turns where z x^3 - 2 z x + c = 0, x^2 = n / n1.

    At most one root lies above 1, and it is the cubic's largest. Without one, this gives the interim size.
    """
    if rule.test == "weighted" or abs(z) <= abs(rule.critical_z) * 1e-19 or rule.critical_z / z >= 1:
        return rule.interim_n
    level = -rule.critical_z / z * sqrt(27 / 32)
    return floor(rule.interim_n * 8 / 3 * (cos(acos(level) / 3) if level < 1 else cosh(acosh(level) / 3)) ** 2)


def weighted_z(
    *, interim_z: float, interim_information: float, final_z: float, final_information: float, planned_fraction: float
) -> float:
    """Return the Cui-Hung-Wang statistic, from the cumulative z at the interim look and at the end.

    The stages keep the weights sqrt(t) and sqrt(1 - t) that they had before the increase, t being
    `planned_fraction`, so the planned critical value holds however the size was chosen.

    >>> z = weighted_z(interim_z=1.5, interim_information=200, final_z=2.3, final_information=600, planned_fraction=0.5)
    >>> round(z, 3)
    2.303
    """
    if not 0 < planned_fraction < 1:
        raise InvalidInput("planned_fraction", "must lie strictly between 0 and 1")
    if not interim_information > 0:
        raise InvalidInput("interim_information", "must be above 0")
    if not final_information > interim_information:
        raise InformationDidNotGrow(interim_information, final_information)
    gained = final_z * sqrt(final_information) - interim_z * sqrt(interim_information)
    second_stage_z = gained / sqrt(final_information - interim_information)
    return sqrt(planned_fraction) * interim_z + sqrt(1 - planned_fraction) * second_stage_z

"""The size that a re-estimation chooses from an interim z. Reviews and the plan's check both use it."""

from dataclasses import dataclass
from math import ceil, inf, sqrt
from typing import Any, Self

import numpy as np
from scipy.special import ndtr, ndtri

from app.ledger.looks import SHORT
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.stats.comparison import critical_z
from app.stats.sequential.boundaries import Boundaries
from app.stats.sequential.combining import limit_of_sum
from app.stats.sequential.design import Design

# A second stage of a few subjects would carry a whole stage's weight, so it keeps this share of its planned size.
_LEAST_SECOND_STAGE = 0.1
_HALVINGS = 50


@dataclass(frozen=True, kw_only=True)
class Sizer:
    """Sizes are in the unit of the boundaries rule's information, and z may be one value or an array."""

    rule: UnblindedReestimationRule
    interim: float
    planned: float
    final_bound: float
    alpha: float
    sum_below: float | None
    expected_pace: float | None
    """The z that the plan's expected effect gives one unit of information."""

    @classmethod
    def at_look(cls, rule: UnblindedReestimationRule, design: Design, bounds: Boundaries, **facts: Any) -> Self:
        """Make the sizer of the last look but one of these bounds. The last must have a bound for efficacy."""
        *_, early, final = bounds.efficacy_z
        assert final is not None
        alpha, floor = design.alpha / design.sides, bounds.futility_z[-2] if design.binding else None
        limit = rule.sum_below or limit_of_sum(alpha, efficacy_z=early, futility_z=floor)
        return cls(
            rule=rule, final_bound=final, alpha=alpha, sum_below=limit if rule.test == "sum-of-p" else None, **facts
        )

    @property
    def smallest(self) -> int:
        least = ceil(self.interim + _LEAST_SECOND_STAGE * (self.planned - self.interim))
        return min(max(self.rule.minimum or round(self.planned), least), self.rule.maximum)

    def hurdle(self, z: Any, size: Any) -> Any:
        """Return the z that the second stage needs by itself. It never rises with the size.

        A weighted test well short of its planned size must pass the ordinary test too.
        """
        if self.sum_below:
            return -ndtri(np.clip(self.sum_below - ndtr(-z), 0, 1))
        # At the planned size the ordinary test is the weighted one.
        weighted, ordinary = (
            (self.final_bound * np.sqrt(each) - z * sqrt(self.interim)) / np.sqrt(np.maximum(each - self.interim, 1e-9))
            for each in (self.planned, size)
        )
        return np.where(size < SHORT * self.planned, np.maximum(weighted, ordinary), weighted)

    def pace(self, z: Any) -> Any:
        return z / sqrt(self.interim) if self.rule.assuming == "trend" else self.expected_pace + 0 * z

    def conditional_power(self, z: Any, size: Any) -> Any:
        return ndtr(self.pace(z) * np.sqrt(size - self.interim) - self.hurdle(z, size))

    def needed(self, z: Any) -> Any:
        """Return the size that reaches the target, before any limit. It is infinite where none does."""
        is_conditional = self.rule.aim == "conditional-power"
        reach = ndtri(self.rule.target_power) + (
            self.hurdle(z, self.planned) if is_conditional else critical_z(self.alpha)
        )
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            further = np.where(self.pace(z) > 0, (np.maximum(reach, 0) / self.pace(z)) ** 2, inf)
        return self._for_both_tests(z, further + self.interim) if is_conditional else further

    def _for_both_tests(self, z: Any, sizes: Any) -> Any:
        """Raise each size that would do for the weighted test, but is so short that the ordinary one asks more."""
        z, sizes = np.asarray(z), np.array(sizes, dtype=float)
        is_harder = self.hurdle(z, np.minimum(sizes, self.planned)) > self.hurdle(z, self.planned)
        z, low = z[is_harder], sizes[is_harder]
        high = np.full_like(low, SHORT * self.planned)
        for _ in range(_HALVINGS if z.size else 0):
            middle = (low + high) / 2
            is_enough = self.conditional_power(z, middle) >= self.rule.target_power
            low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
        sizes[is_harder] = high
        return sizes

    def is_futile(self, z: Any) -> Any:
        is_beyond = (self.needed(z) > self.rule.maximum) & self.rule.futile_above_maximum
        return is_beyond | (self.hurdle(z, self.planned) == inf)

    def size(self, z: Any) -> Any:
        """Return the size that the rule proposes. Where no size would help, it is the planned one."""
        needed = self.needed(z)
        stepped = np.where(needed <= self.smallest, self.smallest, np.ceil(needed / self.rule.step) * self.rule.step)
        return np.where(
            np.isinf(needed) | self.is_futile(z), round(self.planned), np.minimum(stepped, self.rule.maximum)
        )

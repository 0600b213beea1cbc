"""What the kinds share when they tell the chair what a proposal gives away. All of it is closed."""

from dataclasses import dataclass
from math import inf

from app.document.numbers import Format
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

_ROUND_NUMBERS: list[int] = [digits * 10**power for power in range(12) for digits in (1, 2, 5)]
_FEW_STEPS = 5
WORKS_BACK = "A sponsor who knows the plan's rule, and how much data this review had, can work back from the new size."
SET_IN_ADVANCE = "A plan sets this with `step`, before any result is seen."


@dataclass(frozen=True, kw_only=True)
class ResultWindow:
    """The interim results that lead to one size."""

    z: Interval
    conditional_power: Interval
    """At the planned size, under the trend."""
    effect: Interval | NotEstimable

    @property
    def z_width(self) -> float:
        return self.z.upper - self.z.lower


def coarse_step(room: int) -> int:
    """Choose a round step that leaves only a few sizes in this room for an increase."""
    return next(step for step in _ROUND_NUMBERS if step * _FEW_STEPS >= room)


def range_text(interval: Interval, write: Format) -> str:
    if interval.upper == inf:
        return f"at least {write(interval.lower)}" if interval.lower else "any value"
    low, high = map(write, interval)
    if low == high:
        return f"almost exactly {low}"
    return f"at most {high}" if interval.lower == 0 else f"between {low} and {high}"

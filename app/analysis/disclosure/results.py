"""What each kind of proposal gives away."""

from dataclasses import dataclass
from typing import Literal

from app.plans.diagnostic import Measure
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable

_ROUND_NUMBERS: list[int] = [digits * 10**power for power in range(12) for digits in (1, 2, 5)]
_FEW_STEPS = 5


@dataclass(frozen=True, kw_only=True)
class Window:
    """The interim results that lead to one size."""

    z: Interval
    conditional_power: Interval
    """At the planned size, under the trend."""
    effect: Interval | NotEstimable

    @property
    def z_width(self) -> float:
        return self.z.upper - self.z.lower


@dataclass(frozen=True, kw_only=True)
class EffectDisclosure:
    """`size` and `step` are in the unit of the boundaries rule's information."""

    size: int
    step: int
    window: Window
    coarser: "EffectDisclosure | None" = None
    """The same data under a coarser step, where that tells less."""


@dataclass(frozen=True, kw_only=True)
class AccuracyDisclosure:
    """Both measures are at or above their windows' lower ends, and at least one lies in its window."""

    size: int
    step: int
    windows: dict[Measure, Window]
    coarser: "AccuracyDisclosure | None" = None


@dataclass(frozen=True, kw_only=True)
class PooledDisclosure:
    """The pooled rate, or standard deviation, lies in one of the ranges. An upper end may be infinite."""

    ranges: list[Interval]
    is_open: bool
    """The open report gives the value itself."""


@dataclass(frozen=True, kw_only=True)
class RestartDisclosure:
    clause: Literal["remaining", "full"] | None
    """The comparison that favoured the restart, if the size shows which."""


Disclosure = EffectDisclosure | AccuracyDisclosure | PooledDisclosure | RestartDisclosure


def coarse_step(room: int) -> int:
    """A round step that leaves only a few sizes in this room for an increase."""
    return next(step for step in _ROUND_NUMBERS if step * _FEW_STEPS >= room)

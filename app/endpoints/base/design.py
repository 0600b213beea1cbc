"""A kind before any data: the effect that a trial is designed for, and the noise that it is set against."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Generic

from app.document.numbers import Format
from app.endpoints.base.fields import E
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable
from app.stats.sizing.signal import Signal


@dataclass(frozen=True, kw_only=True)
class Nuisance:
    """The one pooled value from which a blinded re-estimation finds the noise."""

    name: str
    write: Format
    on_an_axis: Callable[[float], str]
    raises_size: bool = True
    """Whether a larger value calls for a larger trial. It does not apply to a share, for which the size has a peak."""


@dataclass(frozen=True)
class EndpointDesign(ABC, Generic[E]):
    nuisance: ClassVar[Nuisance | None] = None
    """None for a kind whose size cannot be re-estimated blind."""

    endpoint: E

    @abstractmethod
    def signal(self, allocation_ratio: float) -> Signal | None:
        """Return the effect that the trial was designed for, or None if the plan does not state it."""

    def pooled_signal(self, pooled: float, allocation_ratio: float) -> Signal | NotEstimable:
        """Return the plan's expected effect, against the noise that this value of the `nuisance` shows."""
        return NotEstimable(f"a {self.endpoint.type} endpoint has no pooled value to go by")

    def pooled_values_near(self, pooled: float) -> Interval:
        """Return the range of the `nuisance` over which a figure shows the size."""
        return Interval(pooled - 0.4 * pooled, pooled + 0.4 * pooled)

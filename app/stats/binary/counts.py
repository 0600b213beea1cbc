"""The counts that summarise a binary outcome."""

from dataclasses import dataclass
from typing import Literal

from app.stats.estimable import InvalidInput

BinaryMeasure = Literal["difference", "ratio", "odds-ratio"]


@dataclass(frozen=True)
class Counts:
    """Subjects with the event, out of `n`."""

    events: int
    n: int

    def __post_init__(self) -> None:
        if not 0 <= self.events <= self.n:
            raise InvalidInput("events", f"must lie between 0 and n ({self.n})")
        # Products of numpy's fixed-width integers would overflow in a large trial.
        for name in ("events", "n"):
            value = getattr(self, name)
            if value != int(value):
                raise InvalidInput(name, "must be a whole number")
            object.__setattr__(self, name, int(value))

    @property
    def rate(self) -> float:
        return self.events / self.n

    @property
    def non_events(self) -> int:
        return self.n - self.events

    @property
    def variance(self) -> float:
        """Return the variance of the observed rate."""
        return self.events * self.non_events / self.n**3


@dataclass(frozen=True, kw_only=True)
class Table:
    """Both arms of a trial, or of one stratum."""

    treatment: Counts
    control: Counts

    @property
    def n(self) -> int:
        return self.treatment.n + self.control.n

    @property
    def has_both_arms(self) -> bool:
        return self.treatment.n > 0 and self.control.n > 0

    @property
    def weight(self) -> float:
        """Return the Cochran-Mantel-Haenszel weight, before scaling to a sum of 1."""
        return self.treatment.n * self.control.n / self.n

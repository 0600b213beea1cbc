"""Inputs that the fixed-sample and Bayesian calculators share, and the JSON form of their results."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculators.base import CalculatorInput
from app.stats.binary.counts import Counts
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic

LARGEST_COUNT = 1_000_000_000

Alpha = Annotated[float, Field(ge=1e-12, lt=0.5)]
RateMargin = Annotated[float, Field(ge=0, lt=1)]
Count = Annotated[int, Field(ge=0, le=LARGEST_COUNT)]
PositiveCount = Annotated[int, Field(ge=1, le=LARGEST_COUNT)]


class Arm(CalculatorInput):
    events: Count
    n: Count

    @model_validator(mode="after")
    def _events_fit(self) -> Self:
        self.counts()
        return self

    def counts(self) -> Counts:
        return Counts(self.events, self.n)


class FilledArm(Arm):
    n: PositiveCount


def number(value: float | NotEstimable) -> float | None:
    # Adding zero turns -0.0 into 0.0.
    return None if isinstance(value, NotEstimable) else float(value) + 0.0


def limits(interval: Interval | NotEstimable) -> list[float] | None:
    return None if isinstance(interval, NotEstimable) else list(interval)


def z_of(statistic: Statistic | NotEstimable) -> float | None:
    return None if isinstance(statistic, NotEstimable) else number(statistic.z)

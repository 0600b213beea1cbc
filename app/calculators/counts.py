"""The calculators for events that a subject can have more than once."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number, z_of
from app.stats.comparison import Comparison
from app.stats.counts.columns import MOST_EVENTS, count_columns
from app.stats.counts.rates import analyse_counts
from app.stats.statistic import Better

_COLUMN = Field(min_length=1, max_length=250_000, fail_fast=True)
_LONGEST_TIME = 1e12
_SHORTEST_TIME = 1e-12  # with the longest, so that no rate or ratio of rates can overflow

Time = Annotated[float, Field(ge=0, le=_LONGEST_TIME)]


class CountedArm(CalculatorInput):
    events: Annotated[list[Annotated[int, Field(ge=0, le=MOST_EVENTS)]], _COLUMN]
    time: Annotated[list[Time], _COLUMN]

    @model_validator(mode="after")
    def _times_fit(self) -> Self:
        count_columns(self.events, self.time)
        if any(0 < time < _SHORTEST_TIME for time in self.time):
            raise Refused("time", f"must be 0 or at least {_SHORTEST_TIME}")
        return self


class CountsInput(CalculatorInput):
    treatment: CountedArm
    control: CountedArm
    alpha: Alpha = 0.025
    better: Better = "lower"


def counts(given: CountsInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    analysis = analyse_counts(
        events=treatment.events + control.events,
        time=treatment.time + control.time,
        treated=[1] * len(treatment.time) + [0] * len(control.time),
        better=given.better,
        alpha=given.alpha,
    )
    return _rate_ratio(analysis.comparison) | {"dispersion": number(analysis.dispersion)}


def _rate_ratio(comparison: Comparison) -> dict[str, Any]:
    return {
        "rate_ratio": number(comparison.estimate.value),
        "rate_ratio_ci": limits(comparison.estimate.interval),
        "z": z_of(comparison.statistic),
    }


CALCULATORS: tuple[Calculator, ...] = (
    Calculator("counts", "The ratio of two rates of events, by a negative binomial model.", CountsInput, counts),
)

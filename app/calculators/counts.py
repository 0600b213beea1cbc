"""The calculators for events that a subject can have more than once."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number, z_of
from app.stats.comparison import Comparison
from app.stats.counts.columns import MOST_EVENTS, count_columns
from app.stats.counts.histories import event_histories
from app.stats.counts.mean_count import mean_cumulative_count
from app.stats.counts.rates import analyse_counts
from app.stats.counts.recurrent import compare_recurrent_events
from app.stats.statistic import Better

_LONGEST_LIST = 250_000
_COLUMN = Field(min_length=1, max_length=_LONGEST_LIST, fail_fast=True)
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


class RecurrentArm(CalculatorInput):
    follow_up: Annotated[list[Time], _COLUMN]
    event_times: Annotated[list[Annotated[list[Time], Field(max_length=_LONGEST_LIST, fail_fast=True)]], _COLUMN]

    @model_validator(mode="after")
    def _events_fit(self) -> Self:
        if sum(map(len, self.event_times)) > _LONGEST_LIST:
            raise Refused("event_times", f"may hold at most {_LONGEST_LIST:,} times in all")
        event_histories(self.follow_up, self.event_times)
        return self


class RecurrentEventsInput(CalculatorInput):
    treatment: RecurrentArm
    control: RecurrentArm
    at: Annotated[list[Time], Field(max_length=200_000, fail_fast=True)]
    alpha: Alpha = 0.025
    better: Better = "lower"


def recurrent_events(given: RecurrentEventsInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    comparison = compare_recurrent_events(
        follow_up=treatment.follow_up + control.follow_up,
        event_times=treatment.event_times + control.event_times,
        treated=[1] * len(treatment.follow_up) + [0] * len(control.follow_up),
        better=given.better,
        alpha=given.alpha,
    )
    return {"treatment": _curve(treatment, given), "control": _curve(control, given)} | _rate_ratio(comparison)


def _curve(arm: RecurrentArm, given: RecurrentEventsInput) -> dict[str, Any]:
    points = mean_cumulative_count(follow_up=arm.follow_up, event_times=arm.event_times, alpha=given.alpha).at(given.at)
    return {
        "mean_count": [number(point.value) for point in points],
        "mean_count_ci": [limits(point.interval) for point in points],
    }


def _rate_ratio(comparison: Comparison) -> dict[str, Any]:
    return {
        "rate_ratio": number(comparison.estimate.value),
        "rate_ratio_ci": limits(comparison.estimate.interval),
        "z": z_of(comparison.statistic),
    }


CALCULATORS: tuple[Calculator, ...] = (
    Calculator("counts", "The ratio of two rates of events, by a negative binomial model.", CountsInput, counts),
    Calculator(
        "recurrent-events",
        "The mean cumulative count of events, and the rate ratio with a robust variance.",
        RecurrentEventsInput,
        recurrent_events,
    ),
)

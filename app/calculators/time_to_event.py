"""The calculators for times to an event that go beyond the hazard ratio."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput
from app.calculators.fixed_inputs import Alpha, limits, number, z_of
from app.calculators.fixed_subjects import Flag, Time
from app.stats.columns import finite_column
from app.stats.comparison import Comparison, two_sided_p
from app.stats.competing.compare import compare_incidence
from app.stats.competing.incidence import cumulative_incidence
from app.stats.estimable import NotEstimable
from app.stats.survival.curve_summaries import restricted_mean, survival_at
from app.stats.survival.horizon import compare_restricted_means, compare_survival_at

_COLUMN = Field(min_length=1, max_length=250_000, fail_fast=True)


class EventArm(CalculatorInput):
    time: Annotated[list[Time], _COLUMN]
    event: Annotated[list[Flag], _COLUMN]

    @model_validator(mode="after")
    def _lengths_match(self) -> Self:
        finite_column(self.event, "event", size=len(self.time))
        return self


class RestrictedMeanInput(CalculatorInput):
    treatment: EventArm
    control: EventArm
    horizon: Time
    alpha: Alpha = 0.025


def _restricted_mean(given: RestrictedMeanInput) -> dict[str, Any]:
    return _up_to_the_horizon(given, compare_restricted_means, _arm_mean)


def _fixed_time_survival(given: RestrictedMeanInput) -> dict[str, Any]:
    return _up_to_the_horizon(given, compare_survival_at, _arm_survival)


def _up_to_the_horizon(
    given: RestrictedMeanInput, compare: Callable[..., Comparison], of_arm: Callable[[EventArm, float], dict[str, Any]]
) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    estimate = compare(
        time=treatment.time + control.time,
        event=treatment.event + control.event,
        treated=[1] * len(treatment.time) + [0] * len(control.time),
        horizon=given.horizon,
        better="higher",
        alpha=given.alpha,
    ).estimate
    return {
        "treatment": of_arm(treatment, given.horizon),
        "control": of_arm(control, given.horizon),
        "difference": number(estimate.value),
        "difference_ci": limits(estimate.interval),
    }


def _arm_survival(arm: EventArm, horizon: float) -> dict[str, float | None]:
    found = survival_at(time=arm.time, event=arm.event, horizon=horizon)
    if isinstance(found, NotEstimable):
        return {"survival": None, "standard_error": None}
    return {"survival": found.value, "standard_error": found.standard_error}


def _arm_mean(arm: EventArm, horizon: float) -> dict[str, float | None]:
    mean = restricted_mean(time=arm.time, event=arm.event, horizon=horizon)
    if isinstance(mean, NotEstimable):
        return {"mean": None, "standard_error": None}
    return {"mean": mean.value, "standard_error": mean.standard_error}


class CompetingArm(CalculatorInput):
    time: Annotated[list[Time], _COLUMN]
    cause: Annotated[list[Annotated[int, Field(ge=0, le=2)]], _COLUMN]

    @model_validator(mode="after")
    def _lengths_match(self) -> Self:
        finite_column(self.cause, "cause", size=len(self.time))
        return self

    def incidence(self, at: list[float]) -> list[float | None]:
        return [number(point.value) for point in cumulative_incidence(time=self.time, cause=self.cause).at(at)]


class CompetingRisksInput(CalculatorInput):
    treatment: CompetingArm
    control: CompetingArm
    at: Annotated[list[Time], Field(max_length=200_000, fail_fast=True)]
    alpha: Alpha = 0.025


def _competing_risks(given: CompetingRisksInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    comparison = compare_incidence(
        time=treatment.time + control.time,
        cause=treatment.cause + control.cause,
        treated=[1] * len(treatment.time) + [0] * len(control.time),
        better="lower",
        alpha=given.alpha,
    )
    z = z_of(comparison.statistic)
    return {
        "treatment": {"incidence": treatment.incidence(given.at)},
        "control": {"incidence": control.incidence(given.at)},
        "gray_p": None if z is None else two_sided_p(z),
        "subdistribution_hazard_ratio": number(comparison.estimate.value),
        "subdistribution_hazard_ratio_ci": limits(comparison.estimate.interval),
    }


CALCULATORS = (
    Calculator(
        "restricted-mean",
        "Each arm's mean time free of the event up to a horizon, and their difference.",
        RestrictedMeanInput,
        _restricted_mean,
    ),
    Calculator(
        "fixed-time-survival",
        "Each arm's share free of the event at a horizon, by Kaplan-Meier, and their difference.",
        RestrictedMeanInput,
        _fixed_time_survival,
    ),
    Calculator(
        "competing-risks",
        "Cumulative incidence, Gray's test and Fine and Gray's subdistribution hazard ratio.",
        CompetingRisksInput,
        _competing_risks,
    ),
)

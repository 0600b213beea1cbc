"""The calculators that take a value for each subject: ROC curves, survival and the rank-sum test."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number, z_of
from app.stats.comparison import two_sided_p
from app.stats.estimable import NotEstimable
from app.stats.rank_sum import hodges_lehmann_shift, rank_sum_z
from app.stats.roc import roc_curve
from app.stats.statistic import Better
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.kaplan_meier import kaplan_meier

_LARGEST_VALUE = 1e300  # so that a difference cannot overflow
_COLUMN = Field(min_length=1, max_length=250_000, fail_fast=True)

Value = Annotated[float, Field(ge=-_LARGEST_VALUE, le=_LARGEST_VALUE)]
Time = Annotated[float, Field(ge=0, le=_LARGEST_VALUE)]
Flag = Annotated[int, Field(ge=0, le=1)]


class RocInput(CalculatorInput):
    score: Annotated[list[float], _COLUMN]
    truth: Annotated[list[Flag], _COLUMN]
    alpha: Alpha = 0.025


def roc(given: RocInput) -> dict[str, Any]:
    curve = roc_curve(score=given.score, truth=given.truth, alpha=given.alpha)
    if isinstance(curve, NotEstimable):
        raise Refused("truth", curve.reason)
    return {
        "auc": curve.auc,
        "auc_ci": limits(curve.auc_interval),
        "threshold": number(curve.thresholds[curve.best]),
        "sensitivity": number(curve.sensitivity[curve.best]),
        "specificity": number(curve.specificity[curve.best]),
    }


class FollowedArm(CalculatorInput):
    time: Annotated[list[Time], _COLUMN]
    event: Annotated[list[Flag], _COLUMN]
    stratum: Annotated[list[str | int | float], _COLUMN] | None = None

    @model_validator(mode="after")
    def _lengths_match(self) -> Self:
        for field, column in (("event", self.event), ("stratum", self.stratum)):
            if column is not None and len(column) != len(self.time):
                raise Refused(field, f"must have {len(self.time)} entries, one for each time")
        return self


class SurvivalInput(CalculatorInput):
    treatment: FollowedArm
    control: FollowedArm
    at: Annotated[list[Time], Field(max_length=200_000, fail_fast=True)]
    alpha: Alpha = 0.025
    better: Better = "lower"


def survival(given: SurvivalInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    if (treatment.stratum is None) != (control.stratum is None):
        field = "treatment.stratum" if treatment.stratum is None else "control.stratum"
        raise Refused(field, "is required when the other arm has strata")
    comparison = compare_hazards(
        time=treatment.time + control.time,
        event=treatment.event + control.event,
        treated=[1] * len(treatment.time) + [0] * len(control.time),
        stratum=treatment.stratum + control.stratum if treatment.stratum and control.stratum else None,
        better=given.better,
        alpha=given.alpha,
    )
    z = z_of(comparison.statistic)
    return {
        "treatment": _curve(treatment, given),
        "control": _curve(control, given),
        "log_rank_z": z,
        "log_rank_p": None if z is None else two_sided_p(z),
        "hazard_ratio": number(comparison.estimate.value),
        "hazard_ratio_ci": limits(comparison.estimate.interval),
    }


def _curve(arm: FollowedArm, given: SurvivalInput) -> dict[str, Any]:
    points = kaplan_meier(time=arm.time, event=arm.event, alpha=given.alpha).at(given.at)
    return {
        "survival": [number(point.value) for point in points],
        "survival_ci": [limits(point.interval) for point in points],
    }


class MeasuredArm(CalculatorInput):
    values: Annotated[list[Value], _COLUMN]


class RankSumInput(CalculatorInput):
    treatment: MeasuredArm
    control: MeasuredArm
    better: Better = "lower"


def rank_sum(given: RankSumInput) -> dict[str, Any]:
    treatment, control = given.treatment.values, given.control.values
    z = number(rank_sum_z(treatment=treatment, control=control, better=given.better))
    return {
        "z": z,
        "wilcoxon_p": None if z is None else two_sided_p(z),
        "shift": number(hodges_lehmann_shift(treatment=treatment, control=control)),
    }

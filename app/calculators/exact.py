"""The calculators for exact rules on a binomial count."""

from dataclasses import asdict
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import LARGEST_COUNT, Alpha, Count, limits, number, z_of
from app.stats.comparison import SuperiorityMargin
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.case_split import split_cases
from app.stats.exact.crossing import exact_crossing
from app.stats.exact.split_comparison import compare_case_split
from app.stats.exact.toxicity import toxicity_bounds
from app.stats.exact.two_stage import TwoStageDesign, two_stage_designs

_SHORTEST_TIME = 1e-12  # with the longest, so that no ratio of rates can overflow
_MOST_LOOKS = 1_000
_LARGEST_N = 20_000
_LOOKS = Field(min_length=1, max_length=_MOST_LOOKS, fail_fast=True)

CountBounds = Annotated[list[Annotated[int, Field(ge=-1, le=LARGEST_COUNT)] | None], _LOOKS]


class CasesArm(CalculatorInput):
    cases: Count
    time: float = Field(ge=0, le=1e12)

    @model_validator(mode="after")
    def _time_fits(self) -> Self:
        if 0 < self.time < _SHORTEST_TIME:
            raise Refused("time", f"must be 0 or at least {_SHORTEST_TIME}")
        return self


class CaseSplitInput(CalculatorInput):
    treatment: CasesArm
    control: CasesArm
    prior: list[Annotated[float, Field(ge=1e-6, le=1e9)]] = Field(default=[1, 1], min_length=2, max_length=2)
    null_efficacy: float = Field(default=0.0, ge=-1e6, lt=1)
    alpha: Alpha = 0.025


def _case_split(given: CaseSplitInput) -> dict[str, Any]:
    split = split_cases(
        treatment=Exposure(given.treatment.cases, given.treatment.time),
        control=Exposure(given.control.cases, given.control.time),
        null_efficacy=given.null_efficacy,
        prior=(given.prior[0], given.prior[1]),
        alpha=given.alpha,
    )
    return {
        "efficacy": number(split.efficacy.value),
        "posterior_probability": number(split.posterior_probability),
        "credible_interval": limits(split.credible_interval),
        "exact_ci": limits(split.efficacy.interval),
        "exact_p": number(split.exact_p),
    }


class CasesStratum(CalculatorInput):
    treatment: CasesArm
    control: CasesArm


class StratifiedCasesInput(CalculatorInput):
    strata: Annotated[list[CasesStratum], Field(min_length=1, max_length=1_000, fail_fast=True)]
    null_efficacy: float = Field(default=0.0, ge=-1e6, lt=1)
    alpha: Alpha = 0.025


def _stratified_cases(given: StratifiedCasesInput) -> dict[str, Any]:
    if sum(each.treatment.cases + each.control.cases for each in given.strata) > _LARGEST_N:
        raise Refused("strata", f"may hold at most {_LARGEST_N:,} cases in all")
    null = given.null_efficacy
    comparison = compare_case_split(
        treatment=[Exposure(each.treatment.cases, each.treatment.time) for each in given.strata],
        control=[Exposure(each.control.cases, each.control.time) for each in given.strata],
        margin=SuperiorityMargin(null) if null > 0 else -null,
        alpha=given.alpha,
    )
    return {
        "efficacy": number(comparison.estimate.value),
        "exact_ci": limits(comparison.estimate.interval),
        "z": z_of(comparison.statistic),
    }


class ExactCrossingInput(CalculatorInput):
    n: Annotated[list[Annotated[int, Field(ge=1, le=_LARGEST_N)]], _LOOKS]
    lower: CountBounds | None = None
    upper: CountBounds | None = None
    rate: float


def _exact_crossing(given: ExactCrossingInput) -> dict[str, Any]:
    absent: list[int | None] = [None] * len(given.n)
    result = exact_crossing(n=given.n, lower=given.lower or absent, upper=given.upper or absent, rate=given.rate)
    return {"lower_probability": result.lower, "upper_probability": result.upper, "expected_n": result.expected_n}


class TwoStageInput(CalculatorInput):
    null_rate: float
    rate: float
    alpha: Alpha = 0.025
    power: float = 0.9
    max_n: int = Field(default=100, ge=1, le=500)


def _two_stage(given: TwoStageInput) -> dict[str, Any]:
    designs = two_stage_designs(**given.model_dump())
    return {"optimal": _design(designs.optimal), "minimax": _design(designs.minimax)}


def _design(design: TwoStageDesign | NotEstimable) -> dict[str, Any] | None:
    return None if isinstance(design, NotEstimable) else asdict(design)


class ToxicityInput(CalculatorInput):
    n: int = Field(ge=1, le=1_000)
    rate: float
    alpha: Alpha = 0.025


def _toxicity_bounds(given: ToxicityInput) -> dict[str, Any]:
    return asdict(toxicity_bounds(n=given.n, rate=given.rate, alpha=given.alpha))


CALCULATORS = (
    Calculator(
        "case-split", "Vaccine efficacy from the split of cases, exact and Bayesian.", CaseSplitInput, _case_split
    ),
    Calculator(
        "stratified-cases",
        "Vaccine efficacy from the split of cases within strata, with the z that a review uses.",
        StratifiedCasesInput,
        _stratified_cases,
    ),
    Calculator(
        "exact-crossing",
        "The chance that a binomial count first crosses a bound at each look.",
        ExactCrossingInput,
        _exact_crossing,
    ),
    Calculator("two-stage", "Simon's optimal and minimax designs for one arm.", TwoStageInput, _two_stage),
    Calculator(
        "toxicity-bounds", "The count of events that stops a trial after each subject.", ToxicityInput, _toxicity_bounds
    ),
)

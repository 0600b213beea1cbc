"""The calculators for exact rules on a binomial count."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, Count, limits, number
from app.stats.event_rates import Exposure
from app.stats.exact.case_split import split_cases

_SHORTEST_TIME = 1e-12  # with the longest, so that no ratio of rates can overflow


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


CALCULATORS = (
    Calculator(
        "case-split", "Vaccine efficacy from the split of cases, exact and Bayesian.", CaseSplitInput, _case_split
    ),
)

"""The calculator for an outcome that is measured at several visits."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number
from app.stats.repeated.compare import compare_repeated_measures
from app.stats.repeated.reml import StandardError

_MOST_VISITS = 20
_MOST_VALUES = 250_000
# A step of the fit costs about the patterns of missed visits times the fourth power of the visits.
_MOST_WORK = 50_000_000
_SUBJECTS = Field(min_length=1, max_length=_MOST_VALUES, fail_fast=True)

Measurement = Annotated[float, Field(ge=-1e100, le=1e100)] | None
Measurements = Annotated[list[Measurement], Field(min_length=1, max_length=_MOST_VISITS, fail_fast=True)]


class VisitedArm(CalculatorInput):
    baseline: Annotated[list[Measurement], _SUBJECTS]
    values: Annotated[list[Measurements], _SUBJECTS]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if len(self.values) != len(self.baseline):
            raise Refused("values", f"must have {len(self.baseline)} lists, one for each baseline")
        if len({len(row) for row in self.values}) > 1:
            raise Refused("values", "must have the same number of visits for every subject")
        if len(self.values) * len(self.values[0]) > _MOST_VALUES:
            raise Refused("values", f"may hold at most {_MOST_VALUES:,} values in all")
        return self


class RepeatedMeasuresInput(CalculatorInput):
    treatment: VisitedArm
    control: VisitedArm
    alpha: Alpha = 0.025
    standard_error: StandardError = "model"


def _repeated_measures(given: RepeatedMeasuresInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    values, visits = treatment.values + control.values, len(treatment.values[0])
    if len(control.values[0]) != visits:
        raise Refused("control.values", f"must have {visits} visits for each subject, as the treatment arm has")
    if len({tuple(value is None for value in row) for row in values}) > (most := _MOST_WORK // visits**4):
        raise Refused("values", f"may have at most {most:,} patterns of missed visits, with {visits} visits")
    result = compare_repeated_measures(
        values=np.array(values, dtype=float),
        baseline=np.array(treatment.baseline + control.baseline, dtype=float),
        treated=[1] * len(treatment.values) + [0] * len(control.values),
        better="lower",
        standard_error=given.standard_error,
        alpha=given.alpha,
    )
    return {
        "difference": [number(visit.difference.value) for visit in result.visits],
        "standard_error": [number(visit.standard_error) for visit in result.visits],
        "difference_ci": limits(result.comparison.estimate.interval),
    }


CALCULATORS = (
    Calculator(
        "repeated-measures",
        "The difference at each visit, from a mixed model with an unstructured covariance.",
        RepeatedMeasuresInput,
        _repeated_measures,
    ),
)

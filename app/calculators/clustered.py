"""The calculator for a trial that randomises clusters."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number
from app.stats.clustered_means import compare_clustered_means
from app.stats.columns import finite_column

_MOST_CLUSTERS = 5_000
_COLUMN = Field(min_length=1, max_length=250_000, fail_fast=True)


class ClusteredArm(CalculatorInput):
    cluster: Annotated[list[int | Annotated[str, Field(max_length=200)]], _COLUMN]
    value: Annotated[list[Annotated[float, Field(ge=-1e100, le=1e100)]], _COLUMN]

    @model_validator(mode="after")
    def _columns_fit(self) -> Self:
        finite_column(self.value, "value", size=len(self.cluster))
        if len(set(self.labels)) > _MOST_CLUSTERS:
            raise Refused("cluster", f"may name at most {_MOST_CLUSTERS:,} clusters")
        return self

    @property
    def labels(self) -> list[str]:
        return [str(label) for label in self.cluster]


class ClusteredInput(CalculatorInput):
    treatment: ClusteredArm
    control: ClusteredArm
    alpha: Alpha = 0.025


def _clustered(given: ClusteredInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    result = compare_clustered_means(
        values=treatment.value + control.value,
        treated=[1] * len(treatment.value) + [0] * len(control.value),
        cluster=treatment.labels + control.labels,
        better="lower",
        alpha=given.alpha,
    )
    return {
        "difference": number(result.comparison.estimate.value),
        "standard_error": number(result.standard_error),
        "df": number(result.degrees_of_freedom),
        "difference_ci": limits(result.comparison.estimate.interval),
    }


CALCULATORS = (
    Calculator("clustered", "The difference in means, with a variance robust by cluster.", ClusteredInput, _clustered),
)

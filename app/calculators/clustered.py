"""The calculators for a trial that randomises clusters."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, number, z_of
from app.calculators.fixed_subjects import Flag, Time
from app.stats.clustered_means import compare_clustered_means
from app.stats.columns import Flags, finite_column
from app.stats.comparison import Comparison
from app.stats.estimable import NotEstimable
from app.stats.jackknife import jackknife
from app.stats.jackknifed import jackknifed
from app.stats.statistic import Better
from app.stats.survival.hazards import compare_hazards

_MOST_CLUSTERS = 5_000
_COLUMN = Field(min_length=1, max_length=250_000, fail_fast=True)
_REFITTED = Field(min_length=1, max_length=_MOST_CLUSTERS, fail_fast=True)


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


class FollowedClusters(CalculatorInput):
    cluster: Annotated[list[int | Annotated[str, Field(max_length=200)]], _REFITTED]
    time: Annotated[list[Time], _REFITTED]
    event: Annotated[list[Flag], _REFITTED]

    @model_validator(mode="after")
    def _columns_fit(self) -> Self:
        finite_column(self.time, "time", size=len(self.cluster))
        finite_column(self.event, "event", size=len(self.cluster))
        return self


class ClusteredHazardsInput(CalculatorInput):
    treatment: FollowedClusters
    control: FollowedClusters
    better: Better = "lower"


def _clustered_hazards(given: ClusteredHazardsInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    time, event = np.array(treatment.time + control.time), np.array(treatment.event + control.event)
    treated = np.arange(time.size) < len(treatment.time)

    def fit(kept: Flags) -> Comparison:
        return compare_hazards(time=time[kept], event=event[kept], treated=treated[kept], better=given.better)

    whole = fit(np.full(time.size, True))
    refits = jackknife(treated=treated, cluster=[str(label) for label in treatment.cluster + control.cluster])
    found = dict.fromkeys(("standard_error_of_log", "df", "hazard_ratio_ci", "z"))
    if not isinstance(refits, NotEstimable):
        comparison, spread = jackknifed(whole, [fit(kept) for kept in refits.kept()], refits)
        if not isinstance(spread, NotEstimable):
            found |= {"standard_error_of_log": spread.standard_error, "df": spread.degrees_of_freedom}
            found |= {"hazard_ratio_ci": limits(comparison.estimate.interval), "z": z_of(comparison.statistic)}
    return {"hazard_ratio": number(whole.estimate.value)} | found


CALCULATORS = (
    Calculator("clustered", "The difference in means, with a variance robust by cluster.", ClusteredInput, _clustered),
    Calculator(
        "clustered-hazards",
        "The hazard ratio, with the jackknife's variance over clusters.",
        ClusteredHazardsInput,
        _clustered_hazards,
    ),
)

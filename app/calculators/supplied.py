"""The calculator for an estimate that was computed elsewhere."""

from math import inf, log
from typing import Any, Literal

from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, limits, z_of
from app.stats.statistic import Better
from app.stats.supplied import compare_supplied


class SuppliedInput(CalculatorInput):
    estimate: float = Field(ge=-1e12, le=1e12)
    standard_error: float = Field(ge=1e-12, le=1e12)
    """For a ratio, that of its natural logarithm."""
    scale: Literal["difference", "ratio"] = "difference"
    degrees_of_freedom: float | None = Field(default=None, ge=1, le=1e9)
    better: Better = "lower"
    alpha: Alpha = 0.025


def _supplied(given: SuppliedInput) -> dict[str, Any]:
    is_ratio = given.scale == "ratio"
    if is_ratio and given.estimate <= 0:
        raise Refused("estimate", "must be more than 0 for a ratio")
    comparison = compare_supplied(
        estimate=log(given.estimate) if is_ratio else given.estimate,
        standard_error=given.standard_error,
        measure="supplied-ratio" if is_ratio else "supplied-difference",
        better=given.better,
        degrees_of_freedom=given.degrees_of_freedom or inf,
        alpha=given.alpha,
    )
    return {"z": z_of(comparison.statistic), "estimate_ci": limits(comparison.estimate.interval)}


CALCULATORS = (
    Calculator(
        "supplied-estimate", "The z and interval of an estimate and its standard error.", SuppliedInput, _supplied
    ),
)

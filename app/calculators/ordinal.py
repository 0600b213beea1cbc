"""The calculator for an outcome on an ordered scale."""

from typing import Annotated, Any

from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, Count, limits, number, z_of
from app.stats.ordinal.columns import MOST_GRADES
from app.stats.ordinal.compare import compare_grades
from app.stats.ordinal.probability import probability_better
from app.stats.statistic import Better


class GradedArm(CalculatorInput):
    counts: Annotated[list[Count], Field(min_length=1, max_length=MOST_GRADES, fail_fast=True)]


class OrdinalInput(CalculatorInput):
    treatment: GradedArm
    control: GradedArm
    alpha: Alpha = 0.025
    better: Better = "lower"


def _ordinal(given: OrdinalInput) -> dict[str, Any]:
    grades = len(given.treatment.counts)
    if len(given.control.counts) != grades:
        raise Refused("control.counts", f"must have {grades} grades, as the treatment arm has")
    grade, treated = [*range(grades)] * 2, [1] * grades + [0] * grades
    count = given.treatment.counts + given.control.counts
    comparison = compare_grades(grade=grade, treated=treated, count=count, better=given.better, alpha=given.alpha)
    chance = probability_better(grade=grade, treated=treated, count=count, better=given.better)
    return {
        "odds_ratio": number(comparison.estimate.value),
        "odds_ratio_ci": limits(comparison.estimate.interval),
        "z": z_of(comparison.statistic),
        "probability_better": number(chance),
    }


CALCULATORS = (
    Calculator(
        "ordinal", "The common odds ratio over ordered grades, and the chance of doing better.", OrdinalInput, _ordinal
    ),
)

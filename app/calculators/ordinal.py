"""The calculator for an outcome on an ordered scale."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha, Count, limits, number, z_of
from app.stats.comparison import Comparison
from app.stats.ordinal.columns import MOST_GRADES
from app.stats.ordinal.compare import compare_grades
from app.stats.ordinal.probability import probability_better
from app.stats.ordinal.scores import compare_chances, compare_utilities
from app.stats.statistic import Better

_MOST_SCORED = 500_000


class GradedArm(CalculatorInput):
    counts: Annotated[list[Count], Field(min_length=1, max_length=MOST_GRADES, fail_fast=True)]


class OrdinalInput(CalculatorInput):
    treatment: GradedArm
    control: GradedArm
    alpha: Alpha = 0.025
    better: Better = "lower"


class ScoresInput(OrdinalInput):
    utilities: Annotated[list[Annotated[float, Field(ge=-1e6, le=1e6)]], Field(max_length=MOST_GRADES, fail_fast=True)]


def _cells(given: OrdinalInput) -> tuple[list[int], list[int], list[int]]:
    """Return the grade, the arm and the count of each cell of the table."""
    grades = len(given.treatment.counts)
    if len(given.control.counts) != grades:
        raise Refused("control.counts", f"must have {grades} grades, as the treatment arm has")
    return [*range(grades)] * 2, [1] * grades + [0] * grades, given.treatment.counts + given.control.counts


def _ordinal(given: OrdinalInput) -> dict[str, Any]:
    grade, treated, count = _cells(given)
    comparison = compare_grades(grade=grade, treated=treated, count=count, better=given.better, alpha=given.alpha)
    chance = probability_better(grade=grade, treated=treated, count=count, better=given.better)
    return {
        "odds_ratio": number(comparison.estimate.value),
        "odds_ratio_ci": limits(comparison.estimate.interval),
        "z": z_of(comparison.statistic),
        "probability_better": number(chance),
    }


def _scores(given: ScoresInput) -> dict[str, Any]:
    grades, arms, count = _cells(given)
    if len(given.utilities) != len(given.treatment.counts):
        raise Refused("utilities", "must have a number for each grade")
    if sum(count) > _MOST_SCORED:
        raise Refused("treatment.counts", f"may hold, with those of control, at most {_MOST_SCORED:,} subjects")
    grade, treated = np.repeat(grades, count), np.repeat(arms, count)
    chance = compare_chances(grade=grade, treated=treated, better=given.better, alpha=given.alpha)
    utility = compare_utilities(utility=np.array(given.utilities)[grade], treated=treated, alpha=given.alpha)
    return {"excess_chance": _effect(chance), "utility_difference": _effect(utility)}


def _effect(comparison: Comparison) -> dict[str, Any]:
    estimate = comparison.estimate
    return {"estimate": number(estimate.value), "ci": limits(estimate.interval), "z": z_of(comparison.statistic)}


CALCULATORS = (
    Calculator(
        "ordinal", "The common odds ratio over ordered grades, and the chance of doing better.", OrdinalInput, _ordinal
    ),
    Calculator("ordinal-scores", "The tests of the chance of doing better, and of mean utility.", ScoresInput, _scores),
)

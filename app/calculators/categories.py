"""The calculator for an outcome in categories that have no order."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.stats.contingency import fisher_test, pearson_test
from app.stats.estimable import NotEstimable


class CategorisedArm(CalculatorInput):
    counts: Annotated[list[Annotated[int, Field(ge=0, le=1_000)]], Field(min_length=2, max_length=50, fail_fast=True)]


class CategoriesInput(CalculatorInput):
    treatment: CategorisedArm
    control: CategorisedArm


def _categories(given: CategoriesInput) -> dict[str, Any]:
    if len(given.control.counts) != (categories := len(given.treatment.counts)):
        raise Refused("control.counts", f"must have {categories} categories, as the treatment arm has")
    table = np.array([given.treatment.counts, given.control.counts])
    table = table[:, table.any(axis=0)]
    if table.shape[1] < 2 or not table.any(axis=1).all():
        return dict.fromkeys(("chi_square", "df", "chi_square_p", "fisher_p"))
    pearson, fisher = pearson_test(table), fisher_test(table)
    return {
        "chi_square": pearson.statistic,
        "df": pearson.df,
        "chi_square_p": pearson.p,
        "fisher_p": None if isinstance(fisher, NotEstimable) else fisher.p,
    }


CALCULATORS = (
    Calculator("categories", "Pearson's and Fisher's tests that the arms differ at all.", CategoriesInput, _categories),
)

"""The calculator for several treatments that share a control."""

from typing import Any

from pydantic import Field

from app.calculators.base import Calculator, CalculatorInput, Refused
from app.calculators.fixed_inputs import Alpha
from app.calculators.sequential import MOST_PLANNED_LOOKS, RuleInput
from app.stats.sequential.design import check_fractions
from app.stats.sequential.multi_arm import MOST_TREATMENTS, multi_arm_boundaries
from app.stats.sequential.rules import Spending


class MultiArmInput(CalculatorInput):
    treatments: int = Field(ge=1, le=MOST_TREATMENTS)
    information: list[float] = Field(min_length=1, max_length=MOST_PLANNED_LOOKS)
    efficacy: RuleInput
    allocation_ratio: float = 1.0
    alpha: Alpha = 0.025


def _multi_arm_boundaries(given: MultiArmInput) -> dict[str, Any]:
    check_fractions(given.information)
    if given.information[-1] != 1:
        raise Refused("information", "must end at 1")
    rule = given.efficacy.rule("efficacy", given.information)
    if not isinstance(rule, Spending):
        raise Refused("efficacy.method", "must be a spending function")
    bounds = multi_arm_boundaries(
        treatments=given.treatments,
        fractions=given.information,
        efficacy=rule,
        alpha=given.alpha,
        allocation_ratio=given.allocation_ratio,
        skipped=[look - 1 for look in given.efficacy.skip],
    )
    return {"efficacy_z": bounds}


CALCULATORS = (
    Calculator(
        "multi-arm-boundaries",
        "Efficacy bounds that hold the familywise error of several treatments with one control",
        MultiArmInput,
        _multi_arm_boundaries,
    ),
)

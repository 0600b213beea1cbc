"""Refusals and undefined results of the calculator for ordered grades."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate


def ordinal(treatment, control):
    return calculate("ordinal", {"treatment": {"counts": treatment}, "control": {"counts": control}})


@pytest.mark.parametrize(
    ("control", "field"),
    [
        ([1], "control.counts"),
        ([1] * 401, "control.counts"),
        ([1, -1], "control.counts.1"),
        ([1, 0.5], "control.counts.1"),
    ],
)
def test_a_refusal_names_the_field(control, field):
    with pytest.raises(Refused) as refusal:
        ordinal([1, 2], control)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("treatment", "control", "chance"), [([2, 2, 0], [0, 2, 2], 0.875), ([0, 3], [0, 4], 0.5), ([0, 0], [1, 2], None)]
)
def test_the_chance_of_doing_better_can_stand_without_an_odds_ratio(treatment, control, chance):
    absent = {"odds_ratio": None, "odds_ratio_ci": None, "z": None}
    assert ordinal(treatment, control) == absent | {"probability_better": chance}

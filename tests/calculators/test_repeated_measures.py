"""Refusals and undefined results of the calculator for repeated measures."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

ARM = {"baseline": [1, 2, 3, None], "values": [[2, None], [1, None], [5, None], [4, None]]}
SCATTERED = [[1 if subject >> visit & 1 else None for visit in range(20)] for subject in range(400)]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"control": ARM | {"baseline": [1]}}, "control.values"),
        ({"control": ARM | {"values": [[1], [1], [1], [1, 2]]}}, "control.values"),
        ({"control": ARM | {"values": [[1]] * 4}}, "control.values"),
        ({"control": ARM | {"values": [[1] * 21] * 4}}, "control.values.0"),
        ({"control": ARM | {"values": [[1, "2"]] * 4}}, "control.values.0.1"),
        ({"treatment": {"baseline": [1] * 12_501, "values": [[1] * 20] * 12_501}}, "treatment.values"),
        ({arm: {"baseline": [1] * 400, "values": SCATTERED} for arm in ("treatment", "control")}, "values"),
    ],
)
def test_a_refusal_names_the_field(change, field):
    with pytest.raises(Refused) as refusal:
        calculate("repeated-measures", {"treatment": ARM, "control": ARM} | change)
    assert refusal.value.field == field


def test_a_visit_that_nobody_has_reached_is_null():
    result = calculate("repeated-measures", {"treatment": ARM, "control": ARM})
    assert result["difference"] == [pytest.approx(0), None]
    assert (result["standard_error"][1], result["difference_ci"]) == (None, None)

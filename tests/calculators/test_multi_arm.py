"""Refusals and absent bounds of the calculator for several treatments."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

POCOCK = {"method": "lan-demets-pocock"}
VALID = {"treatments": 4, "information": [0.5, 1], "efficacy": POCOCK}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"treatments": 11}, "treatments"),
        ({"information": [0.5, 0.9]}, "information"),
        ({"information": [0.9999, 1]}, "information"),
        ({"efficacy": {"method": "haybittle-peto"}}, "efficacy.method"),
        ({"efficacy": POCOCK | {"skip": [2]}}, "efficacy.skip"),
        ({"efficacy": {"method": "user", "cumulative": [0.01, 0.02]}}, "efficacy.cumulative"),
        ({"allocation_ratio": 0}, "allocation_ratio"),
    ],
)
def test_a_refusal_names_the_field(change, field):
    with pytest.raises(Refused) as refusal:
        calculate("multi-arm-boundaries", VALID | change)
    assert refusal.value.field == field


@pytest.mark.parametrize("efficacy", [POCOCK | {"skip": [1]}, {"method": "user", "cumulative": [0, 0.025]}])
def test_with_no_early_test_the_last_bound_is_dunnetts(efficacy):
    # The reference case multi-arm-boundaries/dunnett.
    result = calculate("multi-arm-boundaries", VALID | {"efficacy": efficacy})
    assert result == {"efficacy_z": [None, pytest.approx(2.441774936, abs=1e-7)]}

"""Refusals and undefined results of the calculators for times to an event."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

FOLLOWED = {"time": [1, 2, 4], "event": [1, 0, 1]}
VALID = {
    "restricted-mean": {"treatment": FOLLOWED, "control": FOLLOWED, "horizon": 3},
}


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("restricted-mean", {"horizon": 0}, "horizon"),
        ("restricted-mean", {"control": FOLLOWED | {"event": [1]}}, "control.event"),
        ("restricted-mean", {"control": FOLLOWED | {"time": [1] * 250_001}}, "control.time"),
    ],
)
def test_a_refusal_names_the_field(name, change, field):
    with pytest.raises(Refused) as refusal:
        calculate(name, VALID[name] | change)
    assert refusal.value.field == field


def test_a_horizon_after_an_arms_last_follow_up_leaves_the_other_arm():
    result = calculate("restricted-mean", VALID["restricted-mean"] | {"control": {"time": [1, 2], "event": [1, 1]}})
    assert result["treatment"]["mean"] == pytest.approx(7 / 3)
    assert result["control"] == {"mean": None, "standard_error": None}
    assert (result["difference"], result["difference_ci"]) == (None, None)

"""Refusals and undefined results of the calculators for times to an event."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

FOLLOWED = {"time": [1, 2, 4], "event": [1, 0, 1]}
COMPETING = {"time": [1, 2, 4], "cause": [1, 0, 2]}
VALID = {
    "restricted-mean": {"treatment": FOLLOWED, "control": FOLLOWED, "horizon": 3},
    "competing-risks": {"treatment": COMPETING, "control": COMPETING, "at": [0, 4, 5]},
}


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("restricted-mean", {"horizon": 0}, "horizon"),
        ("restricted-mean", {"control": FOLLOWED | {"event": [1]}}, "control.event"),
        ("restricted-mean", {"control": FOLLOWED | {"time": [1] * 250_001}}, "control.time"),
        ("competing-risks", {"control": COMPETING | {"cause": [1]}}, "control.cause"),
        ("competing-risks", {"control": COMPETING | {"cause": [1, 3, 0]}}, "control.cause.1"),
        ("competing-risks", {"at": [-1]}, "at.0"),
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


def test_with_no_event_of_interest_only_the_incidence_is_given():
    arm = COMPETING | {"cause": [2, 0, 2]}
    result = calculate("competing-risks", VALID["competing-risks"] | {"treatment": arm, "control": arm})
    assert result.pop("treatment") == result.pop("control") == {"incidence": [0, 0, None]}
    assert set(result.values()) == {None}

"""Refusals and undefined results of the calculators for repeated events."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

COUNTED = {"events": [0, 3], "time": [1, 2]}
FOLLOWED = {"follow_up": [4, 6], "event_times": [[], [5, 2]]}
VALID = {
    "recurrent-events": {"treatment": FOLLOWED, "control": FOLLOWED, "at": [1, 5, 7]},
    "counts": {"treatment": COUNTED, "control": COUNTED},
}


@pytest.mark.parametrize(
    ("name", "control", "field"),
    [
        ("counts", {"events": [0, 1.5]}, "control.events.1"),
        ("counts", {"events": [0, 10**7]}, "control.events.1"),
        ("counts", {"events": [0] * 250_001}, "control.events"),
        ("counts", {"time": [1]}, "control.time"),
        ("counts", {"time": [1, 0]}, "control.time"),
        ("counts", {"time": [1, 1e-300]}, "control.time"),
        ("counts", {"time": [1, -1]}, "control.time.1"),
        ("recurrent-events", {"event_times": [[5], []]}, "control.event_times"),
        ("recurrent-events", {"event_times": [[1]]}, "control.event_times"),
        ("recurrent-events", {"event_times": [[], [-1]]}, "control.event_times.1.0"),
        ("recurrent-events", {"event_times": [[1] * 125_001] * 2}, "control.event_times"),
    ],
)
def test_a_refusal_names_the_field(name, control, field):
    with pytest.raises(Refused) as refusal:
        calculate(name, VALID[name] | {"control": VALID[name]["control"] | control})
    assert refusal.value.field == field


def test_counts_are_null_if_an_arm_has_no_events():
    result = calculate("counts", VALID["counts"] | {"control": COUNTED | {"events": [0, 0]}})
    assert result == dict.fromkeys(["rate_ratio", "rate_ratio_ci", "z", "dispersion"])


def test_the_most_extreme_counts_have_an_answer():
    extreme = {"events": [1_000_000, 0, 1], "time": [1e-12, 1e12, 1e12]}
    assert calculate("counts", {"treatment": extreme, "control": extreme})["rate_ratio"] == pytest.approx(1)


def test_mean_counts_stand_if_an_arm_has_no_events():
    result = calculate(
        "recurrent-events", VALID["recurrent-events"] | {"control": FOLLOWED | {"event_times": [[], []]}}
    )
    assert (result["treatment"]["mean_count"], result["control"]["mean_count"]) == ([0, 1.5, None], [0, 0, None])
    assert result["rate_ratio"] is result["rate_ratio_ci"] is result["z"] is None

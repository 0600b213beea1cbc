"""Refusals and undefined results of the calculator for clusters."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate


def clustered(**control):
    treatment = {"cluster": ["north", "north", "south"], "value": [1, 2, 6]}
    return calculate("clustered", {"treatment": treatment, "control": {"cluster": [1, 2], "value": [0, 2]} | control})


@pytest.mark.parametrize(
    ("control", "field"),
    [
        ({"value": [1]}, "control.value"),
        ({"value": [1, 1e101]}, "control.value.1"),
        ({"cluster": [1, None]}, "control.cluster.1"),
        ({"cluster": list(range(5001)), "value": [0] * 5001}, "control.cluster"),
    ],
)
def test_a_refusal_names_the_field(control, field):
    with pytest.raises(Refused) as refusal:
        clustered(**control)
    assert refusal.value.field.startswith(field)


def test_an_arm_of_one_cluster_leaves_only_the_difference():
    absent = {"standard_error": None, "df": None, "difference_ci": None}
    assert clustered(cluster=[1, 1]) == absent | {"difference": pytest.approx(2)}

"""Refusals and undefined results of the calculator for the win ratio."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

ALIVE = {"time": [[5, 5], [6, 6]], "event": [[0, 0], [0, 0]]}
FAILING = {"time": [[5, 5], [6, 2]], "event": [[1.0, 0.0], [0.0, 1.0]]}


@pytest.mark.parametrize(
    ("control", "field"),
    [
        (ALIVE | {"time": [[1, 2], [1]]}, "control.time"),
        (ALIVE | {"event": [[0, 0]]}, "control.event"),
        (ALIVE | {"event": [[0, 0], [0, 2]]}, "control.event.1.1"),
        ({"time": [[1]], "event": [[1]]}, "control.time"),
        ({"time": [[1] * 20] * 5001, "event": [[1] * 20] * 5001}, "control.time"),
    ],
)
def test_a_refusal_names_the_field(control, field):
    with pytest.raises(Refused) as refusal:
        calculate("win-ratio", {"treatment": ALIVE, "control": control})
    assert refusal.value.field == field


def test_the_pairs_are_counted_where_the_ratio_is_infinite_or_zero():
    won = calculate("win-ratio", {"treatment": ALIVE, "control": FAILING})
    lost = calculate("win-ratio", {"treatment": FAILING, "control": ALIVE})
    assert (won["wins_by_outcome"], won["losses"], won["ties"], won["win_ratio"]) == ([1, 2], 0, 1, None)
    assert (lost["losses"], lost["win_ratio"], lost["win_ratio_ci"]) == (3, 0, None)

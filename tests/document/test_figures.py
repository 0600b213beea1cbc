"""Axes and grids at their edges."""

from xml.etree import ElementTree

import pytest

from app.document.figures.colours import BLUE, INK
from app.document.figures.drawing import Axis
from app.document.figures.forest import Line, forest
from app.document.figures.heat import Tile, heat_figure
from app.document.figures.survival import Stairs, survival_figure
from app.document.numbers import significant
from app.stats.comparison import Estimate, Interval


def texts(svg):
    return list(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize(
    ("low", "high", "whole", "expected"),
    [
        (0, 1, False, [0, 0.25, 0.5, 0.75, 1]),
        (-0.3, 0.1, False, [-0.3, -0.2, -0.1, 0, 0.1]),
        (0, 10, True, [0, 5, 10]),
        (0, 1.12, True, [0, 1]),
    ],
)
def test_ticks_are_round(low, high, whole, expected):
    assert Axis(low, high, 0, 100).ticks(whole=whole) == expected


def test_a_forest_plot_reaches_to_zero_only_if_that_means_no_effect():
    lines = [Line("All", Estimate(0.94, Interval(0.92, 0.96)))]
    assert "0" in texts(forest(lines, axis="Difference", write=significant))
    ticks = [
        float(text)
        for text in texts(forest(lines, axis="AUC", write=significant, has_null=False))
        if text[0] == "0" and "(" not in text
    ]
    assert (min(ticks), max(ticks)) == (0.92, 0.96)


def test_numbers_at_risk_are_left_out_where_they_would_touch_or_follow_up_has_ended():
    curve = Stairs("Drug", BLUE, [(10, 0.5), (30, 0.4)], [101, 102, 103, 104])
    shown = texts(survival_figure([curve], [0, 0.25, 20, 90], unit="days"))
    assert [number for number in curve.at_risk if str(number) in shown] == [101, 103]


@pytest.mark.parametrize(("size", "numbers"), [(3, 9), (41, 0)])
def test_a_heat_map_gives_its_numbers_only_if_they_fit(size, numbers):
    tiles, names = [[Tile("−1.23", INK)] * size] * size, [str(place) for place in range(size)]
    assert (
        texts(heat_figure(tiles, rows=names, columns=names, y_name="Y", x_name="X", key=[])).count("−1.23") == numbers
    )

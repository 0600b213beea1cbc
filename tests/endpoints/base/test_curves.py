"""Curves that rise from zero."""

import re

import numpy as np
import pytest

from app.endpoints.base.curves import curves_figure, curves_table, thinned_curve
from app.endpoints.base.results import Curves
from app.stats.comparison import Estimate, Interval


@pytest.mark.parametrize(
    ("shows", "top", "tick", "cell"),
    [("incidence", 0.3, "40%", "30.0% (15.0% to 36.0%) [4]"), ("mean-count", 5.0, "6", "5.00 (2.50 to 6.00) [4]")],
)
def test_a_rising_curve_is_drawn_and_written_on_its_own_scale(shows, top, tick, cell):
    steps = np.array([[5, top / 2, top / 4, top], [10, top, top / 2, 1.2 * top]])
    heights = [Estimate(0.0, Interval(0, 0)), Estimate(top, Interval(top / 2, 1.2 * top))]
    curve = thinned_curve(steps, np.array([False, True]), 10, [9, 4]).model_copy(update={"cumulative": heights})
    curves = Curves(times=[0, 10], arms={"": curve}, shows=shows)
    labels = re.findall(r">([^<>]+)</text>", curves_figure(curves, {}, unit="days", title="t", description="d").svg)
    assert tick in labels
    assert "100%" not in labels
    assert curves_table(curves, unit="days", title="t", note="n").rows[1].cells[1] == cell

"""Each subject's highest bilirubin against the highest ALT or AST."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from app.analysis.laboratory import BILIRUBIN_LIMIT, ENZYME_LIMIT
from app.document.figures.chart import Chart
from app.document.figures.colours import GREY, INK, ORANGE, pale
from app.document.figures.drawing import Shape
from app.document.numbers import plain

_SHAPES: tuple[Shape, ...] = ("circle", "square", "up", "diamond", "down")
_ACROSS = {tick: plain(tick) for tick in (0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)}
_UP = {tick: plain(tick) for tick in (0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 100, 1000)}


def liver_figure(points: Mapping[str, Sequence[tuple[float, float]]], colours: Mapping[str, str]) -> str:
    enzymes, bilirubins = zip((0.5, 0.5), (15, 5), *(point for each in points.values() for point in each), strict=True)
    (left, right), (low, top) = limits = (
        (min(enzymes) / 1.2, 1.3 * max(enzymes)),
        (min(bilirubins) / 1.2, 1.5 * max(bilirubins)),
    )
    chart = Chart(*limits, height=190, y_name="Highest bilirubin, in multiples", y_label=_UP, is_log=True)
    corners = [(ENZYME_LIMIT, top), (ENZYME_LIMIT, BILIRUBIN_LIMIT), (right, BILIRUBIN_LIMIT), (right, top)]
    chart.line([(ENZYME_LIMIT, low), (ENZYME_LIMIT, top)], GREY, width=0.9, dashed=True)
    chart.line([(left, BILIRUBIN_LIMIT), (right, BILIRUBIN_LIMIT)], GREY, width=0.9, dashed=True)
    for (arm, each), shape in zip(points.items(), cycle(_SHAPES)):
        chart.scatter(each, shape, colours.get(arm, INK), name=arm or "All subjects")
    chart.area(corners, pale(ORANGE, 0.15), name="Possible Hy's law")
    return chart.svg("Highest ALT or AST, in multiples of the upper limit of normal", _ACROSS)

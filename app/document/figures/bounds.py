"""The path of z against the bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.colours import GREEN, GREY, INK, ORANGE, RED, pale
from app.document.figures.drawing import SIZE, WIDTH, Shape
from app.document.numbers import fixed, plain, stated_percent

# A very early bound lies so far out that drawing it would flatten everything else.
_FURTHEST_BOUND = 6.0
_STUB = 0.03


@dataclass(frozen=True)
class Point:
    fraction: float
    efficacy: float | None
    futility: float | None
    harm: float | None
    z: float | None = None
    is_projected: bool = False


def bounds_figure(points: Sequence[Point], *, above: str, below: str) -> str:
    """Draw the bounds and the path of z against information, as SVG.

    `above` and `below` say what a high and a low z favour.
    """
    low, high = _limits(points)
    right = 1.04 * max(1.0, *(point.fraction for point in points))
    chart = Chart((0, right), (low, high), height=215, y_name="z", y_label=plain)
    chart.line([(0, 0), (right, 0)], GREY, width=0.8)
    _bound(chart, [(p, p.efficacy) for p in points], "Efficacy bound", GREEN, "up", high)
    _bound(chart, [(p, p.futility) for p in points], "Futility bound", ORANGE, "square", low)
    _bound(chart, [(p, p.harm) for p in points], "Harm bound", RED, "down", low)
    for text, edge, shift in ((f"↑ {above}", high, 7), (f"↓ {below}", low, -9)):
        chart.label(0, edge, fonts.clipped(text, 0.85 * WIDTH, SIZE), (4, shift), bold=False)
    _path(chart, [point for point in points if point.z is not None])
    return chart.svg("Information, as a share of the planned total", stated_percent)


def _limits(points: Sequence[Point]) -> tuple[float, float]:
    bounds = [z for p in points for z in (p.efficacy, p.futility, p.harm) if z is not None]
    shown = [max(-_FURTHEST_BOUND, min(z, _FURTHEST_BOUND)) for z in bounds] + [p.z for p in points if p.z is not None]
    low, high = min(*shown, -0.5, 0), max(*shown, 0.5, 0)
    return low - 0.26 * (high - low), high + 0.26 * (high - low)


def _bound(
    chart: Chart, bounds: list[tuple[Point, float | None]], name: str, colour: str, shape: Shape, edge: float
) -> None:
    present = [(point, z) for point, z in bounds if z is not None]
    if not present:
        return
    line = [(point.fraction, z) for point, z in present]
    # A bound that applies only once still needs some width, to show its side.
    line = [(line[0][0] + side * _STUB, line[0][1]) for side in (-1, 1)] if len(line) == 1 else line
    chart.area([(line[0][0], edge), *line, (line[-1][0], edge)], pale(colour, 0.1))
    chart.line(line, colour)
    chart.explain(shape, colour, name)
    for point, z in present:
        if chart.y.low < z < chart.y.high:
            chart.mark(point.fraction, z, shape, colour, hollow=point.is_projected)


def _path(chart: Chart, looks: list[Point]) -> None:
    path = [(look.fraction, look.z) for look in looks if look.z is not None]
    if not path:
        return
    (fraction, z), now = path[-1], looks[-1]
    bounds = [bound for bound in (now.efficacy, now.futility, now.harm) if bound is not None]
    # The label goes on the side away from the nearest bound.
    away = 13 if min(bounds, key=lambda bound: abs(bound - z), default=z) > z else -13
    chart.label(fraction, z, f"z = {fixed(z, 2)}", (8, away) if fraction < 0.9 else (-8, away))
    chart.line(path, INK, width=2)
    chart.explain("circle", INK, "This trial")
    for point in path:
        chart.mark(*point, "circle", INK)

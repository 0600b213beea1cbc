"""Kaplan-Meier curves, with the numbers at risk beneath."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.drawing import LINE, SIZE, Axis
from app.document.numbers import plain, stated_percent

_WIDEST_NAME, _NARROWEST_STEP = 130.0, 40.0
MOST_BANDS = 3


@dataclass(frozen=True)
class Stairs:
    name: str
    colour: str
    steps: Sequence[Sequence[float]]
    """Time and the share free of the event, then its limits if it has any."""
    at_risk: Sequence[int]
    censored: Sequence[tuple[float, float]] = ()


def survival_figure(curves: Sequence[Stairs], times: Sequence[float], *, unit: str) -> str:
    """Draw survival curves above the numbers at risk, as SVG.

    `times` are those of the numbers at risk, and start at zero.
    """
    names = [fonts.clipped(curve.name, _WIDEST_NAME, SIZE) for curve in curves]
    clear = 8 + max(fonts.width(f"{curve.at_risk[0]:,}", SIZE) for curve in curves) / 2
    left = clear + 2 + max(fonts.width(name, SIZE, bold=True) for name in [*names, "At risk"])
    steps = [(0.0, 1.0), *(step for curve in curves for step in curve.steps)]
    lowest = next(start for start in (0.95, 0.9, 0.8, 0.6, 0.0) if start <= min(min(step[1:]) for step in steps))
    limits = (0, 1.02 * max(step[0] for step in steps) or 1), (lowest, 1 + 0.02 * (1 - lowest))
    chart = Chart(*limits, height=175, y_name="Free of the event", y_label=stated_percent, left=left)
    for place, curve in enumerate(curves):
        if len(curves) <= MOST_BANDS and curve.steps and len(curve.steps[0]) > 2:
            chart.area([*_corners(curve, 3), *reversed([*_corners(curve, 2)])], curve.colour, opacity=0.12)
        chart.line(_corners(curve, 1), curve.colour, dashed=place % 2 == 1, name=curve.name)
        chart.scatter(curve.censored, "notch", curve.colour)
    ticks = _spaced([*times, *chart.x.ticks(room=64)], chart.x)
    y = chart.foot(unit.capitalize(), {tick: plain(tick) for tick in ticks})
    chart.drawing.text(chart.x.left - clear, y, "At risk", "end", bold=True)
    for name, curve in zip(names, curves, strict=True):
        y += LINE + 1
        chart.drawing.text(chart.x.left - clear, y, name, "end")
        for time, number in dict(zip(times, curve.at_risk, strict=True)).items():
            if time in ticks:
                chart.drawing.text(chart.x.at(time), y, f"{number:,}", "middle")
    return chart.ending(y + LINE / 2)


def _spaced(times: Iterable[float], axis: Axis) -> list[float]:
    """Keep the times that leave room for their labels. The first have the first claim."""
    kept: list[float] = []
    for time in times:
        if time <= axis.high and all(abs(axis.at(time) - axis.at(other)) >= _NARROWEST_STEP for other in kept):
            kept.append(time)
    return kept


def _corners(curve: Stairs, place: int) -> Iterator[tuple[float, float]]:
    level = 1.0
    yield 0.0, level
    for time, share in ((step[0], step[place]) for step in curve.steps):
        yield from [(time, level), (time, share)] if share != level else [(time, level)]
        level = share

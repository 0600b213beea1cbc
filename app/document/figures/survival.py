"""Curves over time, as stairs that fall from one or rise from zero, with the numbers at risk beneath."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.colours import GREY, INK, pale
from app.document.figures.drawing import LINE, SIZE, Axis
from app.document.numbers import plain, stated_percent

_WIDEST_NAME, _NARROWEST_STEP = 130.0, 40.0
MOST_BANDS = 3

Shows = Literal["event-free", "incidence", "mean-count"]
"""A share that falls from one, a share that rises from zero, or any positive number that rises from zero."""
_AXIS_NAMES = {"event-free": "Free of the event", "incidence": "Have had the event", "mean-count": "Events per subject"}


@dataclass(frozen=True)
class HorizonMark:
    time: float
    label: str
    shades_the_gap: bool = False
    """Whether to fill the area between two curves up to then, in place of their bands."""


@dataclass(frozen=True)
class Stairs:
    name: str
    colour: str
    steps: Sequence[Sequence[float]]
    """Time and the height of the curve, then its limits if it has any."""
    at_risk: Sequence[int]
    censored: Sequence[tuple[float, float]] = ()


def survival_figure(
    curves: Sequence[Stairs],
    times: Sequence[float],
    *,
    unit: str,
    shows: Shows = "event-free",
    horizon: HorizonMark | None = None,
) -> str:
    """Draw curves above the numbers at risk, as SVG.

    `times` are those of the numbers at risk, and start at zero.
    """
    names = [fonts.clipped(curve.name, _WIDEST_NAME, SIZE) for curve in curves]
    clear = 8 + max(fonts.width(f"{curve.at_risk[0]:,}", SIZE) for curve in curves) / 2
    left = clear + 2 + max(fonts.width(name, SIZE, bold=True) for name in [*names, "At risk"])
    start = 1.0 if shows == "event-free" else 0.0
    steps = [(0.0, start), *(step for curve in curves for step in curve.steps)]
    limits = (0, 1.02 * max(horizon.time if horizon else 0, *(step[0] for step in steps)) or 1), _heights(steps, shows)
    label = plain if shows == "mean-count" else stated_percent
    chart = Chart(*limits, height=175, y_name=_AXIS_NAMES[shows], y_label=label, left=left)
    if horizon:
        _mark(chart, horizon, curves, start)
    for place, curve in enumerate(curves):
        if (
            not (horizon and horizon.shades_the_gap)
            and len(curves) <= MOST_BANDS
            and curve.steps
            and len(curve.steps[0]) > 2
        ):
            band = [*_corners(curve, 3, start), *reversed([*_corners(curve, 2, start)])]
            chart.area(band, curve.colour, opacity=0.12)
        chart.line(_corners(curve, 1, start), curve.colour, dashed=place % 2 == 1, name=curve.name)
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


def _mark(chart: Chart, horizon: HorizonMark, curves: Sequence[Stairs], start: float) -> None:
    if horizon.shades_the_gap:
        one, other = ([(min(t, horizon.time), y) for t, y in _corners(curve, 1, start)] for curve in curves)
        chart.area([*one, *reversed(other)], pale(GREY, 0.3), name="The difference in time free of the event")
    upright = [(horizon.time, chart.y.low), (horizon.time, chart.y.high)]
    chart.line(upright, INK, width=0.8, dashed=True, name=horizon.label)


def _heights(steps: Sequence[Sequence[float]], shows: Shows) -> tuple[float, float]:
    """Return the ends of the upright axis. That of a share ends at a round one, just beyond the curves."""
    heights = [height for step in steps for height in step[1:]]
    if shows == "event-free":
        lowest = next(start for start in (0.95, 0.9, 0.8, 0.6, 0.0) if start <= min(heights))
        return lowest, 1 + 0.02 * (1 - lowest)
    if shows == "incidence":
        return 0, 1.02 * next((end for end in (0.05, 0.1, 0.2, 0.4, 0.6) if end >= max(heights)), 1.0)
    return 0, 1.05 * max(heights) or 1


def _spaced(times: Iterable[float], axis: Axis) -> list[float]:
    """Keep the times that leave room for their labels. The first have the first claim."""
    kept: list[float] = []
    for time in times:
        if time <= axis.high and all(abs(axis.at(time) - axis.at(other)) >= _NARROWEST_STEP for other in kept):
            kept.append(time)
    return kept


def _corners(curve: Stairs, place: int, level: float) -> Iterator[tuple[float, float]]:
    yield 0.0, level
    for time, share in ((step[0], step[place]) for step in curve.steps):
        yield from [(time, level), (time, share)] if share != level else [(time, level)]
        level = share

"""Each group's distribution at each visit, as a box from quartile to quartile with whiskers to the extremes."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log10

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.colours import pale
from app.document.figures.drawing import SIZE
from app.document.numbers import plain
from app.stats.descriptive import Summary

_HEIGHT, _WIDEST_BOX, _WIDEST_VISIT = 160.0, 16.0, 90.0
# Values that span more than this many times their least are drawn on a log scale, or one spike would flatten all.
_LOG_FROM = 20


@dataclass(frozen=True)
class Distributions:
    name: str
    colour: str
    summaries: Sequence[Summary]
    """One for each visit."""


def boxes_figure(groups: Sequence[Distributions], visits: Sequence[str], *, y_name: str) -> str:
    """Draw the boxes as SVG. Some group must have a value at some visit."""
    heights = [height for group in groups for each in group.summaries for height in _five(each)]
    low, high = min(heights), max(heights)
    is_log = low > 0 and high > _LOG_FROM * low
    room = 0.05 * (high - low) or max(0.05 * abs(high), 1.0)
    limits = (low / 1.15, high * 1.15) if is_log else (low - room, high + room)
    name = fonts.clipped(y_name, _HEIGHT - 50 * is_log, SIZE) + (", log scale" if is_log else "")
    # The chart's two axes are of one kind, so the visits are placed in points.
    chart = Chart(
        (1, 10), limits, height=_HEIGHT, y_name=name, y_label=_log_ticks(*limits) if is_log else plain, is_log=is_log
    )
    pitch = (chart.x.right - chart.x.left) / len(visits)
    step = min(0.8 * pitch / len(groups), _WIDEST_BOX + 3)
    middles = [chart.x.left + pitch * (place + 0.5) for place in range(len(visits))]
    for place, group in enumerate(groups):
        for middle, summary in zip(middles, group.summaries, strict=True):
            _box(chart, middle + step * (place - (len(groups) - 1) / 2), 0.4 * step, summary, group.colour)
        chart.explain("square", group.colour, group.name)
    labels = [fonts.clipped(name, _WIDEST_VISIT, SIZE) for name in visits]
    every = int((max(fonts.width(label, SIZE) for label in labels) + 6) // pitch) + 1
    y = chart.foot("", {})
    for middle, label in list(zip(middles, labels, strict=True))[::every]:
        chart.drawing.text(middle, y - 8, label, "middle")
    return chart.ending(y)


def _log_ticks(low: float, high: float) -> dict[float, str]:
    steps = (1, 3) if high < 1e4 * low else (1,)
    powers = range(floor(log10(low)), floor(log10(high)) + 1, 1 + int(log10(high / low)) // 8)
    return {tick: plain(tick) for tick in (float(f"{step}e{power}") for power in powers for step in steps)}


def _five(summary: Summary) -> list[float]:
    values = (summary.minimum, summary.lower_quartile, summary.median, summary.upper_quartile, summary.maximum)
    return [value for value in values if isinstance(value, float)]


def _box(chart: Chart, x: float, half: float, summary: Summary, colour: str) -> None:
    if not summary.n:
        return
    least, lower, median, upper, most = map(chart.y.at, _five(summary))
    chart.drawing.box(x - half, upper, 2 * half, lower - upper, pale(colour, 0.25), edge=colour)
    chart.drawing.line((x, least), (x, lower), colour=colour)
    chart.drawing.line((x, upper), (x, most), colour=colour)
    chart.drawing.line((x - half, median), (x + half, median), colour=colour, width=1.6)

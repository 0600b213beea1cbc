"""Each group's mean over the visits, with the numbers measured beneath."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.drawing import LINE, SIZE, Shape
from app.document.numbers import plain
from app.stats.comparison import Estimate, Interval

_WIDEST_NAME, _WIDEST_VISIT, _APART = 130.0, 90.0, 5.0
_SHAPES: tuple[Shape, ...] = ("circle", "square", "ring")


@dataclass(frozen=True)
class MeansOverVisits:
    name: str
    colour: str
    means: Sequence[Estimate]
    measured: Sequence[int]


def visits_figure(
    groups: Sequence[MeansOverVisits], visits: Sequence[tuple[str, float]], *, y_name: str, first_claim: int
) -> str:
    """Draw the means with their intervals, as SVG. Each visit is a name and a time, and some mean must be known.

    Where names would overlap, only some are written, among them that of the visit at the place `first_claim`.
    """
    names = [fonts.clipped(group.name, _WIDEST_NAME, SIZE) for group in groups]
    left = 10 + max(fonts.width(name, SIZE, bold=True) for name in [*names, "Measured"])
    times = [time for _, time in visits]
    heights = [height for group in groups for mean in group.means for height in _heights(mean)]
    limits = _padded(times, 0.07), _padded(heights, 0.06)
    chart = Chart(*limits, height=175, y_name=fonts.clipped(y_name, 175, SIZE), y_label=plain, left=left)
    for place, group in enumerate(groups):
        # The groups stand a little apart, so that their intervals do not hide each other.
        shift = (place - (len(groups) - 1) / 2) * min(_APART, 4 * _APART / len(groups))
        _draw(chart, group, [chart.x.at(time) + shift for time in times], place)
    labels = _labels(chart, visits, first_claim)
    y = chart.foot("", {times[place]: label for place, label in labels.items()}) + LINE / 2
    chart.drawing.text(chart.x.left - 6, y, "Measured", "end", bold=True)
    for name, group in zip(names, groups, strict=True):
        y += LINE + 1
        chart.drawing.text(chart.x.left - 6, y, name, "end")
        for place in labels:
            chart.drawing.text(chart.x.at(times[place]), y, f"{group.measured[place]:,}", "middle")
    return chart.ending(y + LINE / 2)


def _draw(chart: Chart, group: MeansOverVisits, across: Sequence[float], place: int) -> None:
    known = [(x, mean, mean.value) for x, mean in zip(across, group.means, strict=True) if _heights(mean)]
    points = [(x, chart.y.at(value)) for x, _, value in known if isinstance(value, float)]
    if len(points) > 1:
        chart.drawing.line(*points, colour=group.colour, width=1.6, dashed=place % 2 == 1)
    for (x, y), (_, mean, _) in zip(points, known, strict=True):
        if isinstance(mean.interval, Interval):
            chart.drawing.line(*((x, chart.y.at(limit)) for limit in mean.interval), colour=group.colour, width=1)
        chart.drawing.mark(x, y, _SHAPES[place % len(_SHAPES)], group.colour)
    chart.explain(_SHAPES[place % len(_SHAPES)], group.colour, group.name)


def _heights(mean: Estimate) -> list[float]:
    if not isinstance(mean.value, float):
        return []
    return [mean.value, *(mean.interval if isinstance(mean.interval, Interval) else ())]


def _padded(values: Sequence[float], share: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    room = max(share * (high - low), 1e-6 * abs(high)) or 1.0
    return low - room, high + room


def _labels(chart: Chart, visits: Sequence[tuple[str, float]], first_claim: int) -> dict[int, str]:
    """Return, by their places, the names of the visits that have room."""
    labels = [fonts.clipped(name, _WIDEST_VISIT, SIZE) for name, _ in visits]
    reach = [max(fonts.width(label, SIZE), 30) / 2 + 3 for label in labels]
    across, kept = [chart.x.at(time) for _, time in visits], list[int]()
    for place in (first_claim, *range(len(visits))):
        if all(abs(across[place] - across[other]) >= reach[place] + reach[other] for other in kept):
            kept.append(place)
    return {place: labels[place] for place in sorted(kept)}

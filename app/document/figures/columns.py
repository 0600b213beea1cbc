"""How each group's subjects are shared among some classes, as upright bars side by side."""

from collections.abc import Sequence

from app.document.figures.chart import Chart
from app.document.numbers import stated_percent

_FILLED = 0.76


def columns_figure(groups: Sequence[tuple[str, str, Sequence[float]]], classes: Sequence[str], *, x_name: str) -> str:
    """Draw the bars as SVG. Each group is a name, a colour and its share in each of the classes."""
    highest = max(share for _, _, shares in groups for share in shares)
    limits = (-0.5, len(classes) - 0.5), (0, 1.05 * highest)
    chart, width = Chart(*limits, height=120, y_name="Subjects", y_label=stated_percent), _FILLED / len(groups)
    for place, (name, colour, shares) in enumerate(groups):
        for centre, share in enumerate(shares):
            left = centre - _FILLED / 2 + place * width
            right = left + 0.92 * width
            chart.area([(left, 0), (left, share), (right, share), (right, 0)], colour)
        chart.explain("patch", colour, name)
    return chart.svg(x_name, {float(place): name for place, name in enumerate(classes)})

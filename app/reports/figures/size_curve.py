"""The size that a blinded re-estimation gives at each pooled value, with today's marked."""

from collections.abc import Sequence

from app.document.figures.chart import Chart
from app.document.figures.colours import GREY, INK
from app.document.numbers import plain, stated_percent, whole


def size_curve_figure(curve: Sequence[tuple[float, int]], today: tuple[float, int], *, is_rate: bool) -> str:
    values, sizes = zip(*curve, today, strict=True)
    across, up = 0.03 * (max(values) - min(values)) or 0.01, 0.2 * (max(sizes) - min(sizes)) + 2
    limits = (min(values) - across, max(values) + across), (max(min(sizes) - up, 0), max(sizes) + up)
    chart = Chart(*limits, height=150, y_name="Subjects with an outcome", y_label=whole, whole=True)
    chart.line(curve, GREY, width=2, name="The rule, within its limits")
    # Above the curve, on the side where it falls away.
    chart.label(*today, f"{today[1]:,}", (8 if curve[0][1] >= curve[-1][1] else -8, -11))
    chart.mark(*today, "circle", INK, name="This review")
    return chart.svg("Pooled rate", stated_percent) if is_rate else chart.svg("Pooled standard deviation", plain)

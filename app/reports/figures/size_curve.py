"""The size that a blinded re-estimation gives at each pooled value, with today's marked."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from app.reports.figures.canvas import BLUE, INK, svg_of


def size_curve_figure(curve: Sequence[tuple[float, int]], today: tuple[float, int], *, is_rate: bool) -> str:
    def draw(axes: Axes) -> None:
        axes.plot(*zip(*curve, strict=True), color=BLUE, linewidth=2, label="The rule, within its limits")
        axes.plot(*today, "o", color=INK, markersize=8, label="This review")
        axes.annotate(f"{today[1]:,}", today, xytext=(0, 10), textcoords="offset points", ha="center", weight="bold")
        axes.set(xlabel="Pooled rate" if is_rate else "Pooled standard deviation", ylabel="Subjects with an outcome")
        axes.margins(y=0.2)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        if is_rate:
            axes.xaxis.set_major_formatter(PercentFormatter(1))

    return svg_of(draw, height=3.2)

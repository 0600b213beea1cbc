"""Relative risks with their intervals, a row each."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, NullLocator, StrMethodFormatter

from app.reports.figures.canvas import BLUE, GREY, RED, svg_of
from app.reports.numbers import NOT_ESTIMABLE
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable

_LABEL_WIDTH = 32


@dataclass(frozen=True)
class ForestRow:
    label: str
    ratio: Estimate
    is_significant: bool


def forest_figure(rows: Sequence[ForestRow], *, arm: str, other: str) -> str:
    limits = [limit for row in rows if not isinstance(row.ratio.interval, NotEstimable) for limit in row.ratio.interval]
    reach = 1.15 * max(2.0, *limits, *(1 / limit for limit in limits)) if limits else 2.3

    def draw(axes: Axes) -> None:
        for place, row in enumerate(rows):
            _row(axes, place, row)
        axes.axvline(1, color=GREY, linewidth=1)
        axes.plot([], [], "s-", color=BLUE, label="Relative risk and 95% interval")
        if any(row.is_significant for row in rows):
            axes.plot([], [], "D-", color=RED, label="Significant at the adjusted level")
        axes.set(xscale="log", xlim=(1 / reach, reach), ylim=(len(rows) - 0.5, -0.5))
        axes.set_xlabel(f"Above 1 means commoner on {arm} than on {other}")
        axes.set_yticks(range(len(rows)), [fill(row.label, _LABEL_WIDTH, max_lines=3) for row in rows])
        steps = (1.5, 2, 3) if reach < 4 else (2, 5, 10, 20) if reach < 25 else (10, 100, 1000)
        axes.xaxis.set_major_locator(FixedLocator([1, *steps, *(1 / step for step in steps)]))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.2g}" if reach < 25 else "{x:g}"))

    return svg_of(draw, height=1.4 + 0.5 * len(rows))


def _row(axes: Axes, place: int, row: ForestRow) -> None:
    value, interval = row.ratio.value, row.ratio.interval
    if isinstance(value, NotEstimable) or isinstance(interval, NotEstimable):
        axes.text(1, place, f"  {NOT_ESTIMABLE}", color=GREY, va="center")
        return
    colour = RED if row.is_significant else BLUE
    axes.plot(interval, [place, place], color=colour, linewidth=2)
    axes.plot(value, place, "D" if row.is_significant else "s", color=colour, markersize=7)

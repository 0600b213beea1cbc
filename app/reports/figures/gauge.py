"""One number on a scale whose zones are a rule's verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from app.reports.figures.canvas import INK, svg_of


@dataclass(frozen=True)
class Zone:
    name: str
    start: float
    end: float
    colour: str


def gauge_figure(value: float, written: str, zones: Sequence[Zone], *, axis: str, lowest: float = 0.0) -> str:
    """The scale runs from `lowest` to 100%."""

    def draw(axes: Axes) -> None:
        for zone in zones:
            if zone.end > zone.start:
                axes.barh(0, zone.end - zone.start, left=zone.start, color=zone.colour, alpha=0.45, label=zone.name)
        axes.plot([value, value], [-0.4, 0.6], color=INK, linewidth=2.5, clip_on=False, solid_capstyle="butt")
        place = (value - lowest) / (1 - lowest)
        side = "left" if place < 0.05 else "right" if place > 0.95 else "center"
        axes.text(value, 0.7, written, ha=side, va="bottom", weight="bold")
        axes.set(xlim=(lowest, 1), ylim=(-0.4, 1.3), yticks=[], xlabel=axis)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.spines["left"].set_visible(False)

    return svg_of(draw, height=1.6)

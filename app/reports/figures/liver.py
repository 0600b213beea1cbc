"""Each subject's highest bilirubin against the highest ALT or AST."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from app.analysis.laboratory import BILIRUBIN_LIMIT, ENZYME_LIMIT
from app.reports.figures.canvas import svg_of
from app.reports.figures.colours import GREY, INK, ORANGE

_MARKERS = "os^Dv<>pPXh*"
_TICKS = {"x": (0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000), "y": (0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 100, 1000)}


def liver_figure(points: Mapping[str, Sequence[tuple[float, float]]], colours: Mapping[str, str]) -> str:
    enzymes, bilirubins = zip((0.5, 0.5), (15, 5), *(point for each in points.values() for point in each), strict=True)
    right, top = 1.3 * max(enzymes), 1.5 * max(bilirubins)

    def draw(axes: Axes) -> None:
        axes.set(xscale="log", yscale="log")
        axes.fill_between([ENZYME_LIMIT, right], BILIRUBIN_LIMIT, top, color=ORANGE, alpha=0.1, linewidth=0)
        for (arm, each), marker in zip(points.items(), _MARKERS, strict=False):
            x, y, name = [x for x, _ in each], [y for _, y in each], arm or "All subjects"
            axes.plot(x, y, marker, color=colours.get(arm, INK), markersize=4.5, fillstyle="none", label=name)
        axes.axvline(ENZYME_LIMIT, color=GREY, linewidth=0.9, linestyle="--")
        axes.axhline(BILIRUBIN_LIMIT, color=GREY, linewidth=0.9, linestyle="--")
        axes.text(0.99, 0.97, "Possible Hy's law", transform=axes.transAxes, ha="right", va="top", weight="bold")
        for axis, ticks in ((axes.xaxis, _TICKS["x"]), (axes.yaxis, _TICKS["y"])):
            axis.set_ticks(ticks, [f"{tick:,g}" for tick in ticks])
            axis.set_minor_locator(NullLocator())
        axes.set(xlim=(min(enzymes) / 1.2, right), ylim=(min(bilirubins) / 1.2, top))
        axes.set(xlabel="Highest ALT or AST, in multiples of the upper limit of normal")
        axes.set(ylabel="Highest bilirubin, in multiples")
        axes.grid(visible=False)

    return svg_of(draw, height=4.0)

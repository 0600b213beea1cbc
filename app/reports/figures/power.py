"""Conditional power against the effect assumed for the rest of the trial."""

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from scipy.interpolate import pchip_interpolate

from app.analysis.outlook import PowerCurve
from app.reports.figures.canvas import svg_of
from app.reports.figures.colours import INK
from app.reports.numbers import chance

_STEPS = 120


def power_figure(curve: PowerCurve, *, axis: str, factor: float, null: str) -> str:
    """Effects are drawn times `factor`. `null` names the effect that the test must beat."""
    effects, powers = zip(*{round(factor * effect, 12): power for effect, power in curve.points}.items(), strict=True)
    across = [effects[0] + (effects[-1] - effects[0]) * step / _STEPS for step in range(_STEPS + 1)]
    marks = (
        ("The trend so far", curve.trend, "o"),
        ("The design's effect", curve.design, "D"),
        (null, curve.null, "s"),
    )

    def draw(axes: Axes) -> None:
        axes.plot(across, pchip_interpolate(effects, powers, across), color=INK, linewidth=1.6)
        for place, (name, (effect, power), marker) in enumerate(marks):
            look = {"markersize": 7 if place else 8, "markerfacecolor": "white" if place else INK, "zorder": 5 - place}
            axes.plot(factor * effect, power, marker, color=INK, label=f"{name}: {chance(power)}", **look)  # type: ignore[arg-type]
        axes.set(ylim=(-0.05, 1.05), xlabel=axis, ylabel="Conditional power")
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    return svg_of(draw, height=3.0)

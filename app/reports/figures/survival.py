"""Kaplan-Meier curves, with the numbers at risk beneath."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from app.analysis.curves import Curve, Curves
from app.reports import fonts
from app.reports.figures.canvas import svg_of
from app.reports.figures.colours import INK
from app.reports.figures.drawing import LINE, SIZE

_WIDEST_NAME, _BELOW_AXIS = 130.0, 48.0
_DASHES = ("-", "--", "-.", ":")
MOST_BANDS = 3


def survival_figure(curves: Curves, colours: Mapping[str, str], *, unit: str) -> str:
    """An arm with a blank name is all the subjects."""
    names = {arm: fonts.clipped(arm or "All subjects", _WIDEST_NAME, SIZE) for arm in curves.arms}
    clear = 8 + max(fonts.width(f"{curve.at_risk[0]:,}", SIZE) for curve in curves.arms.values()) / 2

    def write(axes: Axes, time: float, line: int, text: str, *, is_name: bool = False, bold: bool = False) -> None:
        shift = (-clear * is_name, -_BELOW_AXIS - (LINE + 1) * line)
        place = {"xycoords": axes.get_xaxis_transform(), "textcoords": "offset points", "annotation_clip": False}
        axes.annotate(text, (time, 0), shift, ha="right" if is_name else "center", weight=700 if bold else 400, **place)  # type: ignore[arg-type]

    def draw(axes: Axes) -> None:
        write(axes, 0, 0, "At risk", is_name=True, bold=True)
        for line, (arm, curve) in enumerate(curves.arms.items(), start=1):
            _curve(axes, curve, arm or "All subjects", colours.get(arm, INK), line - 1, len(names) <= MOST_BANDS)
            write(axes, 0, line, names[arm], is_name=True)
            for time, number in zip(curves.times, curve.at_risk, strict=True):
                write(axes, time, line, f"{number:,}")
        lowest = min(step[2] for curve in curves.arms.values() for step in curve.steps)
        start = next(start for start in (0.95, 0.9, 0.8, 0.6, 0.0) if start <= lowest)
        longest = max(curve.steps[-1][0] for curve in curves.arms.values())
        axes.set(xlim=(0, 1.02 * longest), ylim=(start, 1 + 0.02 * (1 - start)))
        axes.set(xlabel=unit.capitalize(), ylabel="Free of the event")
        axes.set_xticks(curves.times, [f"{time:,g}" for time in curves.times])
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    table = (LINE + 1) * (len(names) + 1) + 6
    left = clear + 6 + max(fonts.width(name, SIZE, bold=True) for name in [*names.values(), "At risk"])
    return svg_of(draw, height=3.7 + table / 72, left=left, below=table)


def _curve(axes: Axes, curve: Curve, label: str, colour: str, place: int, has_band: bool) -> None:
    times, free, lower, upper = zip((0.0, 1.0, 1.0, 1.0), *curve.steps, strict=True)
    axes.step(times, free, where="post", color=colour, linewidth=1.7, linestyle=_DASHES[place % 4], label=label)
    if has_band:
        axes.fill_between(times, lower, upper, step="post", color=colour, alpha=0.12, linewidth=0)
    if curve.censored:
        axes.plot(*zip(*curve.censored, strict=True), "|", color=colour, markersize=5, markeredgewidth=0.7)

"""One look for every chart, and the same bytes for the same data."""

import warnings
from collections.abc import Callable, Iterable
from io import StringIO
from math import ceil
from threading import Lock
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.text import Text

from app.reports import fonts
from app.reports.figures.colours import BLUE, FAINT, GREEN, GREY, INK, ORANGE, RED
from app.reports.figures.drawing import FONT_FAMILY, LINE, SIZE, WIDTH, well_formed

__all__ = ["BLUE", "GREEN", "GREY", "INK", "ORANGE", "RED", "svg_of"]

# Under a name of its own, so that no font on the machine can take its place and move the labels.
_FONT = "Interlock Sans"
fontManager.ttflist += [
    FontEntry(fname=str(fonts.FILE), name=_FONT, weight=weight, size="scalable") for weight in (400, 700)
]

_STYLE: dict[Any, Any] = {
    **{name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"},
    "svg.hashsalt": "interlock",
    # Text stays text, so that the reader's fonts draw any script, and a dollar sign starts no formula.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.family": _FONT,
    "font.size": SIZE,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}
_POINTS_IN_AN_INCH = 72
_TOP, _RIGHT, _LEGEND_ROW, _LEGEND_HANDLE = 20.0, 22.0, 19.0, 50.0

# Matplotlib's settings are global.
_drawing = Lock()


def svg_of(draw: Callable[[Axes], None], *, height: float = 4.0, left: float = 0, below: float = 0) -> str:
    """`height` is in inches. `left` is the least margin there, and `below` is room kept under the axes, in points."""
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        figure = Figure(figsize=(WIDTH / _POINTS_IN_AN_INCH, height))
        axes = figure.add_subplot()
        draw(axes)
        legend = _legend(figure, axes)
        # A legend of many arms must not squeeze the plot away.
        figure.set_figheight(height + max(legend - _LEGEND_ROW, 0) / _POINTS_IN_AN_INCH)
        _set_margins(figure, axes, left, below + legend)
        text = StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return well_formed(text.getvalue().replace(f"'{_FONT}'", FONT_FAMILY))


def _legend(figure: Figure, axes: Axes) -> float:
    """Returns its height."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return 0
    labels = [fonts.clipped(label, WIDTH - 2 * _LEGEND_HANDLE, SIZE) for label in labels]
    widths = sorted((fonts.width(label, SIZE) + _LEGEND_HANDLE for label in labels), reverse=True)
    columns = max(count for count in range(1, len(labels) + 1) if sum(widths[:count]) <= WIDTH)
    figure.legend(handles, labels, loc="lower center", ncols=columns, borderaxespad=0)
    return 4 + _LEGEND_ROW * ceil(len(labels) / columns)


def _set_margins(figure: Figure, axes: Axes, left: float, below: float) -> None:
    """From the labels' widths. Matplotlib's own layout draws everything twice, which doubles a report's cost."""
    widest = max((fonts.width(line, SIZE) for lines in _lines(axes.get_yticklabels()) for line in lines), default=0)
    left = max(left, 14 + widest + (LINE + 6) * bool(axes.get_ylabel()))
    axes.set_xlabel("\n".join(fonts.wrapped(axes.get_xlabel(), WIDTH - left - _RIGHT, SIZE, most=2)))
    rows = max(map(len, _lines(axes.get_xticklabels())), default=0) + len(axes.get_xlabel().splitlines())
    bottom = below + 12 + (LINE + 1) * rows
    height = max(figure.get_figheight() * _POINTS_IN_AN_INCH, bottom + 2 * _TOP)
    figure.subplots_adjust(left / WIDTH, bottom / height, 1 - _RIGHT / WIDTH, 1 - _TOP / height)


def _lines(labels: Iterable[Text]) -> list[list[str]]:
    return [label.get_text().splitlines() for label in labels]

"""One look for every figure, and the same bytes for the same data."""

import warnings
from collections.abc import Callable
from io import StringIO
from threading import Lock

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK = "#1b2730"
GREY = "#6b7883"
# From Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, GREEN, ORANGE, RED = "#0072b2", "#009e73", "#e69f00", "#d55e00"

_STYLE = {
    "svg.hashsalt": "interlock",
    # Text stays text, so that the reader's fonts draw any script, and a dollar sign starts no formula.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.sans-serif": ["Noto Sans", "DejaVu Sans", "Segoe UI", "Helvetica Neue", "Arial"],
    "font.size": 10,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e6ebef",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}

# Matplotlib's settings are global.
_drawing = Lock()


def svg_of(draw: Callable[[Axes], None], *, height: float = 4.0) -> str:
    with _drawing, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        figure = Figure(figsize=(8.6, height), layout="constrained")
        draw(figure.add_subplot())
        figure.legend(loc="outside lower center", ncols=4)
        text = StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return text.getvalue()

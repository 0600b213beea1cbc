"""Subjects by site, with the recent ones darker."""

from collections.abc import Sequence

from app.document import fonts
from app.document.figures.colours import INK
from app.document.figures.drawing import SIZE, WIDTH, Axis, Drawing, Shape

_ROW, _WIDEST_LABEL, _FIGURES = 16.0, 190.0, 100.0
_EARLIER = "#b4bfc8"


def bars_figure(bars: Sequence[tuple[str, int, int, str]], *, recent: str | None) -> str:
    """Draw a chart of horizontal bars as SVG.

    Each bar is a label, its total, the recent part of that, and the text at its end.
    """
    drawing, labels = Drawing(), [fonts.clipped(label, _WIDEST_LABEL, SIZE) for label, *_ in bars]
    left = 12 + max(fonts.width(label, SIZE) for label in labels)
    axis = Axis(0, max(total for _, total, *_ in bars), left, WIDTH - _FIGURES)
    for place, (label, (_, total, lately, text)) in enumerate(zip(labels, bars, strict=True)):
        y = 4 + _ROW * place
        drawing.text(left - 8, y + 6, label, "end")
        drawing.box(left, y, axis.at(total) - left, 12, _EARLIER)
        drawing.box(axis.at(total - lately), y, axis.at(lately) - left, 12, INK)
        drawing.text(axis.at(total) + 6, y + 6, text)
    key: list[tuple[Shape, str, str]] = [("patch", _EARLIER, "Earlier"), ("patch", INK, recent)] if recent else []
    return drawing.svg(drawing.legend(_ROW * len(bars) + 2, key))

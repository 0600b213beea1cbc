"""Several numbers, each against a limit on a scale of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document.figures.colours import BLUE, FAINT, GREY, INK, pale
from app.document.figures.drawing import LINE, WIDTH, Axis, Drawing

_LEFT, _HEIGHT, _STRIP = 80.0, 44.0, 10.0
_HOLDS = pale(BLUE, 0.3)


@dataclass(frozen=True)
class Limited:
    name: str
    value: float
    value_written: str
    limit: float
    limit_written: str
    holds_below: bool


def limits_figure(strips: Sequence[Limited]) -> str:
    """Draw each number on a strip whose middle is its limit, as SVG. The side on which it would hold is shaded."""
    drawing, middle = Drawing(), (_LEFT + WIDTH) / 2
    for place, each in enumerate(strips):
        top = place * _HEIGHT + LINE + 4
        reach = 1.25 * max(abs(each.value - each.limit), abs(each.limit) / 2) or 1.0
        x = Axis(each.limit - reach, each.limit + reach, _LEFT, WIDTH).at(each.value)
        drawing.text(0, top + _STRIP / 2, each.name)
        drawing.box(_LEFT, top, WIDTH - _LEFT, _STRIP, FAINT)
        drawing.box(_LEFT if each.holds_below else middle, top, middle - _LEFT, _STRIP, _HOLDS)
        drawing.line((middle, top), (middle, top + _STRIP + 3))
        drawing.text(middle, top + _STRIP + LINE * 0.8, each.limit_written, "middle", colour=GREY)
        drawing.mark(x, top + _STRIP / 2, "circle", INK)
        drawing.text(x, top - LINE * 0.6, each.value_written, "middle", bold=True)
    legend = drawing.legend(
        len(strips) * _HEIGHT + LINE, [("patch", _HOLDS, "Within the limit"), ("circle", INK, "Today")]
    )
    return drawing.svg(legend)

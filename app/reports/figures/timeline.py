"""One subject's treatment, events and death, by study day."""

from collections.abc import Sequence

from app.analysis.cases import Event
from app.document import fonts
from app.document.figures.colours import FAINT, INK
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing

_ROW, _LEFT = 16.0, 220.0


def timeline_figure(events: Sequence[Event], *, treated: float | None, died: int | None, colour: str) -> str:
    """Draw one subject's treatment and adverse events by study day, as SVG.

    `treated` is the number of days on treatment, and `died` the day of death.
    """
    days = [day for event in events for day in (event.day, event.last_day) if day is not None]
    last = max([*days, treated or 0, died or 0, 5])
    axis, drawing, y = Axis(min([*days, 0]), 1.03 * last, _LEFT, WIDTH - 14), Drawing(), 8.0
    if treated:
        drawing.text(_LEFT - 10, y, "On treatment", "end", bold=True)
        drawing.line((axis.at(1) - 1, y), (axis.at(treated) + 1, y), colour=colour, width=8)
        y += _ROW
    for event in (event for event in events if event.day is not None):
        assert event.day is not None
        label = fonts.wrapped(event.term, _LEFT - 12, SIZE, most=2)
        extra = LINE * (len(label) - 1) / 2
        y += extra
        drawing.texts(_LEFT - 10, y, label, "end")
        drawing.line((_LEFT, y), (axis.right, y), colour=FAINT)
        drawing.line((axis.at(event.day), y), (axis.at(max(event.last_day or 0, event.day)), y), colour=INK, width=2)
        drawing.mark(axis.at(event.day), y, "diamond" if event.serious or event.fatal else "ring", INK)
        y += _ROW + extra
    if died is not None:
        drawing.text(_LEFT - 10, y, "Died", "end", bold=True)
        drawing.mark(axis.at(died), y, "tick", INK)
        y += _ROW
    bottom = drawing.caption(axis, drawing.scale(axis, 0, y - 6, whole=True), "Study day")
    return drawing.svg(
        drawing.legend(bottom, [("diamond", INK, "A serious or fatal event starts"), ("ring", INK, "Another starts")])
    )

"""Adverse events term by term: each arm's share on the left, and the difference with its interval on the right."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.colours import FAINT, GREY, INK
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing
from app.document.figures.forest import interval_mark
from app.stats.comparison import Estimate, Interval

_WIDEST_LABEL, _GAP = 215.0, 30.0


@dataclass(frozen=True)
class Dots:
    label: str
    treatment: float
    control: float
    difference: Estimate


def dot_figure(rows: Sequence[Dots], *, treatment: tuple[str, str], control: tuple[str, str]) -> str:
    """Draw the two arms' shares of subjects beside their difference, as SVG.

    `treatment` and `control` are each a name and a colour.
    """
    left = 14 + min(max(fonts.width(row.label, SIZE) for row in rows), _WIDEST_LABEL)
    middle = (left + WIDTH - 12) / 2
    limits = [
        limit for row in rows if isinstance(row.difference.interval, Interval) for limit in row.difference.interval
    ]
    low, high = min([*limits, 0]), max([*limits, 0.01])
    shares = Axis(0, 1.06 * max(0.01, *(max(row.treatment, row.control) for row in rows)), left, middle - _GAP / 2)
    gaps = Axis(low - 0.05 * (high - low), high + 0.05 * (high - low), middle + _GAP / 2, WIDTH - 12)
    drawing, y = Drawing(), 2.0
    for row in rows:
        label = fonts.wrapped(row.label, _WIDEST_LABEL, SIZE, most=2)
        height = LINE * len(label) + 4
        centre, y = y + height / 2, y + height
        drawing.texts(left - 12, centre, label, "end")
        drawing.line((left, centre), (shares.right, centre), colour=FAINT)
        drawing.mark(shares.at(row.treatment), centre, "circle", treatment[1])
        drawing.mark(shares.at(row.control), centre, "ring", control[1])
        interval_mark(drawing, gaps, centre, row.difference, "square", INK)
    drawing.line((gaps.at(0), 0), (gaps.at(0), y), colour=GREY)
    bottom = max(
        drawing.caption(axis, drawing.scale(axis, 0, y, factor=100), text, room=axis.right - axis.left + _GAP)
        for axis, text in ((shares, "Subjects (%)"), (gaps, "Difference (percentage points)"))
    )
    return drawing.svg(
        drawing.legend(
            bottom,
            [
                ("circle", treatment[1], treatment[0]),
                ("ring", control[1], control[0]),
                ("square", INK, "The first less the second, with its 95% interval"),
            ],
        )
    )

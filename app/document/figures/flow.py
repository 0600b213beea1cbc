"""The flow of subjects: one box for all, then a column of boxes for each arm."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.colours import FAINT, GREY, INK, WASH
from app.document.figures.drawing import LINE, SIZE, WIDTH, Drawing

MOST_COLUMNS = 4

_GAP, _PADDING, _WIDEST, _INDENT = 16.0, 7.0, 270.0, 10.0


@dataclass(frozen=True)
class Entry:
    label: str
    count: int
    is_part: bool = False
    """Of the entry above."""


@dataclass(frozen=True)
class Branch:
    colour: str
    boxes: Sequence[Sequence[Entry]]
    """Every branch has the same number."""


def flow_figure(start: Entry, branches: Sequence[Branch], before: Sequence[Entry] = ()) -> str:
    """Draw the flow as SVG. `before` fills a box above all the others, such as those who were screened."""
    drawing, pitch = Drawing(), (WIDTH - 2 + _GAP) / len(branches)
    width = min(pitch - _GAP, _WIDEST)
    middles = [WIDTH / 2 + (width + _GAP) * (place - (len(branches) - 1) / 2) for place in range(len(branches))]
    y = 1.0
    if before:
        y += _box(drawing, WIDTH / 2, y, _WIDEST, before, is_head=True) + _GAP
        _arrow(drawing, WIDTH / 2, y - _GAP, y)
    y += _box(drawing, WIDTH / 2, y, _WIDEST, [start], is_head=True)
    drawing.line((WIDTH / 2, y), (WIDTH / 2, y + _GAP / 2))
    drawing.line((middles[0], y + _GAP / 2), (middles[-1], y + _GAP / 2))
    starts = [y + _GAP / 2] * len(branches)
    for level in range(len(branches[0].boxes)):
        y = max(starts) + _GAP
        for place, (middle, branch) in enumerate(zip(middles, branches, strict=True)):
            _arrow(drawing, middle, starts[place], y)
            height = _box(
                drawing, middle, y, width, branch.boxes[level], is_head=level == 0 and len(branch.boxes[0]) == 1
            )
            drawing.box(middle - width / 2, y, 3, height, branch.colour)
            starts[place] = y + height
    return drawing.svg(max(starts) + 2)


def _arrow(drawing: Drawing, x: float, top: float, bottom: float) -> None:
    drawing.line((x, top), (x, bottom - 1))
    drawing.line((x - 3, bottom - 5), (x, bottom - 1), (x + 3, bottom - 5))


def _box(
    drawing: Drawing, middle: float, top: float, width: float, entries: Sequence[Entry], *, is_head: bool
) -> float:
    """Draw one box of the flow chart, and return its height."""
    left, y = middle - width / 2, top + _PADDING - 2
    for place, entry in enumerate(entries):
        bold, colour, count = is_head and place == 0, GREY if entry.is_part else INK, f"{entry.count:,}"
        indent = _PADDING + 3 + _INDENT * entry.is_part
        room = width - indent - 2 * _PADDING - fonts.width(count, SIZE, bold=True)
        lines = fonts.wrapped(entry.label, room, SIZE, bold=bold, most=4)
        drawing.texts(left + indent, y + LINE * len(lines) / 2, lines, colour=colour, bold=bold)
        drawing.text(left + width - _PADDING, y + LINE / 2, count, "end", colour=colour, bold=not entry.is_part)
        y += LINE * len(lines) + 1
    drawing.box(left, top, width, y + _PADDING - 2 - top, WASH, edge=FAINT)
    return y + _PADDING - 2 - top

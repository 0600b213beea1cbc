"""Stacked bars of the share of each group at each level, in shades that survive a greyscale printer."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from app.document import fonts
from app.document.figures.colours import GREY, INK, pale
from app.document.figures.drawing import SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import whole

_BAR, _GAP, _TOP, _RIGHT, _WIDEST_LABEL = 30.0, 16.0, 4.0, 14.0, 130.0
_DARKEST, _PALEST, _WHITE_TEXT_FROM = "#0b2f4e", 0.07, 0.6
MOST_SHADES, _IN_A_LONG_KEY = 12, 7


def stacked_figure(groups: Mapping[str, Sequence[int]], levels: Sequence[str], *, axis: str) -> str:
    """Draw a bar for each group as SVG, split by its counts at these levels, from pale to dark.

    A part shows its percentage, and lines join the same boundary in neighbouring bars. With more levels than the eye
    can tell shades, a part shows its level instead, the key has only some, and the last level is set off in black.
    """
    drawing, is_long = Drawing(), len(levels) > MOST_SHADES
    labels = [(fonts.clipped(name, _WIDEST_LABEL, SIZE), f"n = {sum(counts):,}") for name, counts in groups.items()]
    scale = Axis(0, 100, 12 + max(fonts.width(line, SIZE) for label in labels for line in label), WIDTH - _RIGHT)
    strengths = [_PALEST + (1 - _PALEST) * place / (len(levels) - 1) for place in range(len(levels))]
    if is_long:
        strengths = [*(0.75 * each for each in strengths[:-1]), 1.0]
    shades = [pale(_DARKEST, each) for each in strengths]
    marked = _some_of(len(levels)) if is_long else range(len(levels))
    above: list[float] = []
    for place, (label, counts) in enumerate(zip(labels, groups.values(), strict=True)):
        y, total = _TOP + (_BAR + _GAP) * place, sum(counts)
        drawing.texts(scale.left - 8, y + _BAR / 2, label, "end")
        edges = [scale.at(100 * each / total) for each in accumulate(counts, initial=0)] if total else []
        for level, (left, right) in enumerate(pairwise(edges)):
            if not counts[level]:
                continue
            drawing.box(left, y, right - left, _BAR, shades[level], edge="#fff")
            text = levels[level] if is_long else f"{whole(100 * counts[level] / total)}%"
            if fonts.width(text, SIZE) + 3 < right - left:
                colour = "#fff" if strengths[level] >= _WHITE_TEXT_FROM else INK
                drawing.text((left + right) / 2, y + _BAR / 2, text, "middle", colour=colour)
        for level in marked[1:] if above and edges else ():
            drawing.line((above[level], y - _GAP), (edges[level], y), colour=GREY, width=0.6)
        above = edges
    bottom = _TOP + (_BAR + _GAP) * len(groups) - _GAP + 5
    bottom = drawing.caption(scale, drawing.scale(scale, bottom, bottom), axis)
    key: list[tuple[Shape, str, str]] = [("patch", shades[level], levels[level]) for level in marked]
    return drawing.svg(drawing.legend(bottom, key))


def _some_of(levels: int) -> list[int]:
    """Choose evenly spaced levels from the first to the one before the last, and then the last."""
    steps = _IN_A_LONG_KEY - 2
    return [*(round(step * (levels - 2) / steps) for step in range(steps + 1)), levels - 1]

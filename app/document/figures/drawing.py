"""SVG written directly. Its text stays text, and the same data gives the same bytes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from math import ceil, floor, log10
from typing import Literal

from app.document import fonts
from app.document.figures.colours import FAINT, GREY, INK
from app.document.numbers import plain

WIDTH, SIZE, LINE = 620.0, 10.0, 13.0
_FONT_FAMILY = f"'{fonts.FAMILY}', 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"

Anchor = Literal["start", "middle", "end"]
Shape = Literal[
    "circle", "square", "diamond", "ring", "up", "down", "tick", "notch", "patch", "frame", "line", "dashes"
]

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TICK_ROOM, _FEW_LETTERS = 34, 4
_RATIO_TICKS = (10, 2, 5, 100, 1.5, 3, 20, 1000, 1.25)
_HOLLOW = {"ring": "circle", "frame": "patch"}
_OUTLINES = {
    "circle": "m-3.7,0a3.7,3.7 0 1 0 7.4,0a3.7,3.7 0 1 0 -7.4,0z",
    "square": "m-3.3,-3.3h6.6v6.6h-6.6z",
    "diamond": "m0,-5.5l5.5,5.5l-5.5,5.5l-5.5,-5.5z",
    "up": "m0,-5l4.5,8h-9z",
    "down": "m0,5l4.5,-8h-9z",
    "tick": "m-0.9,-6h1.8v12h-1.8z",
    "notch": "m0,-3v6",
    "patch": "m-6,-5h12v10h-12z",
    "line": "m-7,-0.8h14v1.6h-14z",
    "dashes": "m-7,-0.8h3.3v1.6h-3.3zm5.3,0h3.3v1.6h-3.3zm5.3,0h3.3v1.6h-3.3z",
}


@dataclass(frozen=True)
class Axis:
    """Values from `low` to `high`, drawn from `left` to `right`."""

    low: float
    high: float
    left: float
    right: float
    is_log: bool = False

    def at(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        low, here, high = (log10(each) if self.is_log else each for each in (self.low, value, self.high))
        return self.left + (self.right - self.left) * (here - low) / (high - low)

    def ticks(self, *, whole: bool = False, room: float | None = None) -> list[float]:
        if not self.is_log:
            most = max(
                4, int(abs(self.right - self.left) / (room or _TICK_ROOM) * (1.3 if self.right < self.left else 0.85))
            )
            step = _round_step((self.high - self.low) / most, whole=whole)
            places = range(ceil(self.low / step - 1e-9), floor(self.high / step + 1e-9) + 1)
            return [round(step * place, 12) for place in places]
        ticks = [1.0]
        for tick in (each for step in _RATIO_TICKS for each in (step, 1 / step) if self.low <= each <= self.high):
            ticks += [tick] if all(abs(self.at(tick) - self.at(other)) >= _TICK_ROOM for other in ticks) else []
        return ticks


def _round_step(least: float, *, whole: bool) -> float:
    unit = 10.0 ** floor(log10(max(least, whole)))
    steps = (unit * each for each in (1, 2, 2.5, 5, 10))
    return next(step for step in steps if step >= least * (1 - 1e-9) and not (whole and step % 1))


def _joined(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


class Drawing:
    """An SVG figure in the making.

    Positions are in points, from the top left. The `y` of a text is the middle of its line.
    """

    def __init__(self, width: float = WIDTH) -> None:
        self._width = width
        self._areas: list[str] = []
        self._behind: list[str] = []
        self._parts: list[str] = []

    def text(
        self, x: float, y: float, text: str, anchor: Anchor = "start", *, colour: str = INK, bold: bool = False
    ) -> None:
        weight = ' font-weight="600"' if bold else ""
        # A browser may lack the font that was measured, and a wider one would run into its neighbours.
        length = f' textLength="{fonts.width(text, SIZE, bold=bold):.1f}" lengthAdjust="spacingAndGlyphs"'
        length *= len(text) > _FEW_LETTERS and fonts.covers(text)
        self._parts.append(
            f'<text x="{x:.1f}" y="{y + 0.35 * SIZE:.1f}" text-anchor="{anchor}" fill="{colour}"{weight}{length}>'
            f"{escape(text, quote=False)}</text>"
        )

    def texts(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        anchor: Anchor = "start",
        *,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        """Write several lines of text, centred on `y`."""
        for place, line in enumerate(lines):
            self.text(x, y + LINE * (place - (len(lines) - 1) / 2), line, anchor, colour=colour, bold=bold)

    def line(self, *points: tuple[float, float], colour: str = GREY, width: float = 0.8, dashed: bool = False) -> None:
        path, dashes = _joined(points), (f' stroke-dasharray="{"5 2" if width > 1 else "3 3"}"' if dashed else "")
        part = f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'
        (self._behind if colour == FAINT else self._parts).append(part)

    def box(self, x: float, y: float, width: float, height: float, fill: str, *, edge: str = "none") -> None:
        """Draw a rectangle. Boxes and faint lines lie behind all else but areas."""
        self._behind.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{fill}" stroke="{edge}"/>'
        )

    def area(self, points: Sequence[tuple[float, float]], fill: str, *, opacity: float = 1) -> None:
        """Fill a polygon. It lies behind even the faint lines, but in front of earlier areas."""
        self._areas.append(f'<polygon points="{_joined(points)}" fill="{fill}" fill-opacity="{opacity}"/>')

    def plate(self, x: float, y: float, width: float, height: float) -> None:
        """Draw a white plate over what is drawn so far, for a label to stand on."""
        place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
        self._parts.append(f'<rect {place} rx="2" fill="#fff" fill-opacity="0.85"/>')

    def upright(self, x: float, y: float, text: str) -> None:
        self.text(x, y, text, "middle")
        self._parts[-1] = f'<g transform="rotate(-90 {x:.1f} {y:.1f})">{self._parts[-1]}</g>'

    def mark(self, x: float, y: float, shape: Shape, colour: str, *, hollow: bool = False) -> None:
        outline = _OUTLINES[_HOLLOW.get(shape, shape)]
        fill = "none" if shape in _HOLLOW else "#fff" if hollow else colour
        edge = f' stroke="{colour}" stroke-width="1.4"' if fill != colour else ""
        self._parts.append(f'<path d="M{x:.1f},{y:.1f}{outline}" fill="{fill}"{edge}/>')

    def scatter(self, points: Sequence[tuple[float, float]], shape: Shape, colour: str) -> None:
        """Draw a mark at each point, in outline so that none hides another."""
        if path := "".join(f"M{x:.1f},{y:.1f}{_OUTLINES[shape]}" for x, y in points):
            self._parts.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="0.8"/>')

    def scale(self, axis: Axis, top: float, bottom: float, *, factor: float = 1, whole: bool = False) -> float:
        """Draw an axis with its grid lines, and return where its labels end.

        The labels are the values times `factor`.
        """
        self.line((axis.left, bottom), (axis.right, bottom))
        for tick in axis.ticks(whole=whole):
            self.line((axis.at(tick), top), (axis.at(tick), bottom + 3), colour=FAINT)
            label = plain(round(tick, 2) if axis.is_log and tick > 0.01 else factor * tick)
            self.text(axis.at(tick), bottom + 11, label, "middle")
        return bottom + 18

    def caption(self, axis: Axis, y: float, text: str, *, room: float = WIDTH) -> float:
        """Write a caption below an axis, and return where it ends. It is centred as far as the edges allow."""
        lines = fonts.wrapped(text, room - 8, SIZE, most=3)
        half = max(fonts.width(line, SIZE) for line in lines) / 2 + 4
        middle = min(max((axis.left + axis.right) / 2, half), WIDTH - half)
        self.texts(middle, y + LINE * len(lines) / 2, lines, "middle")
        return y + LINE * len(lines)

    def legend(self, y: float, entries: Sequence[tuple[Shape, str, str]], *, left: float = 0.0) -> float:
        """Draw a legend, and return where it ends. Each entry is a shape, its colour and its meaning."""
        x, y = left, y + 12 * bool(entries)
        for shape, colour, meaning in entries:
            meaning = fonts.clipped(meaning, self._width - left - 40, SIZE)
            width = 34 + fonts.width(meaning, SIZE)
            x, y = (left, y + LINE + 2) if x + width > self._width else (x, y)
            self.mark(x + 7, y, shape, colour)
            self.text(x + 17, y, meaning, colour=GREY)
            x += width
        return y + 6

    def svg(self, height: float) -> str:
        return _NOT_IN_XML.sub(
            " ",
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self._width:.0f}pt" height="{height:.0f}pt" '
            f'viewBox="0 0 {self._width:.0f} {height:.0f}" font-family="{_FONT_FAMILY}" font-size="{SIZE:.0f}">'
            f"{''.join([*self._areas, *self._behind, *self._parts])}</svg>",
        )

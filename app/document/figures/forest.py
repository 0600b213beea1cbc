"""Estimates with their intervals, a row each, with the figures beside them."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document import fonts
from app.document.figures.colours import FAINT, GREY, INK, ORANGE
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import Format, percent, points, with_interval
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.statistic import Better

_GAP, _NARROWEST_PLOT, _NARROWEST_LABEL, _WIDEST_LABEL = 12.0, 170.0, 110.0, 200.0
_FURTHEST_RATIO = 1000.0
_FAVOURED = "#dcf0e9"


@dataclass(frozen=True)
class Line:
    label: str
    estimate: Estimate | None = None
    """Without one, the line is a heading."""
    cells: Sequence[str] = ()
    colour: str = INK
    is_flagged: bool = False
    better: Better | None = None
    """Shades the side that favours the treatment."""
    margin: float | None = None
    """The value that the interval must clear."""
    margin_name: str = "Margin"


def forest(
    lines: Sequence[Line],
    *,
    columns: Sequence[str] = (),
    axis: str,
    write: Format,
    is_ratio: bool = False,
    reference: float | None = None,
    has_null: bool = True,
    within: tuple[float, float] | None = None,
    estimate: str = "Estimate",
    favoured: str = "the treatment",
    flagged: str = "Significant",
    key: Sequence[tuple[Shape, str, str]] = (),
) -> str:
    """Draw a forest plot as SVG.

    `columns` head the lines' cells, and `reference` is an overall effect. `key` adds to the legend.
    The axis reaches no further than `within`.

    Without `has_null`, as for an AUC, no value means "no effect", and the axis holds only what is drawn.
    """
    headings = [*columns, f"{estimate} (95% interval)"]
    cells = [[*line.cells, with_interval(line.estimate, write)] if line.estimate else [] for line in lines]
    limits = _limits(lines, reference, is_ratio=is_ratio, has_null=has_null)
    limits = (max(limits[0], within[0]), min(limits[1], within[1])) if within else limits
    layout = _Layout.of(lines, cells, headings, limits, is_ratio=is_ratio)
    drawing = Drawing()
    top = y = layout.head(drawing, headings)
    for line, figures in zip(lines, cells, strict=True):
        y = layout.row(drawing, y, line, figures, reference)
    y = drawing.scale(layout.axis, top, y, factor=100 if write in (points, percent) else 1)
    y = drawing.caption(layout.axis, y, axis)
    margins = [line.margin_name for line in lines if line.margin is not None]
    entries: list[tuple[bool, tuple[Shape, str, str]]] = [
        (any(line.better for line in lines), ("patch", _FAVOURED, f"Favours {favoured}")),
        (bool(margins), ("tick", ORANGE, margins[0] if len(set(margins)) == 1 else "Margin")),
        (any(line.is_flagged for line in lines), ("diamond", INK, flagged)),
    ]
    return drawing.svg(drawing.legend(y, [*key, *(entry for is_used, entry in entries if is_used)]))


def _limits(lines: Sequence[Line], reference: float | None, *, is_ratio: bool, has_null: bool) -> tuple[float, float]:
    values = [reference, *(line.margin for line in lines)]
    for estimate in (line.estimate for line in lines if line.estimate):
        values += [] if isinstance(estimate.value, NotEstimable) else [estimate.value]
        values += [] if isinstance(estimate.interval, NotEstimable) else estimate.interval
    known = [value for value in values if value is not None]
    if is_ratio:
        positive = [value for value in known if value > 0]
        low, high = min([*positive, 0.7]) / 1.15, max([*positive, 1.4]) * 1.15
        return max(low, 1 / _FURTHEST_RATIO), min(high, _FURTHEST_RATIO)
    if known and not has_null:
        margin = 0.05 * (max(known) - min(known)) or 0.05
        return min(known) - margin, max(known) + margin
    low, high = min([*known, 0.0]), max([*known, 0.0])
    reach = high - low or 1.0
    return min(low - 0.05 * reach, -0.15 * reach), max(high + 0.05 * reach, 0.15 * reach)


@dataclass(frozen=True)
class _Layout:
    axis: Axis
    widths: list[float]
    """Of the columns of figures, which end at the right edge."""

    @classmethod
    def of(
        cls,
        lines: Sequence[Line],
        cells: list[list[str]],
        headings: list[str],
        limits: tuple[float, float],
        *,
        is_ratio: bool,
    ) -> "_Layout":
        widths = [
            _GAP
            + max(
                [
                    min(fonts.width(heading, SIZE), 76 if n < len(headings) - 1 else 120),
                    *(fonts.width(row[n], SIZE) for row in cells if row),
                ]
            )
            for n, heading in enumerate(headings)
        ]
        squeeze = min(1.0, (WIDTH - _NARROWEST_LABEL - _NARROWEST_PLOT * 0.7) / sum(widths))
        widths = [squeeze * width for width in widths]
        wanted = (
            max(
                [
                    _NARROWEST_LABEL - 2 * _GAP,
                    *(fonts.width(line.label, SIZE, bold=True) for line in lines if line.estimate),
                ]
            )
            + 2 * _GAP
        )
        label = min(wanted, _WIDEST_LABEL, max(WIDTH - sum(widths) - _NARROWEST_PLOT, _NARROWEST_LABEL))
        return cls(Axis(*limits, left=label, right=WIDTH - sum(widths), is_log=is_ratio), widths)

    def head(self, drawing: Drawing, headings: list[str]) -> float:
        wrapped = self._wrapped(headings)
        height = LINE * max(map(len, wrapped)) + 2
        for place, lines in enumerate(wrapped):
            drawing.texts(self._edge(place), height - 1 - LINE * len(lines) / 2, lines, "end", colour=GREY)
        drawing.line((0, height + 2), (WIDTH, height + 2), colour=FAINT)
        return height + 3

    def row(self, drawing: Drawing, y: float, line: Line, figures: list[str], reference: float | None) -> float:
        is_heading = line.estimate is None
        neutral = self.axis.at(float(self.axis.is_log))
        room = (WIDTH if is_heading else self.axis.left - 8) - 4
        label, wrapped = fonts.wrapped(line.label, room, SIZE, bold=True, most=3), self._wrapped(figures)
        height = LINE * max(map(len, [label, *wrapped])) + 4
        drawing.texts(1 if is_heading else 8, y + height / 2, label, bold=is_heading or line.is_flagged)
        for place, lines in enumerate(wrapped):
            drawing.texts(self._edge(place), y + height / 2, lines, "end")
        if line.better:
            start, end = (self.axis.left, neutral) if line.better == "lower" else (neutral, self.axis.right)
            drawing.box(start, y, end - start, height, _FAVOURED)
        # The upright lines break for a heading that reaches them.
        reach = max(fonts.width(each, SIZE, bold=True) for each in label) + 6
        for value, is_dashed in ((float(self.axis.is_log), False), (reference, True)):
            if value is not None and self.axis.low < value < self.axis.high and (x := self.axis.at(value)) > reach:
                drawing.line((x, y), (x, y + height), dashed=is_dashed)
        if line.margin is not None:
            drawing.mark(self.axis.at(line.margin), y + height / 2, "tick", ORANGE)
        if line.estimate:
            shape: Shape = "diamond" if line.is_flagged else "square"
            interval_mark(drawing, self.axis, y + height / 2, line.estimate, shape, line.colour)
        return y + height

    def _edge(self, place: int) -> float:
        return self.axis.right + sum(self.widths[: place + 1]) - 1

    def _wrapped(self, texts: list[str]) -> list[list[str]]:
        return [
            fonts.wrapped(text, width - _GAP + 0.1, SIZE, most=3)
            for text, width in zip(texts, self.widths, strict=False)
        ]


def interval_mark(drawing: Drawing, axis: Axis, y: float, estimate: Estimate, shape: Shape, colour: str) -> None:
    """Draw an estimate with its interval. An arrowhead marks an interval that runs off the axis."""
    if isinstance(estimate.value, NotEstimable):
        return
    if not isinstance(estimate.interval, NotEstimable):
        lower, upper = estimate.interval
        drawing.line((axis.at(lower), y), (axis.at(upper), y), colour=colour, width=1.6)
        for is_cut, x, back in ((lower < axis.low, axis.left, 5), (upper > axis.high, axis.right, -5)):
            if is_cut:
                drawing.line((x + back, y - 3), (x, y), (x + back, y + 3), colour=colour, width=1.4)
    drawing.mark(axis.at(estimate.value), y, shape, colour)

"""One subject's treatment, events and death, by study day."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from app.analysis.cases import Event
from app.document import fonts
from app.document.figures.colours import BLUE, FAINT, GREY, INK, RED
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import plain

_ROW, _LEFT = 16.0, 220.0
_NARROW = 320.0, 136.0
_TEST_ROW, _SWING = 28.0, 16.0
_BEYOND: dict[str, tuple[Shape, str]] = {"High": ("up", RED), "Low": ("down", BLUE)}


class Occurrence(NamedTuple):
    term: str
    day: int | None
    last_day: int | None
    serious: bool
    fatal: bool = False


class Reading(NamedTuple):
    day: int
    value: float
    state: str
    """Low, Normal or High, or blank where there are no limits."""


def timeline_figure(
    events: Sequence[Event | Occurrence],
    *,
    treated: float | None,
    died: int | None,
    colour: str,
    tests: Mapping[str, Sequence[Reading]] = {},
    is_narrow: bool = False,
) -> str:
    """Draw one subject's treatment and adverse events by study day, as SVG.

    `treated` is the number of days on treatment, and `died` the day of death. Each of `tests` has a line of results.
    With `is_narrow` it fits a phone.
    """
    days = [day for event in events for day in (event.day, event.last_day) if day is not None]
    days += [each.day for readings in tests.values() for each in readings]
    last = max([*days, treated or 0, died or 0, 5])
    width, left = _NARROW if is_narrow else (WIDTH, _LEFT)
    axis, drawing, y = Axis(min([*days, 0]), 1.03 * last, left, width - 14), Drawing(width), 8.0
    if treated:
        drawing.text(axis.left - 10, y, "On treatment", "end", bold=True)
        drawing.line((axis.at(1) - 1, y), (axis.at(treated) + 1, y), colour=colour, width=8)
        y += _ROW
    for event in (event for event in events if event.day is not None):
        assert event.day is not None
        label = fonts.wrapped(event.term, axis.left - 12, SIZE, most=2)
        extra = LINE * (len(label) - 1) / 2
        y += extra
        drawing.texts(axis.left - 10, y, label, "end")
        drawing.line((axis.left, y), (axis.right, y), colour=FAINT)
        drawing.line((axis.at(event.day), y), (axis.at(max(event.last_day or 0, event.day)), y), colour=INK, width=2)
        drawing.mark(axis.at(event.day), y, "diamond" if event.serious or event.fatal else "ring", INK)
        y += _ROW + extra
    if died is not None:
        drawing.text(axis.left - 10, y, "Died", "end", bold=True)
        drawing.mark(axis.at(died), y, "tick", INK)
        y += _ROW
    for name, readings in tests.items():
        _draw_test(drawing, axis, y + _SWING / 2, name, readings)
        y += _TEST_ROW
    y += 8 if tests else 0
    bottom = drawing.caption(axis, drawing.scale(axis, 0, y - 6, whole=True), "Study day")
    key: list[tuple[Shape, str, str]] = [
        ("diamond", INK, "A serious or fatal event starts"),
        ("ring", INK, "Another starts"),
    ]
    key += (
        [("up", RED, "Above normal"), ("down", BLUE, "Below normal"), ("circle", GREY, "Another result")]
        if tests
        else []
    )
    return drawing.svg(drawing.legend(bottom, key))


def _draw_test(drawing: Drawing, axis: Axis, y: float, name: str, readings: Sequence[Reading]) -> None:
    """Draw one test's results about the height `y`, from the subject's lowest to their highest."""
    low, high = min(each.value for each in readings), max(each.value for each in readings)
    extent = f"{plain(low)} to {plain(high)}" if high > low else plain(low)
    drawing.texts(axis.left - 10, y, [fonts.clipped(name, axis.left - 12, SIZE), extent], "end")
    points = [
        (axis.at(each.day), y - _SWING * ((each.value - low) / (high - low) - 0.5) if high > low else y)
        for each in readings
    ]
    for start, end in pairwise(points):
        drawing.line(start, end, colour=GREY)
    for point, each in zip(points, readings, strict=True):
        drawing.mark(*point, *_BEYOND.get(each.state, ("circle", GREY)))

"""One number on a scale whose zones are a rule's verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.document.figures.colours import INK, pale
from app.document.figures.drawing import WIDTH, Axis, Drawing

_TOP, _BOTTOM, _MARGIN = 22.0, 42.0, 26.0
_STRENGTH = 0.45


@dataclass(frozen=True)
class Zone:
    name: str
    start: float
    end: float
    colour: str


def gauge_figure(value: float, written: str, zones: Sequence[Zone], *, axis: str, lowest: float = 0.0) -> str:
    """Draw a value on a scale of coloured zones, as SVG. The scale runs from `lowest` to 100%."""
    drawing, scale = Drawing(), Axis(lowest, 1, _MARGIN, WIDTH - _MARGIN)
    zones = [zone for zone in zones if zone.end > zone.start]
    y = drawing.caption(scale, drawing.scale(scale, _BOTTOM, _BOTTOM, factor=100), f"{axis} (%)")
    for zone in zones:
        start, end = scale.at(zone.start), scale.at(zone.end)
        drawing.box(start, _TOP, end - start, _BOTTOM - _TOP, pale(zone.colour, _STRENGTH))
    drawing.line((scale.at(value), _TOP - 5), (scale.at(value), _BOTTOM), colour=INK, width=2.5)
    drawing.text(scale.at(value), 9, written, "middle", bold=True)
    return drawing.svg(drawing.legend(y, [("patch", pale(zone.colour, _STRENGTH), zone.name) for zone in zones]))

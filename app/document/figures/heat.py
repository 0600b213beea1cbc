"""A grid of coloured cells, each with its number if there is room."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from app.document import fonts
from app.document.figures.colours import INK
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape

_ROW, _TALLEST = 18.0, 400.0


@dataclass(frozen=True)
class Tile:
    text: str
    colour: str
    is_bold: bool = False
    is_outlined: bool = False


def heat_figure(
    tiles: Sequence[Sequence[Tile]],
    *,
    rows: Sequence[str],
    columns: Sequence[str],
    y_name: str,
    x_name: str,
    key: Sequence[tuple[Shape, str, str]],
) -> str:
    """Draw a grid of coloured tiles as SVG. The first row of `tiles` is drawn lowest."""
    drawing, left = Drawing(), 10 + max(fonts.width(label, SIZE) for label in rows)
    across = Axis(0, len(columns), left, WIDTH - 2)
    width, height = (across.right - left) / len(columns), min(_ROW, _TALLEST / len(rows))
    has_room = height >= LINE and all(fonts.width(t.text, SIZE, bold=True) < width for line in tiles for t in line)
    drawing.text(1, LINE / 2, fonts.clipped(y_name, WIDTH - 2, SIZE))
    bottom = LINE + 4 + height * len(rows)
    for place, (label, line) in enumerate(zip(rows, tiles, strict=True)):
        top = bottom - height * (place + 1)
        if place % ceil(LINE / height) == 0:
            drawing.text(left - 6, top + height / 2, label, "end")
        for x, tile in zip(map(across.at, range(len(columns))), line, strict=True):
            drawing.box(
                x + 0.5, top + 0.5, width - 1, height - 1, tile.colour, edge=INK if tile.is_outlined else "none"
            )
            if has_room:
                drawing.text(x + width / 2, top + height / 2, tile.text, "middle", bold=tile.is_bold)
    every = ceil((6 + max(fonts.width(label, SIZE) for label in columns)) / width)
    for place in range(every // 2, len(columns), every):
        drawing.text(across.at(place + 0.5), bottom + 9, columns[place], "middle")
    return drawing.svg(drawing.legend(drawing.caption(across, bottom + 17, x_name), key))

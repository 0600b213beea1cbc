"""How the trials of each scenario end, as stacked bars."""

from collections import Counter

from app.document import fonts
from app.document.blocks import Figure
from app.document.figures.colours import GREEN, GREY, ORANGE, RED, pale
from app.document.figures.drawing import SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import whole
from app.rules.base.characteristics.results import CheckTable, Computed

_COLOURS = {"efficacy": GREEN, "none": GREY, "futility": ORANGE, "harm": RED}
_LABELS = {"efficacy": "Efficacy", "none": "No bound crossed", "futility": "Futility", "harm": "Harm"}
_WIDE_ENOUGH = 0.05
_ROW, _WIDEST_LABEL = 22.0, 240.0


def endings_figure(table: CheckTable) -> Figure | None:
    """Draw a table that shares out the trials by how they end. Return None for any other."""
    endings = [(index, str(column.ending)) for index, column in enumerate(table.columns) if column.ending]
    if not endings:
        return None
    # Success grows from the left and failure from the right, the earliest stops outermost.
    order = sorted(endings, key=lambda each: (list(_COLOURS).index(each[1]), each[0] * (each[1] == "efficacy" or -1)))
    return Figure(
        title=table.title,
        description="For each scenario, the shares of trials that end in each way. The table follows.",
        svg=_bars(table, order),
        note="Within a colour, a deeper shade is an earlier review. Numbers are percentages.",
    )


def _bars(table: CheckTable, order: list[tuple[int, str]]) -> str:
    drawing, labels = Drawing(), [fonts.clipped(each.label, _WIDEST_LABEL, SIZE) for each in table.rows]
    axis = Axis(0, 1, 12 + max((fonts.width(label, SIZE) for label in labels), default=0), WIDTH - 14)
    counts, colours = Counter(ending for _, ending in order), {}
    key: list[tuple[Shape, str, str]] = []
    for index, ending in order:
        earlier = sum(other < index and kind == ending for other, kind in order)
        deepest = 0.35 if ending == "none" else 0.85
        colours[index] = pale(_COLOURS[ending], deepest * (1 - 0.7 * earlier / counts[ending]))
        key += [] if earlier else [("patch", colours[index], _LABELS[ending])]
    for place, (label, each) in enumerate(zip(labels, table.rows, strict=True)):
        y, start = _ROW * (place + 0.5), 0.0
        drawing.text(axis.left - 8, y, label, "end")
        for index, colour in colours.items():
            share = cell.value if isinstance(cell := each.cells[index], Computed) else 0.0
            drawing.box(axis.at(start), y - 8, axis.at(start + share) - axis.at(start), 16, colour, edge="#fff")
            if share >= _WIDE_ENOUGH:
                drawing.text(axis.at(start + share / 2), y, whole(100 * share), "middle")
            start += share
    bottom = _ROW * len(labels)
    y = drawing.caption(axis, drawing.scale(axis, bottom, bottom, factor=100), "Share of trials (%)")
    return drawing.svg(drawing.legend(y, key))

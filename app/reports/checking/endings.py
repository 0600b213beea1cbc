"""How the trials of each scenario end, as stacked bars."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.ticker import PercentFormatter

from app.checking.results import CheckTable, Computed
from app.reports.document import Figure
from app.reports.figures.canvas import GREEN, GREY, INK, ORANGE, RED, svg_of

_COLOURS = {"efficacy": GREEN, "none": GREY, "futility": ORANGE, "harm": RED}
_LABELS = {"efficacy": "Efficacy", "none": "No bound crossed", "futility": "Futility", "harm": "Harm"}
_WIDE_ENOUGH = 0.05
_LONGEST_LABEL = 48


def endings_figure(table: CheckTable) -> Figure | None:
    """None for a table that does not share out the trials."""
    endings = [(index, str(column.ending)) for index, column in enumerate(table.columns) if column.ending]
    if not endings:
        return None
    # Success grows from the left and failure from the right, the earliest stops outermost.
    order = sorted(endings, key=lambda each: (list(_COLOURS).index(each[1]), each[0] * (each[1] == "efficacy" or -1)))
    return Figure(
        title=table.title,
        description="For each scenario, the shares of trials that end in each way. The table follows.",
        svg=svg_of(lambda axes: _draw(axes, table, order), height=1.3 + 0.34 * len(table.rows)),
        note="Within a colour, a deeper shade is an earlier review. Numbers are percentages.",
    )


def _draw(axes: Axes, table: CheckTable, order: list[tuple[int, str]]) -> None:
    places, left = np.arange(len(table.rows)), np.zeros(len(table.rows))
    counts = Counter(ending for _, ending in order)
    for index, ending in order:
        cells = [each.cells[index] for each in table.rows]
        shares = np.array([cell.value if isinstance(cell, Computed) else 0.0 for cell in cells])
        earlier = sum(other < index and kind == ending for other, kind in order)
        depth = (0.35 if ending == "none" else 0.85) - 0.6 * earlier / counts[ending]
        colour = tuple(1 - depth * (1 - part) for part in to_rgb(_COLOURS[ending]))
        label = "" if earlier else _LABELS[ending]
        bars = axes.barh(places, shares, left=left, height=0.75, color=colour, edgecolor="white", label=label)
        numbers = [f"{100 * share:.0f}" if share >= _WIDE_ENOUGH else "" for share in shares]
        axes.bar_label(bars, numbers, label_type="center", color=INK, fontsize=9)
        left += shares
    axes.set_yticks(places, [_shortened(each.label) for each in table.rows])
    axes.set(xlim=(0, 1), ylim=(len(places) - 0.5, -0.5), xlabel="Share of trials")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(visible=False)


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"

"""A family's graph: a column of hypotheses, with an arrow for each share of alpha that can pass between them.

Arrows run down on the right and up on the left, each in its own lane, so none crosses a label. Where there are too
many to follow, the shares are written beside each hypothesis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, count

from app.document import fonts
from app.document.figures.colours import BLUE, GREEN, GREY, INK, WASH, pale
from app.document.figures.drawing import LINE, SIZE, WIDTH, Drawing
from app.document.numbers import fixed

_BOX, _PADDING, _GAP, _ALPHA_ROOM = 370.0, 7.0, 8.0, 100.0
_STUB, _LANE, _PORT = 46.0, 12.0, 14.0
_MOST_LANES, _TALLEST, _FEW_NODES = 7, 780.0, 8


@dataclass(frozen=True)
class Node:
    label: str
    alpha: str
    is_rejected: bool


@dataclass(frozen=True)
class Edge:
    source: int
    """A place among the nodes, from 0."""
    target: int
    share: float

    @property
    def goes_down(self) -> bool:
        return self.target > self.source

    @property
    def rows(self) -> range:
        return range(min(self.source, self.target), max(self.source, self.target))


def graph_figure(nodes: Sequence[Node], edges: Sequence[Edge]) -> str:
    drawing, has_arrows = Drawing(), has_room_for_arrows(nodes, edges)
    heights = _heights(nodes, edges) if has_arrows else [max(each, 2 * LINE + 2) for each in _heights(nodes, [])]
    tops = list(accumulate((height + _GAP for height in heights), initial=1.0))
    left = (WIDTH - _BOX) / 2 if has_arrows else 1.0
    for place in range(len(nodes)):
        _node(drawing, nodes, place, left, tops[place], heights[place])
        if not has_arrows:
            lines = fonts.wrapped(_shares_in_words(nodes, edges, place), WIDTH - _BOX - 14, SIZE, most=2)
            drawing.texts(_BOX + 10, tops[place] + heights[place] / 2, lines, colour=BLUE)
    for edge, lane in _lanes(edges).items() if has_arrows else ():
        ends = (edge.source, edge.target)
        start, end = (tops[place] + heights[place] / 2 + _offset(edges, edge, place) for place in ends)
        _arrow(drawing, edge, lane, start, end)
    return drawing.svg(tops[-1] - _GAP + 2)


def has_room_for_arrows(nodes: Sequence[Node], edges: Sequence[Edge]) -> bool:
    height = sum(_heights(nodes, edges)) + _GAP * len(nodes)
    return height <= _TALLEST and max(_lanes(edges).values(), default=0) < _MOST_LANES


def share_text(share: float) -> str:
    """Write a share so that some is never none, and most is never all."""
    text = fixed(100 * share, 1).removesuffix(".0")
    return {"0": "<0.1%", "100": ">99.9%"}.get(text, f"{text}%") if share < 1 - 1e-13 else "100%"


def _label(nodes: Sequence[Node], place: int) -> list[str]:
    """Return the lines of a node's label.

    The table has each label in full, so a large family's are cut to keep the figure on one page.
    """
    most = 3 if len(nodes) <= _FEW_NODES else 2 if len(nodes) <= 2 * _FEW_NODES + 4 else 1
    return fonts.wrapped(f"{place + 1}. {nodes[place].label}", _BOX - _ALPHA_ROOM - 3 * _PADDING, SIZE, most=most)


def _heights(nodes: Sequence[Node], edges: Sequence[Edge]) -> list[float]:
    padding = 2 * _PADDING if len(nodes) <= _FEW_NODES else 4
    return [
        max(
            LINE * len(_label(nodes, place)) + padding,
            *(_PORT * len(_ports(edges, place, goes_down=side)) + 2 for side in (True, False)),
        )
        for place in range(len(nodes))
    ]


def _ports(edges: Sequence[Edge], place: int, *, goes_down: bool) -> list[Edge]:
    """Order the arrows on one side of a node from top to bottom, so that nested ones do not cross."""

    def order(edge: Edge) -> tuple[bool, int]:
        other = edge.target if edge.source == place else edge.source
        return other > place, -other

    return sorted(
        (each for each in edges if each.goes_down == goes_down and place in (each.source, each.target)), key=order
    )


def _offset(edges: Sequence[Edge], edge: Edge, place: int) -> float:
    ports = _ports(edges, place, goes_down=edge.goes_down)
    return _PORT * (ports.index(edge) - (len(ports) - 1) / 2)


def _lanes(edges: Sequence[Edge]) -> dict[Edge, int]:
    """Give each arrow the nearest lane that is free over its whole length, the shortest arrows first."""
    lanes: dict[Edge, int] = {}
    taken: set[tuple[bool, int, int]] = set()
    for edge in sorted(edges, key=lambda edge: len(edge.rows)):
        lanes[edge] = next(n for n in count() if not any((edge.goes_down, n, each) in taken for each in edge.rows))
        taken |= {(edge.goes_down, lanes[edge], each) for each in edge.rows}
    return lanes


def _node(drawing: Drawing, nodes: Sequence[Node], place: int, left: float, top: float, height: float) -> None:
    node, middle = nodes[place], top + height / 2
    fill, edge = (pale(GREEN, 0.15), GREEN) if node.is_rejected else (WASH, GREY)
    drawing.box(left, top, _BOX, height, fill, edge=edge)
    drawing.texts(left + _PADDING, middle, _label(nodes, place))
    holding = f"Shown at {node.alpha}" if node.is_rejected else f"Holds {'none' if node.alpha == '0' else node.alpha}"
    drawing.text(left + _BOX - _PADDING, middle, holding, "end", colour=INK, bold=True)


def _arrow(drawing: Drawing, edge: Edge, lane: int, start: float, end: float) -> None:
    side = 1 if edge.goes_down else -1
    box = WIDTH / 2 + side * _BOX / 2
    out = box + side * (_STUB + _LANE * lane)
    drawing.line((box, start), (out, start), (out, end), (box + side, end), colour=BLUE, width=1.1)
    drawing.line((box + 7 * side, end - 3.5), (box + side, end), (box + 7 * side, end + 3.5), colour=BLUE, width=1.4)
    text = share_text(edge.share)
    middle, width = box + side * _STUB / 2, fonts.width(text, SIZE) + 3
    drawing.plate(middle - width / 2, start - 6, width, 12)
    drawing.text(middle, start, text, "middle")


def _shares_in_words(nodes: Sequence[Node], edges: Sequence[Edge], place: int) -> str:
    own = sorted((edge for edge in edges if edge.source == place), key=lambda edge: -edge.share)
    if not own:
        return ""
    shares = {share_text(edge.share) for edge in own}
    if len(shares) == 1 and 1 < len(own) == sum(not node.is_rejected for node in nodes) - 1:
        return f"Passes {shares.pop()} to each other one not yet shown"
    return "Passes " + ", ".join(f"{share_text(edge.share)} to {edge.target + 1}" for edge in own)

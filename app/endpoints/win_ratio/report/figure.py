"""The figure of how pairs were decided: each level takes its wins from the two ends of what is still undecided."""

from collections.abc import Mapping

from app.document import fonts
from app.document.figures.colours import FAINT, GREY, pale
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing
from app.document.numbers import percent
from app.endpoints.win_ratio.report.pairs import Decided, overall

_LABELS, _FIGURES, _ROW, _BAR = 160.0, 66.0, 32.0, 18.0
_AXIS = Axis(0, 1, _LABELS + _FIGURES, WIDTH - _FIGURES)


def pairs_figure(levels: list[Decided], treatment: str, control: str, colours: Mapping[str, str]) -> str:
    """Draw a bar of all the pairs for each level, and one for the levels together, as SVG."""
    drawing, pair = Drawing(), (colours[treatment], colours[control])
    for x, arm in ((_AXIS.left - _FIGURES / 2, treatment), (_AXIS.right + _FIGURES / 2, control)):
        drawing.texts(x, LINE, [fonts.clipped(arm, _FIGURES - 4, SIZE), "did better"], "middle", colour=GREY)
    y, before = 2 * LINE + _ROW / 2, (0.0, 0.0)
    for each in levels:
        _bar(drawing, y, each, before, pair, is_total=False)
        y, before = y + _ROW, (before[0] + each.share_won, before[1] + each.share_lost)
    drawing.line((0, y - _ROW / 2), (WIDTH, y - _ROW / 2))
    _bar(drawing, y, overall(levels), (0.0, 0.0), pair, is_total=True)
    key = [(pair[0], f"{treatment} did better"), (FAINT, "Not decided"), (pair[1], f"{control} did better")]
    return drawing.svg(drawing.legend(y + _BAR / 2 + 2, [("patch", *each) for each in key], left=_LABELS))


def _bar(
    drawing: Drawing, y: float, level: Decided, before: tuple[float, float], colours: tuple[str, str], *, is_total: bool
) -> None:
    start, end = before[0], 1 - before[1]
    won, lost = start + level.share_won, end - level.share_lost
    stretches = [
        (0.0, start, pale(colours[0], 0.4)),
        (start, won, colours[0]),
        (won, lost, FAINT),
        (lost, end, colours[1]),
        (end, 1.0, pale(colours[1], 0.4)),
    ]
    for place, (left, right, colour) in enumerate(stretches):
        height = _BAR if 0 < place < 4 else 2.0
        drawing.box(_AXIS.at(left), y - height / 2, max(0.0, _AXIS.at(right) - _AXIS.at(left)), height, colour)
    drawing.texts(0, y, fonts.wrapped(level.label, _LABELS - 6, SIZE, most=2), bold=is_total)
    drawing.text(_AXIS.left - _FIGURES / 2, y, percent(level.share_won), "middle", bold=is_total)
    drawing.text(_AXIS.right + _FIGURES / 2, y, percent(level.share_lost), "middle", bold=is_total)
    text = f"{percent(level.share_undecided)} {'tied' if is_total else 'undecided'}"
    if fonts.width(text, SIZE) + 6 < _AXIS.at(lost) - _AXIS.at(won):
        drawing.text(_AXIS.at((won + lost) / 2), y, text, "middle")

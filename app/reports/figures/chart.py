"""A plain chart on two linear axes. Every review has several, and matplotlib's would be most of a report's cost."""

from collections.abc import Callable, Iterable, Mapping

from app.reports import fonts
from app.reports.figures.colours import FAINT, GREY, INK
from app.reports.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape

Points = Iterable[tuple[float, float]]

_TOP, _RIGHT = 8.0, 28.0


class Chart:
    """Positions are in the axes' own units, and any beyond them is drawn at the edge."""

    def __init__(
        self,
        x: tuple[float, float],
        y: tuple[float, float],
        *,
        height: float,
        y_name: str = "",
        y_label: Callable[[float], str] | None = None,
        whole: bool = False,
    ) -> None:
        self.drawing, self.y = Drawing(), Axis(*y, left=_TOP + height, right=_TOP)
        labels = {tick: y_label(tick) for tick in self.y.ticks(whole=whole)} if y_label else {}
        left = 2 * LINE + max((fonts.width(label, SIZE) for label in labels.values()), default=0)
        self.x = Axis(*x, left=left, right=WIDTH - _RIGHT)
        self._key: list[tuple[Shape, str, str]] = []
        for tick, label in labels.items():
            self.drawing.line((left, self.y.at(tick)), (self.x.right, self.y.at(tick)), colour=FAINT)
            self.drawing.text(left - 6, self.y.at(tick), label, "end")
        self.drawing.upright(LINE / 2, _TOP + height / 2, y_name)

    def at(self, x: float, y: float) -> tuple[float, float]:
        return self.x.at(x), self.y.at(y)

    def line(self, points: Points, colour: str, *, width: float = 1.6, dashed: bool = False, name: str = "") -> None:
        self.drawing.line(*(self.at(*point) for point in points), colour=colour, width=width, dashed=dashed)
        self.explain("dashes" if dashed else "line", colour, name)

    def area(self, points: Points, colour: str, *, name: str = "") -> None:
        self.drawing.area([self.at(*point) for point in points], colour)
        self.explain("patch", colour, name)

    def mark(self, x: float, y: float, shape: Shape, colour: str, *, hollow: bool = False, name: str = "") -> None:
        self.drawing.mark(*self.at(x, y), shape, colour, hollow=hollow)
        self.explain(shape, colour, name)

    def explain(self, shape: Shape, colour: str, name: str) -> None:
        self._key += [(shape, colour, name)] * bool(name)

    def label(self, x: float, y: float, text: str, shift: tuple[float, float], *, bold: bool = True) -> None:
        """On white, clear of any line. It starts at the point if shifted right, and otherwise ends there."""
        across, down = (place + by for place, by in zip(self.at(x, y), shift, strict=True))
        width = fonts.width(text, SIZE, bold=bold)
        start = min(max(across if shift[0] > 0 else across - width, self.x.left + 2), WIDTH - width - 2)
        self.drawing.plate(start - 2, down - LINE / 2, width + 4, LINE)
        self.drawing.text(start, down, text, bold=bold, colour=INK if bold else GREY)

    def svg(self, x_name: str, x_labels: Callable[[float], str] | Mapping[float, str]) -> str:
        bottom = self.y.left
        labels = x_labels if isinstance(x_labels, Mapping) else {tick: x_labels(tick) for tick in self.x.ticks(room=64)}
        self.drawing.line((self.x.left, bottom), (self.x.right, bottom))
        for tick, label in labels.items():
            self.drawing.line((self.x.at(tick), bottom), (self.x.at(tick), bottom + 3))
            self.drawing.text(self.x.at(tick), bottom + 11, label, "middle")
        y = self.drawing.caption(self.x, bottom + 19, x_name) if x_name else bottom + 19
        return self.drawing.svg(self.drawing.legend(y, self._key))

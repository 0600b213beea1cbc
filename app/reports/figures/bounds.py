"""The path of z against the bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from app.reports.figures.canvas import GREEN, GREY, INK, ORANGE, RED, svg_of
from app.reports.numbers import fixed

# A very early bound lies so far out that drawing it would flatten everything else.
_FURTHEST_BOUND = 6.0


@dataclass(frozen=True)
class Point:
    fraction: float
    efficacy: float | None
    futility: float | None
    harm: float | None
    z: float | None = None
    is_projected: bool = False


def bounds_figure(points: Sequence[Point], *, above: str, below: str) -> str:
    """`above` and `below` say what a high and a low z favour."""

    def draw(axes: Axes) -> None:
        low, high = _limits(points)
        _bound(axes, [(p, p.efficacy) for p in points], "Efficacy bound", GREEN, "^", high)
        _bound(axes, [(p, p.futility) for p in points], "Futility bound", ORANGE, "s", low)
        _bound(axes, [(p, p.harm) for p in points], "Harm bound", RED, "v", low)
        _path(axes, [(point.fraction, point.z) for point in points if point.z is not None])
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.set(xlim=(0, 1.06 * max(1.0, points[-1].fraction)), ylim=(low, high))
        axes.set(xlabel="Information, as a share of the planned total", ylabel="z")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.text(0.01, 0.98, f"↑ {above}", transform=axes.transAxes, va="top", color=GREY)
        axes.text(0.01, 0.02, f"↓ {below}", transform=axes.transAxes, va="bottom", color=GREY)

    return svg_of(draw, height=3.9)


def _limits(points: Sequence[Point]) -> tuple[float, float]:
    bounds = [z for p in points for z in (p.efficacy, p.futility, p.harm) if z is not None]
    shown = [max(-_FURTHEST_BOUND, min(z, _FURTHEST_BOUND)) for z in bounds] + [p.z for p in points if p.z is not None]
    low, high = min(*shown, -0.5, 0), max(*shown, 0.5, 0)
    return low - 0.14 * (high - low), high + 0.14 * (high - low)


def _bound(
    axes: Axes, bounds: list[tuple[Point, float | None]], label: str, colour: str, marker: str, edge: float
) -> None:
    present = [(point, z) for point, z in bounds if z is not None]
    if not present:
        return
    fractions, zs = [point.fraction for point, _ in present], [z for _, z in present]
    axes.plot(fractions, zs, color=colour, linewidth=1.5)
    axes.plot([], [], color=colour, marker=marker, label=label)
    axes.fill_between(fractions, zs, edge, color=colour, alpha=0.09, linewidth=0)
    for point, z in present:
        axes.plot(
            point.fraction,
            z,
            marker,
            color=colour,
            markersize=7,
            markerfacecolor="white" if point.is_projected else colour,
        )


def _path(axes: Axes, path: list[tuple[float, float]]) -> None:
    if not path:
        return
    axes.plot(*zip(*path, strict=True), "o-", color=INK, linewidth=2, markersize=7, label="This trial", zorder=5)
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    is_near_edge = path[-1][0] > 0.9
    axes.annotate(
        f"z = {fixed(path[-1][1], 2)}",
        path[-1],
        xytext=(-8, -16) if is_near_edge else (10, 0),
        textcoords="offset points",
        ha="right" if is_near_edge else "left",
        va="center",
        weight="bold",
        bbox=box,
        zorder=6,
    )

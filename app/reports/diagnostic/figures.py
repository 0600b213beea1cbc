"""The figures of a diagnostic trial. Sensitivity is always a blue circle, and specificity a red diamond."""

from collections.abc import Mapping, Sequence
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from app.analysis.diagnostic.prevalence import PrevalenceCheck
from app.analysis.diagnostic.results import Accuracy, Pair, Roc, Test, ZoneAdvice
from app.plans.diagnostic import MEASURES, Goals, Increase, Measure
from app.reports.figures.canvas import BLUE, GREEN, GREY, INK, ORANGE, RED, svg_of
from app.reports.numbers import chance, fixed
from app.stats.estimable import NotEstimable

_LOOKS: dict[Measure, tuple[str, str]] = {"sensitivity": (BLUE, "o"), "specificity": (RED, "D")}
_SIDE: dict[Measure, int] = {"sensitivity": -1, "specificity": 1}
_PERCENT = PercentFormatter(1, decimals=0)
# A very early bound lies so far out that drawing it would flatten everything else.
_FURTHEST_BOUND = 8.0


def prevalence_figure(checks: Sequence[PrevalenceCheck], width: float) -> str:
    def draw(axes: Axes) -> None:
        for is_met, colour, label in ((False, GREY, "Wider than"), (True, BLUE, "Within")):
            group = [check for check in checks if check.is_met == is_met]
            if group:
                reach = [0 if isinstance(check.width, NotEstimable) else check.width / 2 for check in group]
                x, y = [check.counts.n for check in group], [check.counts.rate for check in group]
                axes.errorbar(x, y, reach, fmt="o", color=colour, capsize=4, label=f"{label} {100 * width:g} points")
        if due := next((check for check in checks if check.is_met), None):
            axes.axvline(due.counts.n, color=BLUE, linewidth=1, linestyle=":", label="First interim review due")
        axes.set(xlabel="Subjects read by the laboratory", ylabel="Prevalence")
        axes.set(xlim=(0, 1.08 * checks[-1].counts.n), ylim=(0, min(1.02, axes.get_ylim()[1] + 0.08)))
        axes.yaxis.set_major_formatter(_PERCENT)

    return svg_of(draw, height=3.4)


def roc_figure(roc: Roc, marks: Mapping[str, Accuracy], goals: Goals) -> str:
    def draw(axes: Axes) -> None:
        corner, sides = (goals.specificity, goals.sensitivity), (1 - goals.specificity, 1 - goals.sensitivity)
        axes.add_patch(Rectangle(corner, *sides, color=GREEN, alpha=0.14, linewidth=0, label="Both goals exceeded"))
        axes.plot([1, 0], [0, 1], color=GREY, linewidth=0.8, linestyle="--")
        axes.plot(*zip(*roc.corners, strict=True), color=INK, linewidth=1.8, label=f"AUC {fixed(roc.auc, 3)}")
        styles = [("o", BLUE, 9), ("*", ORANGE, 15)]
        for (label, at), (marker, colour, size) in zip(marks.items(), styles, strict=False):
            point = at.specificity.rate, at.sensitivity.rate
            axes.plot(*point, marker, color=colour, markersize=size, markeredgecolor="white", label=label)
        axes.set(xlim=(1.02, -0.02), ylim=(-0.02, 1.03), xlabel="Specificity", ylabel="Sensitivity", aspect="equal")
        axes.xaxis.set_major_formatter(_PERCENT)
        axes.yaxis.set_major_formatter(_PERCENT)

    return svg_of(draw, height=4.0)


def paths_figure(tests: Mapping[Measure, Test]) -> str:
    """Side by side, since the two bounds often coincide."""

    def draw(axes: Axes) -> None:
        ticks: dict[float, str] = {}
        start, heights = 0.0, [0.0, 2.0]
        for measure, test in tests.items():
            names = [*(look.review for look in test.looks), *(later.review for later in test.ahead)]
            places = [start + step for step in range(len(names))]
            ticks |= {x: fill(name, 14, max_lines=3, placeholder="…") for x, name in zip(places, names, strict=True)}
            heights += _path(axes, measure, test, places)
            centre = (places[0] + places[-1]) / 2
            axes.text(
                centre, 1.01, measure.capitalize(), transform=axes.get_xaxis_transform(), ha="center", weight="bold"
            )
            if start:
                axes.axvline(start - 0.65, color=GREY, linewidth=0.8)
            start = places[-1] + 1.3
        axes.plot([], [], "^-", color=GREEN, label="Efficacy bound")
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.set_xticks(list(ticks), list(ticks.values()), fontsize=9 if len(ticks) <= 8 else 6)
        margin = 0.12 * (max(heights) - min(heights))
        axes.set(xlim=(-0.65, start - 0.65), ylim=(min(heights) - margin, max(heights) + margin), ylabel="z")

    return svg_of(draw, height=3.6)


def _path(axes: Axes, measure: Measure, test: Test, places: list[float]) -> list[float]:
    """Returns the heights that must be visible."""
    colour, marker = _LOOKS[measure]
    bounds = [*(look.used.efficacy_z for look in test.looks), *(later.bound for later in test.ahead)]
    present = [(x, bound) for x, bound in zip(places, bounds, strict=True) if bound is not None]
    axes.plot([x for x, _ in present], [bound for _, bound in present], color=GREEN, linewidth=1.5)
    for x, bound in present:
        is_projected = x > places[len(test.looks) - 1]
        axes.plot(x, bound, "^", color=GREEN, markersize=8, markerfacecolor="white" if is_projected else GREEN)
    path = [(x, look.z) for x, look in zip(places, test.looks, strict=False) if look.z is not None]
    if path:
        axes.plot(*zip(*path, strict=True), f"{marker}-", color=colour, markersize=7, label=f"z of {measure}")
        shift = 9 if test.now.is_crossed else -16
        text = fixed(path[-1][1], 2)
        axes.annotate(text, path[-1], xytext=(0, shift), textcoords="offset points", ha="center", weight="bold")
    return [*(min(bound, _FURTHEST_BOUND) for _, bound in present), *(z for _, z in path)]


def order_figure(pairs: Sequence[Pair], needed: int | None) -> str:
    def draw(axes: Axes) -> None:
        reach = [-1.0, 1.0]
        for measure in MEASURES:
            gaps = {
                place + 0.14 * _SIDE[measure]: test.now.z - test.now.used.efficacy_z
                for place, pair in enumerate(pairs)
                if isinstance(test := pair.tests[measure], Test)
                and test.now.z is not None
                and test.now.used.efficacy_z is not None
            }
            colour, marker = _LOOKS[measure]
            axes.hlines(list(gaps), 0, list(gaps.values()), color=colour, linewidth=1)
            axes.plot(list(gaps.values()), list(gaps), marker, color=colour, label=measure.capitalize())
            reach += gaps.values()
        axes.axvspan(0, max(reach) + 0.5, color=GREEN, alpha=0.09, linewidth=0, label="Bound crossed")
        axes.axvline(0, color=GREEN, linewidth=1.5)
        if needed is not None and needed < len(pairs):
            axes.axhline(needed - 0.5, color=GREY, linestyle="--", linewidth=1, label="An early stop needs all above")
        names = [fill(f"{n}. {pair.name}", 42, max_lines=2, placeholder="…") for n, pair in enumerate(pairs, start=1)]
        axes.set_yticks(range(len(pairs)), names)
        axes.set(xlim=(min(reach) - 0.5, max(reach) + 0.5), ylim=(len(pairs) - 0.5, -0.5), xlabel="z less its bound")
        axes.grid(visible=False)

    return svg_of(draw, height=1.3 + 0.42 * len(pairs))


def zone_figure(rule: Increase, advice: ZoneAdvice) -> str:
    def draw(axes: Axes) -> None:
        zones = [
            ("Futility", 0, rule.futility_below, ORANGE),
            ("Unfavourable", rule.futility_below, rule.zone[0], GREY),
            ("Promising", *rule.zone, BLUE),
            ("Favourable", rule.zone[1], 1, GREEN),
        ]
        for name, low, high, colour in zones:
            if high > low:
                axes.axvspan(low, high, color=colour, alpha=0.13, linewidth=0)
                axes.text((low + high) / 2, 1.04, name, transform=axes.get_xaxis_transform(), ha="center")
        for place, measure in enumerate(MEASURES):
            colour, marker = _LOOKS[measure]
            power = getattr(advice.planned, measure)
            if advice.increased:
                raised = getattr(advice.increased, measure)
                axes.plot([power, raised], [place, place], color=colour, linewidth=1, linestyle=":")
                axes.plot(raised, place, marker, color=colour, markerfacecolor="white", markersize=8)
            axes.plot(power, place, marker, color=colour, markersize=8)
            axes.annotate(chance(power), (power, place), xytext=(0, 9), textcoords="offset points", ha="center")
        axes.plot([], [], "o", color=INK, label="At the planned size")
        if advice.increased:
            axes.plot([], [], "o", color=INK, markerfacecolor="white", label="At the raised size")
        axes.set_yticks([0, 1], [measure.capitalize() for measure in MEASURES])
        axes.set(xlim=(-0.04, 1.04), ylim=(1.5, -0.7), xlabel="Conditional power")
        axes.xaxis.set_major_formatter(_PERCENT)
        axes.grid(visible=False)

    return svg_of(draw, height=2.6)

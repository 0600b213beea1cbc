"""The figures of a diagnostic trial. Sensitivity is always a blue circle, and specificity a red diamond."""

from collections.abc import Mapping, Sequence

from app.analysis.diagnostic.prevalence import PrevalenceCheck
from app.analysis.diagnostic.results import Accuracy, Pair, Roc, Test, ZoneAdvice
from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.colours import BLUE, GREEN, GREY, INK, ORANGE, RED, pale
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import chance, fixed, plain, stated_percent, whole
from app.plans.diagnostic import MEASURES, Goals, Increase, Measure
from app.stats.estimable import NotEstimable

_LOOKS: dict[Measure, tuple[Shape, str]] = {"sensitivity": ("circle", BLUE), "specificity": ("diamond", RED)}
_SIDE: dict[Measure, int] = {"sensitivity": -1, "specificity": 1}
_FIFTHS = [step / 5 for step in range(6)]
# A very early bound lies so far out that drawing it would flatten everything else.
_FURTHEST_BOUND = 8.0
_ROW, _WIDEST_NAME = 30.0, 220.0


def prevalence_figure(checks: Sequence[PrevalenceCheck], width: float) -> str:
    spans = [[each.counts.rate] * 2 if isinstance(each.interval, NotEstimable) else each.interval for each in checks]
    limits = (0, 1.08 * checks[-1].counts.n), (0, min(1.02, max(map(max, spans)) + 0.08))
    chart = Chart(*limits, height=140, y_name="Prevalence", y_label=stated_percent)
    for check, ends in zip(checks, spans, strict=True):
        colour = BLUE if check.is_met else GREY
        chart.line([(check.counts.n, end) for end in ends], colour)
        chart.mark(check.counts.n, check.counts.rate, "circle", colour)
    for is_met in dict.fromkeys(check.is_met for check in checks):
        name = f"{'Within' if is_met else 'Wider than'} {100 * width:g} points"
        chart.explain("circle", BLUE if is_met else GREY, name)
    if due := next((check.counts.n for check in checks if check.is_met), None):
        chart.line([(due, 0), (due, chart.y.high)], BLUE, width=0.8, dashed=True, name="First interim review due")
    ticks = {tick: whole(tick) for tick in chart.x.ticks(whole=True, room=64)}
    return chart.svg("Subjects read by the laboratory", ticks)


def roc_figure(roc: Roc, marks: Mapping[str, Accuracy], goals: Goals) -> str:
    """Specificity falls from left to right."""
    sides = {share: stated_percent(share) for share in _FIFTHS}
    chart = Chart((-0.02, 1.02), (-0.02, 1.02), height=190, y_name="Sensitivity", y_label=sides, is_square=True)
    chart.line([(0, 0), (1, 1)], GREY, width=0.8, dashed=True)
    curve = [(1 - specificity, sensitivity) for specificity, sensitivity in roc.corners]
    chart.line(curve, INK, name=f"AUC {fixed(roc.auc, 3)}")
    styles: list[tuple[Shape, str]] = [("circle", BLUE), ("diamond", ORANGE)]
    for (name, at), style in zip(marks.items(), styles, strict=False):
        chart.mark(1 - at.specificity.rate, at.sensitivity.rate, *style, name=name)
    right, low = 1 - goals.specificity, goals.sensitivity
    chart.area([(0, low), (right, low), (right, 1), (0, 1)], pale(GREEN, 0.16), name="Both goals exceeded")
    return chart.svg("Specificity", {1 - share: label for share, label in sides.items()})


def paths_figure(tests: Mapping[Measure, Test]) -> str:
    """Side by side, since the two bounds often coincide."""
    names = [[each.review for each in test.looks] + [each.review for each in test.ahead] for test in tests.values()]
    heights = [0.0, 2.0, *(z for test in tests.values() for look in test.looks if (z := look.z) is not None)]
    heights += [min(bound, _FURTHEST_BOUND) for test in tests.values() for bound in _bounds(test) if bound is not None]
    margin, count = 0.2 * (max(heights) - min(heights)), sum(map(len, names))
    limits = (-0.5, count - 0.5), (min(heights) - margin, max(heights) + margin)
    chart = Chart(*limits, height=170, y_name="z", y_label=plain)
    chart.line([(-0.5, 0), (count, 0)], GREY, width=0.8)
    start = 0
    for (measure, test), reviews in zip(tests.items(), names, strict=True):
        chart.line([(start - 0.5, chart.y.low), (start - 0.5, chart.y.high)], GREY, width=0.8)
        chart.label(start - 0.5, chart.y.high, measure.capitalize(), (6, 5))
        _path(chart, measure, test, start)
        start += len(reviews)
    chart.explain("up", GREEN, "Efficacy bound")
    room = (chart.x.right - chart.x.left) / count - 4
    labels = ("\n".join(fonts.wrapped(name, room, SIZE, most=3)) for reviews in names for name in reviews)
    return chart.svg("", {float(place): label for place, label in enumerate(labels)})


def _bounds(test: Test) -> list[float | None]:
    return [*(look.used.efficacy_z for look in test.looks), *(later.bound for later in test.ahead)]


def _path(chart: Chart, measure: Measure, test: Test, start: int) -> None:
    shape, colour = _LOOKS[measure]
    bounds = [(x, bound) for x, bound in enumerate(_bounds(test), start) if bound is not None]
    chart.line(bounds, GREEN)
    for x, bound in bounds:
        if bound < chart.y.high:
            chart.mark(x, bound, "up", GREEN, hollow=x >= start + len(test.looks))
    if path := [(x, look.z) for x, look in enumerate(test.looks, start) if look.z is not None]:
        chart.label(*path[-1], fixed(path[-1][1], 2), (6, -12 if test.now.is_crossed else 12))
        chart.line(path, colour)
        chart.explain(shape, colour, f"z of {measure}")
        for point in path:
            chart.mark(*point, shape, colour)


def order_figure(pairs: Sequence[Pair], needed: int | None) -> str:
    gaps = {
        (place, measure): test.now.z - test.now.used.efficacy_z
        for place, pair in enumerate(pairs)
        for measure in MEASURES
        if isinstance(test := pair.tests[measure], Test)
        and test.now.z is not None
        and test.now.used.efficacy_z is not None
    }
    names = [fonts.wrapped(f"{n}. {pair.name}", _WIDEST_NAME, SIZE, most=2) for n, pair in enumerate(pairs, start=1)]
    left, bottom = 14 + max(fonts.width(line, SIZE) for lines in names for line in lines), _ROW * len(pairs)
    drawing, axis = Drawing(), Axis(min([-1, *gaps.values()]) - 0.5, max([1, *gaps.values()]) + 0.5, left, WIDTH - 12)
    zero, crossed = axis.at(0), pale(GREEN, 0.1)
    drawing.box(zero, 0, axis.right - zero, bottom, crossed)
    drawing.line((zero, 0), (zero, bottom), colour=GREEN, width=1.5)
    for place, lines in enumerate(names):
        drawing.texts(1, _ROW * (place + 0.5), lines)
    for (place, measure), gap in gaps.items():
        y, (shape, colour) = _ROW * (place + 0.5) + 5.5 * _SIDE[measure], _LOOKS[measure]
        drawing.line((zero, y), (axis.at(gap), y), colour=colour, width=1)
        drawing.mark(axis.at(gap), y, shape, colour)
    key: list[tuple[Shape, str, str]] = [(*_LOOKS[measure], measure.capitalize()) for measure in MEASURES]
    key.append(("patch", crossed, "Bound crossed"))
    if needed is not None and needed < len(pairs):
        drawing.line((0, _ROW * needed), (axis.right, _ROW * needed), dashed=True)
        key.append(("dashes", GREY, "An early stop needs all above"))
    return drawing.svg(drawing.legend(drawing.caption(axis, drawing.scale(axis, 0, bottom), "z less its bound"), key))


def zone_figure(rule: Increase, advice: ZoneAdvice) -> str:
    zones = [
        ("Futility", 0, rule.futility_below, ORANGE),
        ("Unfavourable", rule.futility_below, rule.zone[0], GREY),
        ("Promising", *rule.zone, BLUE),
        ("Favourable", rule.zone[1], 1, GREEN),
    ]
    drawing, axis, bottom = Drawing(), Axis(0, 1, 70, WIDTH - 26), 2 * _ROW + LINE
    key: list[tuple[Shape, str, str]] = []
    for name, low, high, colour in zones:
        if high > low:
            drawing.box(axis.at(low), 0, axis.at(high) - axis.at(low), bottom, pale(colour, 0.2))
            key.append(("patch", pale(colour, 0.2), name))
    for place, measure in enumerate(MEASURES):
        y, (shape, colour), power = _ROW * (place + 0.8), _LOOKS[measure], getattr(advice.planned, measure)
        drawing.text(1, y, measure.capitalize())
        if advice.increased:
            raised = axis.at(getattr(advice.increased, measure))
            drawing.line((axis.at(power), y), (raised, y), colour=colour, dashed=True)
            drawing.mark(raised, y, shape, colour, hollow=True)
        drawing.mark(axis.at(power), y, shape, colour)
        drawing.text(axis.at(power), y - LINE, chance(power), "middle", bold=True)
    if advice.increased:
        key += [("circle", INK, "Planned size"), ("ring", INK, "Raised size")]
    y = drawing.caption(axis, drawing.scale(axis, bottom, bottom, factor=100), "Conditional power (%)")
    return drawing.svg(drawing.legend(y, key))

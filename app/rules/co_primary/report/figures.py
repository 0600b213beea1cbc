"""The figures of a diagnostic trial. Sensitivity is always a blue circle, and specificity a red diamond."""

from collections.abc import Mapping, Sequence

from app.document import fonts
from app.document.figures.chart import Chart
from app.document.figures.colours import BLUE, GREEN, GREY, INK, ORANGE, RED, pale
from app.document.figures.drawing import LINE, SIZE, WIDTH, Axis, Drawing, Shape
from app.document.numbers import chance, fixed, plain
from app.endpoints.accuracy.fields import MEASURES, AccuracyMeasure
from app.rules.co_primary.fields import Increase
from app.rules.co_primary.judgement.results import MeasureTest, TestedPair, ZoneAdvice

_LOOKS: dict[AccuracyMeasure, tuple[Shape, str]] = {"sensitivity": ("circle", BLUE), "specificity": ("diamond", RED)}
_SIDE: dict[AccuracyMeasure, int] = {"sensitivity": -1, "specificity": 1}
# A very early bound lies so far out that drawing it would flatten everything else.
_FURTHEST_BOUND = 8.0
_ROW, _WIDEST_NAME = 30.0, 220.0


def paths_figure(tests: Mapping[AccuracyMeasure, MeasureTest]) -> str:
    """Draw the paths of z for sensitivity and specificity, as SVG.

    They stand side by side, since the two bounds often coincide.
    """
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


def _bounds(test: MeasureTest) -> list[float | None]:
    return [*(look.used.efficacy_z for look in test.looks), *(later.bound for later in test.ahead)]


def _path(chart: Chart, measure: AccuracyMeasure, test: MeasureTest, start: int) -> None:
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


def order_figure(pairs: Sequence[TestedPair], needed: int | None) -> str:
    gaps = {
        (place, measure): test.now.z - test.now.used.efficacy_z
        for place, pair in enumerate(pairs)
        for measure in MEASURES
        if isinstance(test := pair.tests[measure], MeasureTest)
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


def powers_figure(rule: Increase, advice: ZoneAdvice) -> str:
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

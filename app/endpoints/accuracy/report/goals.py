"""For the first page: each pair's sensitivity and specificity beside its goals."""

from collections.abc import Sequence

from app.document.blocks import Figure
from app.document.figures.colours import BLUE, RED
from app.document.figures.forest import Line, forest
from app.document.numbers import out_of, points, stated_percent
from app.document.places import section_number
from app.endpoints.accuracy.comparison.results import MeasuredPair
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint
from app.stats.comparison import Estimate, Interval
from app.stats.estimable import NotEstimable

_TABLES = section_number("Endpoints")
_MOST_PAIRS = 3


def goals_figure(endpoints: Sequence[AccuracyEndpoint], pairs: Sequence[MeasuredPair]) -> Figure:
    lines = []
    for endpoint, pair in list(zip(endpoints, pairs, strict=True))[:_MOST_PAIRS]:
        lines.append(Line(pair.name))
        for measure, colour in zip(MEASURES, (BLUE, RED), strict=True):
            goal, counts = endpoint.goals.of(measure), pair.accuracy.of(measure)
            cells = out_of(counts.events, counts.n), stated_percent(goal)
            lines.append(
                Line(measure.capitalize(), _less(pair.estimates[measure], goal), cells, colour, better="higher")
            )
    further = f" Section {_TABLES} has all {len(pairs)} pairs." if len(pairs) > _MOST_PAIRS else ""
    return Figure(
        title="Accuracy against the goals",
        description="Each sensitivity and specificity less its goal, with its interval. "
        f"Section {_TABLES} has the table.",
        svg=forest(
            lines,
            columns=("Seen", "Goal"),
            estimate="Difference",
            axis="Percentage points above the goal",
            write=points,
            favoured="the test",
        ),
        note=f"The intervals do not allow for repeated looks.{further}",
    )


def _less(estimate: Estimate, goal: float) -> Estimate:
    value, interval = estimate.value, estimate.interval
    if isinstance(value, NotEstimable) or isinstance(interval, NotEstimable):
        return estimate
    return Estimate(value - goal, Interval(interval.lower - goal, interval.upper - goal))

"""One pair's goals and ROC curve."""

from collections.abc import Iterator, Mapping

from app.document.blocks import Block, Figure, Paragraph
from app.document.figures.chart import Chart
from app.document.figures.colours import BLUE, GREEN, GREY, INK, ORANGE, pale
from app.document.figures.drawing import Shape
from app.document.numbers import because, fixed, stated_percent
from app.endpoints.accuracy.comparison.results import Accuracy, MeasuredPair, Roc
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint, Goals, threshold_text
from app.endpoints.base.report import EndpointReport

_FIFTHS = [step / 5 for step in range(6)]


def roc_figure(roc: Roc, marks: Mapping[str, Accuracy], goals: Goals) -> str:
    """Draw a ROC curve with the goals and the marked thresholds, as SVG. Specificity falls from left to right."""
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


class AccuracyReport(EndpointReport[AccuracyEndpoint]):
    def goals_in_words(self) -> str:
        goals = self.endpoint.goals
        return " and ".join(f"{measure} above {stated_percent(goals.of(measure))}" for measure in MEASURES)

    def roc_curve(self, pair: MeasuredPair, *, shows_best: bool) -> Iterator[Block]:
        endpoint = self.endpoint
        if not isinstance(pair.roc, Roc):
            yield Paragraph(text=f"“{pair.name}” has no ROC curve, because {because(pair.roc)}.")
            return
        marks = {f"Threshold in use ({threshold_text(endpoint, pair.accuracy.threshold)})": pair.accuracy}
        if shows_best:
            marks[f"Best threshold ({threshold_text(endpoint, pair.roc.best.threshold)})"] = pair.roc.best
        yield Figure(
            title=f"ROC curve: {pair.name}",
            description=f"Sensitivity against specificity at every threshold. The area is {fixed(pair.roc.auc, 3)}.",
            svg=roc_figure(pair.roc, marks, endpoint.goals),
        )

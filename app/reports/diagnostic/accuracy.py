"""Each pair's estimates and ROC curve, and where its subjects and readings went."""

from collections.abc import Iterator

from app.analysis.diagnostic.results import DiagnosticResult, Pair, Roc
from app.document.blocks import Block, Column, Details, Figure, Paragraph, Table, row, words
from app.document.numbers import NOT_ESTIMABLE, because, fixed, out_of, percent, reasons, share, span, with_interval
from app.plans.diagnostic import MEASURES, AccuracyEndpoint, Diagnostic
from app.reports.diagnostic.figures import roc_figure
from app.reports.diagnostic.words import threshold_text
from app.stats.comparison import Estimate

_ORDINARY = "Intervals are ordinary 95% intervals, which do not allow for the interim looks."
_GREY = {"missing": "are left out", "positive": "count as positive", "negative": "count as negative"}


def endpoints(section: Diagnostic, result: DiagnosticResult) -> Iterator[Block]:
    yield _accuracy(section, result)
    yield _predictive(result)
    curves = [
        list(
            roc_block(section, endpoint, pair, shows_best=result.outcome == "restart" and not endpoint.keeps_threshold)
        )
        for endpoint, pair in list(zip(section.endpoints, result.pairs, strict=True))[1:]
    ]
    if curves:
        yield Details(summary="ROC curves of the secondary pairs", blocks=[each for curve in curves for each in curve])
    yield _subjects(result)
    yield _readings(section, result)


def roc_block(section: Diagnostic, endpoint: AccuracyEndpoint, pair: Pair, *, shows_best: bool) -> Iterator[Block]:
    if not isinstance(pair.roc, Roc):
        yield Paragraph(text=f"“{pair.name}” has no ROC curve, because {because(pair.roc)}.")
        return
    marks = {f"Threshold in use ({threshold_text(endpoint, pair.accuracy.threshold)})": pair.accuracy}
    if shows_best:
        marks[f"Best threshold ({threshold_text(endpoint, pair.roc.best.threshold)})"] = pair.roc.best
    yield Figure(
        title=f"ROC curve: {pair.name}",
        description=f"Sensitivity against specificity at every threshold. The area is {fixed(pair.roc.auc, 3)}.",
        svg=roc_figure(pair.roc, marks, section.goals_of(endpoint)),
    )


def _accuracy(section: Diagnostic, result: DiagnosticResult) -> Table:
    rows = []
    for endpoint, pair in zip(section.endpoints, result.pairs, strict=True):
        cells = [
            cell
            for measure in MEASURES
            for counts in [pair.accuracy.of(measure)]
            for cell in (out_of(counts.events, counts.n), span(pair.estimates[measure].interval, percent))
        ]
        rows.append(row(pair.name, threshold_text(endpoint, pair.accuracy.threshold), *cells))
    names = ("Threshold", "Sensitivity", "95% interval", "Specificity", "95% interval")
    return Table(
        title="Accuracy, by subject",
        columns=[words("Pair"), *(Column(name=name) for name in names)],
        rows=rows,
        notes=[_ORDINARY, *reasons(pair.estimates[measure].value for pair in result.pairs for measure in MEASURES)],
    )


def _predictive(result: DiagnosticResult) -> Table:
    shares = {"prevalence": "Prevalence", "ppv": "Positive predictive value", "npv": "Negative predictive value"}
    return Table(
        title="Prevalence, predictive values and area under the ROC curve",
        columns=[words("Pair"), *(Column(name=name, note="95% interval") for name in (*shares.values(), "AUC"))],
        rows=[
            row(pair.name, *(with_interval(pair.estimates[name], percent) for name in shares), _auc(pair))
            for pair in result.pairs
        ],
        notes=[
            "Predictive values hold only at this prevalence.",
            *reasons(each for pair in result.pairs for each in (pair.roc, *(pair.estimates[n].value for n in shares))),
            *reasons(pair.roc.interval for pair in result.pairs if isinstance(pair.roc, Roc)),
        ],
    )


def _auc(pair: Pair) -> str:
    if not isinstance(pair.roc, Roc):
        return NOT_ESTIMABLE
    return with_interval(Estimate(pair.roc.auc, pair.roc.interval), lambda value: fixed(value, 3))


def _subjects(result: DiagnosticResult) -> Table:
    rows = []
    for pair in result.pairs:
        tally, accuracy = pair.tally, pair.accuracy
        unscored = tally.present_without_score, tally.absent_without_score
        counts = accuracy.subjects, tally.without_label, sum(unscored)
        worst = [out_of(accuracy.of(m).events, accuracy.of(m).n + n) for m, n in zip(MEASURES, unscored, strict=True)]
        rows.append(row(pair.name, *(share(count, tally.subjects) for count in counts), *worst))
    return Table(
        title="What became of the subjects",
        columns=[
            words("Pair"),
            *(Column(name=name) for name in ("Analysed", "No label", "No score")),
            *(Column(name=measure.capitalize(), note="at worst") for measure in MEASURES),
        ],
        rows=rows,
        notes=["“At worst” takes the device to be wrong about every subject who has a label but no score."],
    )


def _readings(section: Diagnostic, result: DiagnosticResult) -> Table:
    rows = []
    for pair in result.pairs:
        tally = pair.tally
        of_all = [share(count, tally.readings) for count in (tally.unlabelled_readings, tally.counted_readings)]
        counted = (tally.positive_readings, tally.grey_readings, tally.unscored_readings)
        rows.append(
            row(pair.name, f"{tally.readings:,}", *of_all, *(share(n, tally.counted_readings) for n in counted))
        )
    return Table(
        title="Readings",
        columns=[
            words("Pair"),
            *(Column(name=name) for name in ("All", "No label", "Counted")),
            *(Column(name=name, note="of those counted") for name in ("Show the condition", "Grey", "No score")),
        ],
        rows=rows,
        notes=[f"Grey readings, for which the device gave no verdict, {_GREY[section.readings.grey_counts_as]}."],
    )


def population(result: DiagnosticResult) -> str:
    return f"Subjects in the analysis; N = {result.subjects:,}"

"""Each pair's estimates and ROC curve, and where its subjects and readings went."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Column, Details, Table, row, words
from app.document.numbers import NOT_ESTIMABLE, fixed, out_of, percent, reasons, share, span, with_interval
from app.endpoints.accuracy.comparison.results import MeasuredPair, Roc
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint, threshold_text
from app.endpoints.accuracy.report.pair import AccuracyReport
from app.stats.comparison import Estimate

_ORDINARY = "Intervals are ordinary 95% intervals, which do not allow for the interim looks."
_GREY = {"missing": "are left out", "positive": "count as positive", "negative": "count as negative"}


def accuracy_tables(
    endpoints: Sequence[AccuracyEndpoint], pairs: Sequence[MeasuredPair], *, proposes_thresholds: bool
) -> Iterator[Block]:
    yield _accuracy(endpoints, pairs)
    yield _predictive(pairs)
    curves = [
        list(AccuracyReport(endpoint).roc_curve(pair, shows_best=proposes_thresholds and not endpoint.keeps_threshold))
        for endpoint, pair in list(zip(endpoints, pairs, strict=True))[1:]
    ]
    if curves:
        yield Details(summary="ROC curves of the secondary pairs", blocks=[each for curve in curves for each in curve])
    yield _subjects(pairs)
    yield _readings(endpoints, pairs)


def _accuracy(endpoints: Sequence[AccuracyEndpoint], pairs: Sequence[MeasuredPair]) -> Table:
    rows = []
    for endpoint, pair in zip(endpoints, pairs, strict=True):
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
        notes=[_ORDINARY, *reasons(pair.estimates[measure].value for pair in pairs for measure in MEASURES)],
    )


def _predictive(pairs: Sequence[MeasuredPair]) -> Table:
    shares = {"prevalence": "Prevalence", "ppv": "Positive predictive value", "npv": "Negative predictive value"}
    return Table(
        title="Prevalence, predictive values and area under the ROC curve",
        columns=[words("Pair"), *(Column(name=name, note="95% interval") for name in (*shares.values(), "AUC"))],
        rows=[
            row(pair.name, *(with_interval(pair.estimates[name], percent) for name in shares), _auc(pair))
            for pair in pairs
        ],
        notes=[
            "Predictive values hold only at this prevalence.",
            *reasons(each for pair in pairs for each in (pair.roc, *(pair.estimates[n].value for n in shares))),
            *reasons(pair.roc.interval for pair in pairs if isinstance(pair.roc, Roc)),
        ],
    )


def _auc(pair: MeasuredPair) -> str:
    if not isinstance(pair.roc, Roc):
        return NOT_ESTIMABLE
    return with_interval(Estimate(pair.roc.auc, pair.roc.interval), lambda value: fixed(value, 3))


def _subjects(pairs: Sequence[MeasuredPair]) -> Table:
    rows = []
    for pair in pairs:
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


def _readings(endpoints: Sequence[AccuracyEndpoint], pairs: Sequence[MeasuredPair]) -> Table:
    rows = []
    for pair in pairs:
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
        notes=[f"Grey readings, for which the device gave no verdict, {_GREY[endpoints[0].readings.grey_counts_as]}."],
    )

"""A diagnostic trial's accuracy in groups, its prevalence by reading, and its missing readings."""

from collections.abc import Iterator
from itertools import groupby

from app.document.answers import AnalysisSection, RobustnessAnswer
from app.document.blocks import Block, Column, Details, Figure, Paragraph, Row, Table, row, words
from app.document.figures.forest import Line, forest
from app.document.numbers import (
    INTERVALS,
    Number,
    fixed,
    listed,
    out_of,
    p_equals,
    percent,
    reasons,
    span,
    stated_percent,
    whole,
    with_interval,
)
from app.endpoints.accuracy.analyses import AccuracyAnalysis, MissingReadingsAnalysis, PrevalenceAnalysis
from app.endpoints.accuracy.comparison.found import (
    Accurate,
    FilledIn,
    Fillings,
    GroupAccuracy,
    PairAccuracy,
    Prevalence,
    Prevalent,
)
from app.stats.binary.counts import Counts
from app.stats.binary.proportions import Proportion
from app.stats.estimable import NotEstimable
from app.stats.significance import p_of

_MEASURES = {"sensitivity": "sensitivity", "specificity": "specificity", "auc": "AUC"}


def _area(value: Number) -> str:
    return fixed(value, 3)


def accuracy(among: str, analysis: AccuracyAnalysis, found: Accurate) -> AnalysisSection:
    def blocks() -> Iterator[Block]:
        if analysis.by:
            yield _areas(found.pairs[0], among)
        else:
            yield _in_brief(found.pairs[0], among)
        yield Details(summary="the figures", blocks=[_accuracy(among, analysis, pair) for pair in found.pairs])

    answers = [_across(pair, analysis.alpha) for pair in found.pairs if pair.groupings]
    return AnalysisSection("Accuracy by group" if analysis.by else "Accuracy and predictive values", blocks, answers)


def _in_brief(pair: PairAccuracy, among: str) -> Paragraph:
    values = pair.overall.values
    shares = {
        "sensitivity": values.sensitivity,
        "specificity": values.specificity,
        "positive predictive value": values.positive,
        "negative predictive value": values.negative,
    }
    written = listed(f"{name} {out_of(each.events, each.n)}" for name, each in shares.items())
    return Paragraph(text=f"{pair.endpoint} ({among}): {written}.")


def _across(pair: PairAccuracy, alpha: float) -> RobustnessAnswer:
    tests = [
        (f"{_MEASURES[name]} by {each.label.lower()}", p_of(test))
        for each in pair.groupings
        for name, test in each.tests.items()
    ]
    done = [(name, p) for name, p in tests if not isinstance(p, NotEstimable)]
    if differing := [f"{name} ({p_equals(p)})" for name, p in done if p <= alpha]:
        return RobustnessAnswer(
            pair.endpoint,
            "in doubt",
            f"{pair.endpoint}: of {len(done)} tests, these suggest a difference: {listed(differing)}.",
        )
    if not done:
        return RobustnessAnswer(pair.endpoint, "not judged", f"{pair.endpoint}: the groups cannot be compared.")
    return RobustnessAnswer(
        pair.endpoint,
        "holds",
        f"{pair.endpoint}: no sign that the groups differ (smallest {p_equals(min(p for _, p in done))}).",
    )


def _areas(pair: PairAccuracy, among: str) -> Figure:
    def line(group: GroupAccuracy) -> Line:
        return Line(group.label, group.auc, (whole(group.values.sensitivity.n), whole(group.values.specificity.n)))

    lines, overall = [line(pair.overall)], pair.overall.auc.value
    for each in pair.groupings:
        lines += [Line(each.label), *map(line, each.groups)]
    return Figure(
        title=f"{pair.endpoint}: AUC by group ({among})",
        description="A forest plot of the AUC in each group. A table after it has the numbers.",
        svg=forest(
            lines,
            columns=("With the condition", "Without"),
            axis="Area under the ROC curve",
            write=_area,
            has_null=False,
            estimate="AUC",
            reference=overall if isinstance(overall, float) else None,
        ),
    )


def _accuracy(among: str, analysis: AccuracyAnalysis, pair: PairAccuracy) -> Table:
    rows, groups = list(_group_rows(pair.overall, analysis)), [pair.overall]
    for each in pair.groupings:
        tests = "; ".join(f"{_MEASURES[name]} {p_equals(p_of(test))}" for name, test in each.tests.items())
        rows += [row(each.label + (f": {tests}" if tests else ""), style="group")]
        rows += [line for group in each.groups for line in _group_rows(group, analysis)]
        groups += each.groups
    tested = [test for each in pair.groupings for test in each.tests.values()]
    notes = [
        f"{INTERVALS[analysis.interval]} The AUC's is DeLong's.",
        *(note for each in pair.groupings for note in each.notes),
    ]
    notes += [f"Groups are compared by: {test.method}." for test in tested if not isinstance(test, NotEstimable)]
    names = ("Sensitivity", "Specificity", "Positive predictive value", "Negative predictive value", "AUC")
    return Table(
        title=f"{pair.endpoint} ({among}; those with a label and a score)",
        columns=[words("Group"), *(Column(name=name) for name in names)],
        rows=rows,
        notes=list(dict.fromkeys([*notes, *reasons([*(group.auc.value for group in groups), *tested])])),
    )


def _group_rows(group: GroupAccuracy, analysis: AccuracyAnalysis) -> Iterator[Row]:
    values = group.values
    shares = (values.sensitivity, values.specificity, values.positive, values.negative)
    yield row(group.label, *(out_of(each.events, each.n) for each in shares), _area(group.auc.value))
    intervals = (span(each.estimate.interval, percent) for each in shares)
    yield row("95% interval", *intervals, span(group.auc.interval, _area), style="nested")
    if analysis.prevalence and values.positive_at_prevalence and values.negative_at_prevalence:
        moved = (
            with_interval(each, percent) for each in (values.positive_at_prevalence, values.negative_at_prevalence)
        )
        yield row(f"At a prevalence of {stated_percent(analysis.prevalence)}", "", "", *moved, "", style="nested")


def _share(found: Proportion) -> str:
    return out_of(found.events, found.n) + (f"; {span(found.estimate.interval, percent)}" if found.n else "")


def _of(counts: Counts) -> str:
    return out_of(counts.events, counts.n)


def prevalence(among: str, analysis: PrevalenceAnalysis, found: Prevalent) -> AnalysisSection:
    title = analysis.title or "Prevalence by reading"
    tables = [_prevalence(name, list(parts), among) for name, parts in groupby(found.parts, lambda part: part.endpoint)]
    return AnalysisSection(title, lambda: [Details(summary=title, blocks=[*tables])])


def _prevalence(endpoint: str, parts: list[Prevalence], among: str) -> Table:
    rows = []
    for part in parts:
        rows.append(row(f"{part.label or 'All subjects'}: over all readings, {_share(part.overall)}", style="group"))
        rows += [
            row(
                f"{each.order:g}",
                _of(each.positive),
                whole(each.unlabelled),
                _of(each.grey),
                _of(each.first),
                _of(each.so_far),
                style="nested",
            )
            for each in part.readings
        ]
    names = {
        "Show the condition": "of those labelled",
        "No label": "",
        "Grey": "of all readings",
        "First show it": "of those yet to",
        "Have shown it": "of subjects",
    }
    return Table(
        title=f"{endpoint} ({among})",
        columns=[words("Reading"), *(Column(name=name, note=note) for name, note in names.items())],
        rows=rows,
        notes=[
            "Every reading counts here, spare ones too. The 95% interval allows for several readings of one subject."
        ],
    )


def missing_readings(among: str, analysis: MissingReadingsAnalysis, found: FilledIn) -> AnalysisSection:
    rows = []
    for pair in found.pairs:
        rows.append(
            row(
                f"{pair.endpoint}: {pair.unlabelled:,} labels and {pair.unscored:,} scores are missing or grey",
                style="group",
            )
        )
        verdicts = {True: "Yes", False: "No", None: "Not tested"}
        rows += [
            row(s.label, _of(s.sensitivity), _of(s.specificity), verdicts[s.crosses], style="nested")
            for s in pair.scenarios
        ]
    table = Table(
        title=f"Accuracy with the gaps filled in ({among})",
        columns=[
            words("Case"),
            Column(name="Sensitivity"),
            Column(name="Specificity"),
            words("Both reach today's bounds"),
        ],
        rows=rows,
        notes=[
            "A score is right if it agrees with its subject's reference. "
            "Each case is tested as the main result is, but the order of testing is ignored."
        ],
    )
    return AnalysisSection(
        "Best and worst case for missing readings",
        lambda: [Details(summary="the figures", blocks=[table])],
        list(map(_extremes, found.pairs)),
    )


def _extremes(pair: Fillings) -> RobustnessAnswer:
    observed, *others = pair.scenarios
    if pair.shown_at:
        return RobustnessAnswer(
            pair.endpoint,
            "not judged",
            f"{pair.endpoint}: the pair is shown by the result of “{pair.shown_at}”, and that stands. This check has "
            "today's data, so it does not test that result.",
        )
    if observed.crosses is None:
        return RobustnessAnswer(
            pair.endpoint, "not judged", f"{pair.endpoint}: there is no bound to judge it by today."
        )
    found = "both bounds are reached" if observed.crosses else "a bound is missed"
    if pair.is_unlike_the_main_analysis:
        return RobustnessAnswer(
            pair.endpoint, "in doubt", f"{pair.endpoint}: in this population {found}, unlike in the main analysis."
        )
    if changed := [each.label.lower() for each in others if each.crosses != observed.crosses]:
        return RobustnessAnswer(
            pair.endpoint,
            "in doubt",
            f"{pair.endpoint}: as observed {found}, but that changes if {listed(changed, 'or if')}.",
        )
    return RobustnessAnswer(pair.endpoint, "holds", f"{pair.endpoint}: in every case {found}.")

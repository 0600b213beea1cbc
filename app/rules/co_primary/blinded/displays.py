"""The open monitoring of prevalence, which says when the first interim review is due."""

from collections.abc import Iterator, Sequence

from app.document.blocks import Block, Column, Details, Figure, Table, Verdict, row, words
from app.document.figures.chart import Chart
from app.document.figures.colours import BLUE, GREY
from app.document.numbers import day, out_of, percent, points, reasons, span, stated_percent, whole
from app.endpoints.accuracy.fields import PrevalenceFeed
from app.rules.co_primary.blinded.prevalence import PrevalenceCheck, PrevalenceResult
from app.stats.estimable import NotEstimable


def prevalence_sentence(rule: PrevalenceFeed, result: PrevalenceResult) -> str:
    limit = f"{100 * rule.width:g}"
    if met := result.first_met:
        return (
            f"The first interim review fell due on {day(met.date)}: with {whole(met.counts.n)} subjects read, "
            f"prevalence was {percent(met.counts.rate)} and its interval {points(met.width)} points wide, within the "
            f"limit of {limit}."
        )
    waiting, check = "The first interim review is not due yet", f"The next check is at {whole(result.next_check)}."
    if not result.checks:
        return f"{waiting}: the laboratory has read {whole(result.subjects_read)} subjects. {check}"
    last = result.checks[-1]
    if isinstance(result.needed, NotEstimable):
        who = "all" if last.counts.events else "none"
        return (
            f"{waiting}: {who} of {whole(last.counts.n)} subjects had the condition, which gives no interval. {check}"
        )
    return (
        f"{waiting}: with {whole(last.counts.n)} subjects read, prevalence was {percent(last.counts.rate)} and its "
        f"interval {points(last.width)} points wide. A width of {limit} needs about {whole(result.needed)}. {check}"
    )


def prevalence_verdict(rule: PrevalenceFeed, result: PrevalenceResult) -> Verdict:
    headline = f"Prevalence is {'' if result.is_due else 'not yet '}known precisely enough for the first interim review"
    return Verdict(tone="plain", headline=headline, sentences=[prevalence_sentence(rule, result)])


def prevalence_blocks(rule: PrevalenceFeed, result: PrevalenceResult) -> Iterator[Block]:
    if not result.checks:
        return
    interval = f"{stated_percent(rule.confidence)} interval"
    yield Figure(
        title=f"Prevalence at each check, with its {interval} (Subjects read; N = {result.subjects_read:,})",
        description="The share of subjects with the condition, as the laboratory reads more. The table follows.",
        svg=prevalence_figure(result.checks, rule.width),
        note="From the laboratory's running counts, not from the key.",
    )
    rows = [
        row(
            day(check.date),
            out_of(check.counts.events, check.counts.n),
            span(check.interval, percent),
            points(check.width),
            style="current" if check is result.first_met else "",
        )
        for check in result.checks
    ]
    table = Table(
        title="Checks of prevalence (Subjects read by the laboratory)",
        columns=[
            words("Date"),
            Column(name="With the condition"),
            Column(name=interval),
            Column(name="Width", note="points"),
        ],
        rows=rows,
        notes=["Wald intervals.", *reasons(check.interval for check in result.checks)],
    )
    yield Details(summary="Each check in numbers", blocks=[table])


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

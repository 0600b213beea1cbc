"""The tests of one rate in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Block, Column, Figure, Heading, Table, row, words
from app.document.figures.colours import GREEN, ORANGE
from app.document.figures.counts import CountBound, counts_figure
from app.document.numbers import significant, whole
from app.rules.base.report.sections import Beside, RuleReport, RuleSection
from app.rules.one_sample.design.designer import label_of_count
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.rules.one_sample.judgement.results import OneSampleResult, OneSampleStored
from app.rules.one_sample.report.verdict import one_sample_verdict
from app.stats.exact.stages import Stage


class OneSampleReport(RuleReport[OneSampleRule, OneSampleStored]):
    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        plan = self.context.plan
        for name, result in self.stored.one_sample.items():
            rule = self.rules[name]
            staged, who = Staged.in_plan(plan, rule), f"{result.population}; {result.counts.n:,} analysed"
            detail: list[Block] = [
                Heading(text=label_of_count(plan, rule)),
                _figure(staged, result, who),
                _table(staged, result, who),
            ]
            yield RuleSection([one_sample_verdict(plan, name, result, self.context.cautions)], detail)


def _figure(staged: Staged, result: OneSampleResult, who: str) -> Figure:
    stages = [*(each.stage for each in result.judged), *result.ahead]

    def points(kind: str) -> list[tuple[int, int]]:
        return [
            (each.n, staged.good_count(bound, each.n)) for each in stages if (bound := getattr(each, kind)) is not None
        ]

    above, below = ("or more", "or fewer") if staged.is_event_good else ("or fewer", "or more")
    bounds = [
        CountBound(
            f"Efficacy, at this count {above}", GREEN, "up" if staged.is_event_good else "down", points("efficacy")
        ),
        CountBound(f"Futility, at this count {below}", ORANGE, "square", points("futility")),
    ]
    return Figure(
        title=f"The count against the bounds ({who})",
        description=f"{result.counts.events:,} events in {result.counts.n:,} subjects. The table of stages follows.",
        svg=counts_figure(result.running, bounds, counted="Events", is_stepped=False),
    )


def _table(staged: Staged, result: OneSampleResult, who: str) -> Table:
    def bounds(stage: Stage) -> list[str]:
        return [staged.bound_in_words(stage, kind) for kind in ("efficacy", "futility")]

    rows = [
        row(
            whole(each.stage.n),
            *bounds(each.stage),
            whole(staged.good_count(each.successes, each.stage.n)),
            "Not crossed" if each.outcome == "continue" else f"{each.outcome.capitalize()} crossed",
            style="current" if each is result.judged[-1] else "",
        )
        for each in result.judged
    ]
    rows += [row(whole(stage.n), *bounds(stage), "", "Not reached", style="projected") for stage in result.ahead]
    columns = [
        Column(name="Efficacy", note="events"),
        Column(name="Futility", note="events"),
        Column(name="Events seen"),
    ]
    return Table(
        title=f"The stages ({who})",
        columns=[words("Subjects"), *columns, words("Outcome")],
        rows=rows,
        notes=[
            f"With every bound obeyed, their exact one-sided type I error is {significant(result.error)}.",
            "An estimate that allows for the stages is the unbiased one, with an exact interval by the "
            "stage-wise ordering.",
        ],
    )

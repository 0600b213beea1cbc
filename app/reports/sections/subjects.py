"""Enrolment, populations and the baseline table."""

from collections.abc import Iterator

from app.analysis.lists import names
from app.analysis.lists.names import (
    ENROLLED,
)
from app.analysis.open_analysis import OpenResults
from app.analysis.subjects import BaselineRow
from app.document.blocks import Block, Column, Fact, Paragraph, Row, Table, row, words
from app.document.columns import cells, in_order, shares, sized_columns
from app.document.counts import by_arm, in_words
from app.document.numbers import NOT_ESTIMABLE, day, fixed, percent, reasons, whole
from app.document.selections import Selection
from app.plans.plan import Plan
from app.stats.estimable import NotEstimable
from app.tables.groups import ByArm

SAFETY_ONLY = "Entered outside the randomisation, and counted for adverse events alone"


def enrolment_facts(plan: Plan, results: OpenResults) -> list[Fact]:
    target = plan.enrolment.target
    inferred = "" if results.cutoff_is_stated or not results.cutoff else "Taken from the latest date in the data"
    enrolled = Fact(
        name="Enrolled",
        value=f"{results.enrolled:,} of {target:,}",
        note=f"{percent(results.enrolled / target)} of the target",
    )
    return [
        in_words(enrolled, enrolled.value, ENROLLED),
        Fact(name="Data cut-off", value=day(results.cutoff) if results.cutoff else "Not stated", note=inferred),
    ]


def adaptations(results: OpenResults) -> Iterator[Block]:
    for adaptation in results.adaptations:
        # Only a restart stays in force once an amendment has overruled it.
        amended = " An amendment has since overruled that size." if adaptation == adaptation.overruled() else ""
        yield Paragraph(text=f"In force since review {adaptation.review}: {adaptation.text}{amended}")


def pooled_populations(plan: Plan, results: OpenResults) -> Table:
    sizes = {"Enrolled": results.enrolled} | {
        plan.populations[name].label: n for name, n in results.populations.items()
    }
    sizes |= {SAFETY_ONLY: results.safety_only} if plan.subjects.safety_only else {}
    rows = [row(label, whole(n)) for label, n in sizes.items()]
    return Table(title="Populations", columns=[words("Population"), Column(name="Subjects")], rows=rows)


def baseline(rows: list[BaselineRow], enrolled: ByArm[int]) -> Iterator[Block]:
    if rows:
        summaries = [summary for each in rows if each.summary for summary in in_order(each.summary)]
        yield Table(
            title=f"Baseline characteristics (All enrolled subjects{', as randomised' if enrolled.arms else ''})",
            columns=[words("Characteristic"), *sized_columns(enrolled, ENROLLED)],
            rows=[
                line
                for place, each in enumerate(rows)
                for line in characteristic(each, enrolled, ENROLLED, names.baseline(place))
            ],
            notes=["Percentages are of N.", *reasons(summary.sd for summary in summaries)],
        )


def characteristic(each: BaselineRow, enrolled: ByArm[int], who: Selection, column: str) -> Iterator[Row]:
    """Yield the rows of one characteristic, which is in this `column` of the sheet that `who` selects from."""
    yield row(each.label, style="group")
    if (summary := each.summary) is not None:
        places = min(each.decimals, 2)

        def written(pattern: str, extra: int, *values: float | NotEstimable) -> str:
            if isinstance(values[0], NotEstimable):
                return NOT_ESTIMABLE
            return pattern.format(*(fixed(value, each.decimals if not extra else places + extra) for value in values))

        yield row("Mean (SD)", *cells(summary, lambda s: written("{} ({})", 1, s.mean, s.sd)), style="nested")
        quartiles = cells(summary, lambda s: written("{} ({} to {})", 1, s.median, s.lower_quartile, s.upper_quartile))
        yield row("Median (quartiles)", *quartiles, style="nested")
        yield row("Range", *cells(summary, lambda s: written("{} to {}", 0, s.minimum, s.maximum)), style="nested")
    for level in each.levels:
        line = row(level.name, *shares(level.subjects, enrolled), style="nested")
        yield by_arm(line, enrolled.arms, who.where({column: level.name}))
    if each.missing.total:
        line = row("Missing", *shares(each.missing, enrolled), style="nested")
        yield by_arm(line, enrolled.arms, who.where({column: None}))

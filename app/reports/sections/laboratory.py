"""Laboratory shifts, and the liver plot."""

from collections.abc import Iterator

from app.analysis.laboratory import LaboratoryResults, LaboratoryTest, LiverResults, Share
from app.analysis.lists.names import (
    AT_RISK,
    LIVER,
    SHIFTS,
)
from app.document.blocks import Block, Details, Figure, Paragraph, Row, RowStyle, Table, Verdict, row, words
from app.document.columns import cells, each_arm, in_order, shares, sized_columns
from app.document.counts import by_arm, in_words, on_arms
from app.document.figures.colours import arm_colours
from app.document.numbers import counted, out_of, whole
from app.document.selections import Selection
from app.plans.plan import Plan
from app.reports.figures.liver import liver_figure
from app.reports.sections.populations import safety_population

_TESTS_AT_ONCE = 6


def liver_verdict(plan: Plan, results: LaboratoryResults | None) -> Iterator[Verdict]:
    if results and results.liver and (both := results.liver.both).subjects.total:
        counts, tested = each_arm(both.subjects, both.of, plan.arms), LIVER.flagged(f"of: {both.name}")
        found, cases = ", ".join(counts.values()), tested.flagged(both.name)
        verdict = Verdict(
            tone="notice",
            headline=f"Liver tests: {counted(both.subjects.total, 'subject')} may meet Hy's law",
            sentences=[f"{both.name} times the upper limit: {found}. Other causes have not been ruled out."],
        )
        yield on_arms(in_words(verdict, counted(both.subjects.total, "subject"), cases), counts, cases, of=tested)


def laboratory(plan: Plan, results: LaboratoryResults) -> Iterator[Block]:
    if not any(test.tested.total for test in results.tests):
        yield Paragraph(text="No subject has a laboratory result after the baseline.")
        return
    if results.liver:
        yield from _liver(plan, results, results.liver)
    rows = [line for test in results.tests for line in beyond_normal_rows(test, SHIFTS)]
    note = "Of the subjects with a result after the baseline, less those who were beyond that limit at the baseline."
    brief = _table(plan, results, "Results that left the normal range", "Test", rows, note)
    rows = [line for test in results.tests for line in shift_rows(test, SHIFTS)]
    note = "Percentages are of the subjects tested after the baseline. A shift that no subject made is left out."
    full = _table(plan, results, "Laboratory shifts", "From the baseline to the worst result since", rows, note)
    is_short = len(results.tests) <= _TESTS_AT_ONCE
    yield from ([brief] if is_short else [])
    yield Details(
        summary=f"Shifts in {counted(len(results.tests), 'test')}", blocks=[full] if is_short else [brief, full]
    )


def _table(plan: Plan, results: LaboratoryResults, title: str, first: str, rows: list[Row], note: str) -> Table:
    title = f"{title} ({safety_population(plan, results.at_risk)})"
    return Table(title=title, columns=[words(first), *sized_columns(results.at_risk, AT_RISK)], rows=rows, notes=[note])


def share_row(share: Share, who: Selection, of: Selection, style: RowStyle = "") -> Row:
    line = row(share.name, *map(out_of, in_order(share.subjects), in_order(share.of)), style=style)
    return by_arm(line, share.of.arms, who, of=of)


def _flagged_row(share: Share, among: Selection, style: RowStyle = "") -> Row:
    of = among.flagged(f"of: {share.name}")
    return share_row(share, of.flagged(share.name), of, style)


def beyond_normal_rows(test: LaboratoryTest, shifts: Selection) -> Iterator[Row]:
    yield row(test.name, style="group")
    if test.rose.of.total or not test.fell.of.total:
        yield _flagged_row(test.rose, shifts.where(test=test.name), "nested")
    if test.fell.of.total:
        yield _flagged_row(test.fell, shifts.where(test=test.name), "nested")


def shift_rows(test: LaboratoryTest, shifts: Selection) -> Iterator[Row]:
    tested, arms = shifts.where(test=test.name), test.tested.arms
    yield by_arm(row(f"{test.name}: subjects tested", *cells(test.tested, whole), style="group"), arms, tested)
    for shift in test.shifts:
        line = row(f"{shift.before} to {shift.after.lower()}", *shares(shift.subjects, test.tested), style="nested")
        yield by_arm(line, arms, tested.flagged(f"from {shift.before}", f"to {shift.after}"))


def _liver(plan: Plan, results: LaboratoryResults, liver: LiverResults) -> Iterator[Block]:
    if tested := liver.both.of.total:
        yield Figure(
            title=f"Liver tests after the baseline ({safety_population(plan, results.at_risk)}; {tested:,} with both)",
            description=f"Bilirubin against ALT or AST. {counted(liver.both.subjects.total, 'subject')} had both high.",
            svg=liver_figure(liver.points, arm_colours(plan.arms)),
            note="A mark is a subject, or several that coincide. The two peaks need not fall on the same day.",
        )
    rows = [_flagged_row(each, LIVER) for each in liver.shares]
    rows.append(_flagged_row(liver.both, LIVER, "flagged" if liver.both.subjects.total else ""))
    note = "Of the subjects with that test after the baseline."
    yield _table(plan, results, "Liver tests", "Highest result, against the upper limit of normal", rows, note)

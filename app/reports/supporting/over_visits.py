"""Laboratory values, vital signs or ECG over the visits: first who stood out, and then each measure's course."""

from collections.abc import Iterator
from typing import NamedTuple

from app.analysis.lists import names
from app.analysis.supporting.displays import AtVisit, MeasureFound, OverVisits
from app.document.answers import AnalysisSection
from app.document.blocks import Block, Details, Figure, Paragraph, Row, Table, row, words
from app.document.columns import cells, in_order, sized_columns
from app.document.counts import by_arm
from app.document.figures.boxes import Distributions, boxes_figure
from app.document.figures.colours import INK, arm_colours
from app.document.figures.visits import MeansOverVisits, visits_figure
from app.document.numbers import counted, fixed, reasons, whole
from app.document.selections import Selection
from app.plans.analyses.safety import OverVisitsAnalysis
from app.plans.plan import Plan
from app.reports.sections.laboratory import beyond_normal_rows, share_row, shift_rows
from app.stats.descriptive import Summary

_DRAWN_AT_ONCE = 2
_OUTLIERS = (
    "A subject counts once in a row, for any result after the baseline, at any visit. A share is of the subjects with "
    "such a result. A change needs a baseline, and those already beyond a limit of normal are left out of its row."
)


class _Sheets(NamedTuple):
    subjects: Selection
    results: Selection
    shifts: Selection


def over_visits(plan: Plan, analysis: OverVisitsAnalysis, found: OverVisits) -> AnalysisSection:
    sheets = _Sheets(*(names.analysis(plan, analysis, part) for part in ("subjects", "rows", "shifts")))

    def blocks() -> Iterator[Block]:
        measures = [each for each in found.measures if any(visit.values.total.n for visit in each.visits)]
        if rows := [line for each in found.measures for line in _outliers(each, sheets)]:
            yield _table(
                found, sheets, f"{analysis.title}: results that stand out", "Subjects with a result", rows, _OUTLIERS
            )
        for each in measures:
            figures = [_boxes(plan, found, each), *_changes(plan, found, each)]
            shown = 1 if len(measures) <= _DRAWN_AT_ONCE else 0
            yield from figures[:shown]
            yield Details(summary=f"{each.label}, by visit", blocks=[*figures[shown:], *_tables(found, each, sheets)])
        if notes := list(_left_out(analysis, found, measures)):
            yield Paragraph(text=" ".join(notes), quiet=bool(measures))

    return AnalysisSection(analysis.title, blocks)


def _left_out(analysis: OverVisitsAnalysis, found: OverVisits, shown: list[MeasureFound]) -> Iterator[str]:
    yield from [] if found.measures else ["There are no results."]
    yield from (f"{each.label}: there are no numeric results." for each in found.measures if each not in shown)
    if found.unplaced:
        yield f"Left out, since they may be from before the baseline: {counted(found.unplaced, 'result')} with no date."
    if beyond := sum(each.beyond_range for each in found.measures):
        yield f"Counted among outliers and shifts, and in no summary: {counted(beyond, 'result')} such as >500."
    if analysis.date is None:
        yield "The plan names no date for these rows, so none is left out as after the cut-off."


def _table(found: OverVisits, sheets: _Sheets, title: str, first: str, rows: list[Row], *notes: str) -> Table:
    columns = [words(first), *sized_columns(found.sizes, sheets.subjects)]
    return Table(title=f"{title} ({found.population})", columns=columns, rows=rows, notes=list(notes))


def _outliers(measure: MeasureFound, sheets: _Sheets) -> Iterator[Row]:
    rows = [*(beyond_normal_rows(measure.shifts, sheets.shifts) if measure.shifts else ())][1:]
    results = sheets.results.where(test=measure.label)
    for place, each in enumerate(measure.outliers):
        rows.append(share_row(each, results.flagged(f"outlier {place}"), results.flagged(f"judged {place}"), "nested"))
    if rows:
        yield from (row(measure.label, style="group"), *rows)


def _tables(found: OverVisits, measure: MeasureFound, sheets: _Sheets) -> Iterator[Table]:
    results = sheets.results.where(test=measure.label).flagged("has value")
    rows = [line for visit in measure.visits for line in _at_visit(visit, measure.decimals, results)]
    summaries = [each for visit in measure.visits for each in in_order(visit.values) if each.n]
    note = "Several results at one visit count as their mean. A change is from the subject's own baseline."
    yield _table(
        found, sheets, f"{measure.label}, by visit", "Visit", rows, note, *reasons(each.sd for each in summaries)
    )
    if measure.shifts and measure.shifts.tested.total:
        first, note = "From the baseline to the worst result since", "A shift that no subject made is left out."
        yield _table(
            found, sheets, f"{measure.label}: shifts", first, list(shift_rows(measure.shifts, sheets.shifts)), note
        )


def _at_visit(visit: AtVisit, places: int, results: Selection) -> Iterator[Row]:
    def mean(each: Summary) -> str:
        return f"{fixed(each.mean, places + 1)} ({fixed(each.sd, places + 1)})" if each.n else "none"

    def median(each: Summary) -> str:
        extent = f"{fixed(each.minimum, places)} to {fixed(each.maximum, places)}"
        return f"{fixed(each.median, places + 1)} ({extent})" if each.n else "none"

    arms = visit.values.arms
    results = results.where(is_baseline=False, visit=visit.name) if visit.changes else results.flagged("is_baseline")
    yield by_arm(
        row(f"{visit.name}: subjects", *cells(visit.values, lambda each: whole(each.n)), style="group"), arms, results
    )
    yield row("Mean (SD)", *cells(visit.values, mean), style="nested")
    yield row("Median (range)", *cells(visit.values, median), style="nested")
    if visit.changes:
        changes = cells(visit.changes, lambda each: f"{mean(each)} [{each.n:,}]" if each.n else "none")
        line = row("Change: mean (SD) [n]", *changes, style="nested")
        yield by_arm(line, arms, None, records=results.flagged("has baseline"))


def _colours(plan: Plan) -> dict[str, str]:
    return arm_colours(plan.arms) or {"All subjects": INK}


def _boxes(plan: Plan, found: OverVisits, measure: MeasureFound) -> Figure:
    groups = [
        Distributions(arm, colour, [visit.values.arms.get(arm, visit.values.total) for visit in measure.visits])
        for arm, colour in _colours(plan).items()
    ]
    return Figure(
        title=f"{measure.label} at each visit ({found.population})",
        description="Box plots of the results at each visit. The table by visit has the numbers.",
        svg=boxes_figure(groups, [visit.name for visit in measure.visits], y_name=measure.label),
        note="A box spans the quartiles, with a line at the median. Whiskers reach the lowest and highest values.",
    )


def _changes(plan: Plan, found: OverVisits, measure: MeasureFound) -> Iterator[Figure]:
    later = [(v.name, v.changes, v.mean_changes) for v in measure.visits if v.changes and v.mean_changes]
    if not any(changes.total.n for _, changes, _ in later):
        return
    groups = [
        MeansOverVisits(
            arm,
            colour,
            [means.arms.get(arm, means.total) for _, _, means in later],
            [changes.arms.get(arm, changes.total).n for _, changes, _ in later],
        )
        for arm, colour in _colours(plan).items()
    ]
    visits = [(name, float(place)) for place, (name, _, _) in enumerate(later)]
    yield Figure(
        title=f"{measure.label}: mean change from the baseline ({found.population})",
        description="The mean change at each visit, with the numbers measured. The table by visit has the numbers.",
        svg=visits_figure(groups, visits, y_name="Change from the baseline", first_claim=0),
        note="Bars are 95% t intervals. Only those measured count, so dropouts can shift a mean.",
    )

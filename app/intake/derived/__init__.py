"""Columns that a plan derives, added to their tables before anything reads them."""

from dataclasses import replace
from datetime import date

import pandas as pd

from app.intake.arrangement import Arrangement
from app.intake.blinding import arm_columns
from app.intake.derived import codes, times, totals, visits
from app.intake.derived.limits import limit_of
from app.intake.derived.workbench import Workbench
from app.language.reads import ADVERSE_EVENTS, columns_from, reads_of
from app.plans import derived
from app.plans.derived_totals import AnyDerived, DaysIn, FromRows, PerHour
from app.plans.plan import Plan
from app.plans.visit_windows import VisitWindows
from app.tables.findings import Finding


def with_derived(plan: Plan, arranged: Arrangement, cutoff: date | None, findings: list[Finding]) -> Arrangement:
    if not plan.derived:
        return arranged
    bench = Workbench(plan, {None: arranged.subjects}, cutoff, findings)
    bench.tables.update(arranged.outcomes.items())
    if arranged.adverse_events:
        bench.tables[ADVERSE_EVENTS] = arranged.adverse_events
    for name, each in plan.derived.items():
        bench.add(name, each, _derive(bench, each), limit_of(bench, each))
    _refuse_open_arms(bench)
    return replace(
        arranged,
        subjects=bench.tables[None],
        adverse_events=bench.tables.get(ADVERSE_EVENTS),
        outcomes={name: bench.tables[name] for name in arranged.outcomes},
    )


def _derive(bench: Workbench, each: AnyDerived) -> pd.Series:
    sheet = bench.sheet(each.target)
    match each:
        case derived.Majority():
            return codes.majority(sheet, each)
        case derived.Cases():
            return codes.cases(sheet, each)
        case derived.FirstKnown():
            return codes.first_known(sheet, each)
        case derived.Bands():
            return codes.bands(sheet, each)
        case derived.Arithmetic():
            return codes.arithmetic(sheet, each)
        case derived.Duration():
            return times.duration(bench, each)
        case derived.StudyDay():
            return times.study_day(bench, each)
        case derived.SincePrevious():
            return times.since_previous(bench, each)
        case derived.Within():
            return times.within(bench, each)
        case derived.Emergent():
            return times.emergent(bench, each)
        case derived.CompletedTime():
            return times.completed_time(bench, each)
        case VisitWindows():
            return visits.visit_windows(bench, each)
        case FromRows() if _dates_enrolment(bench.plan, each):
            # Left blank, a date after the cut-off would make its subject one who is enrolled on an unknown day.
            so_far = totals.from_rows(bench, each)
            return so_far.fillna(totals.from_rows(replace(bench, cutoff=None, findings=[]), each))
        case FromRows():
            return totals.from_rows(bench, each)
        case DaysIn():
            return totals.days(bench, each)
        case PerHour():
            return totals.per_hour(bench, each)


def _dates_enrolment(plan: Plan, each: FromRows) -> bool:
    behind = derived.with_source_columns(reads_of(None, plan.subjects.enrolled), plan.derived, anchors=False)
    return each.take in ("first", "last") and any(derived.derivation_of(read, plan.derived) is each for read in behind)


def _refuse_open_arms(bench: Workbench) -> None:
    """Add a blocking finding for each column that looks like the arm and from which an open column is derived.

    The subject table's own columns were checked before, but an open column may be derived from another table.
    """
    sources = derived.with_source_columns(bench.plan.open_reads(), bench.plan.derived)
    for name in bench.tables.keys() & {read.table for read in sources if read.table}:
        sheet = bench.sheet(name)
        frame = pd.DataFrame({column: sheet.text(column) for column in columns_from(name, sources)})
        for file, column in arm_columns(bench.plan, [replace(sheet.table, frame=frame)]):
            problem = "This looks like the treatment arm, and the open report would read a column derived from it."
            remedy = "Amend the plan so that it does not, or blind the column."
            sheet.add(Finding(blocking=True, file=file, column=column, problem=problem, remedy=remedy))

"""The guard on what the open report reads from a long REDCap export.

Only the export shows that its events come in several arms, and to which form a field belongs.
"""

from collections.abc import Iterator
from dataclasses import replace

from app.intake.redcap.arms import across_arms, in_some_arms_only
from app.intake.redcap.export import EVENT, events_of, instruments_of, own_column, own_columns
from app.language.conditions import Condition
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.language.section import Section
from app.plans.derived import derivation_of, is_derived, with_source_columns
from app.plans.derived_checks import outcome_columns
from app.plans.plan import Plan
from app.plans.withheld_parts import shown_by_default, without_withheld_parts
from app.tables.sheet import Sheet, column_in


def note_single_arms(plan: Plan, sheet: Sheet) -> None:
    """Block a condition of the open report that tells REDCap's arms apart, since they may be the treatments."""
    if (column := own_column(sheet.table, EVENT)) is None or len(plan.arms) < 2:
        return
    pooled = replace(across_arms(replace(sheet, findings=[]), None, blocking=False), findings=[])
    problem = "The open report reads this event in another of REDCap's arms, but not in this one."
    remedy = (
        "Name the event without its arm, as `day_30` for `day_30_arm_1`. "
        "A population that is meant to be one cohort needs its own `open`."
    )
    sections = list(_within(_open_sections(plan)))
    for condition in (each for each in sections if isinstance(each, Condition)):
        for part in _on_column(condition, sheet, column):
            sheet.note(in_some_arms_only(pooled, part), column, problem, remedy, blocking=True)
    if any(column_in(sheet.table, name) == column for each in sections for name in _copied(each)):
        problem = "The open report reads a copy of this column, whose names tell REDCap's arms apart."
        remedy = "Derive it with `cases`, giving a `value` for each event and naming the events without their arms."
        has_arms = sheet.text(column).groupby(events_of(sheet.table)).transform("nunique") > 1
        sheet.note(has_arms, column, problem, remedy, blocking=True)


def note_fields_of_harms(plan: Plan, sheet: Sheet) -> None:
    """Block a population or characteristic that reads the adverse events' repeating form while they are closed."""
    table, events = sheet.table, plan.adverse_events
    if events is None or "pooled-safety" in plan.open or not column_in(table, events.term):
        return
    forms = instruments_of(table)
    is_harm = forms.isin(set(forms[sheet.text(events.term).notna()]) - {""})
    # The columns that the plan reads as adverse events have a guard of their own.
    guarded = own_columns(table) | {column_in(table, name) for name in plan.adverse_event_columns()}
    problem = "This field is on the form of the adverse events, which the plan keeps closed."
    remedy = "Take it out of `baseline`, give its population `open: false`, or add `pooled-safety` to `open`."
    for read in with_source_columns(shown_by_default(plan), plan.derived):
        column = None if read.table or is_derived(read, plan.derived) else column_in(table, read.column)
        if column and column not in guarded and is_harm[is_filled := sheet.text(column).notna()].all():
            sheet.note(is_filled, column, problem, remedy, blocking=True)


def _open_sections(plan: Plan) -> list[Section | None]:
    """List the parts of the plan that the open report draws on.

    The filters of the tables that it shows whole are left to `across_arms`.
    """
    conduct, events = plan.conduct, plan.adverse_events
    reads: list[Read] = [*shown_by_default(plan), *reads_of(None, *conduct.open_columns())]
    sections: list[Section | None] = [
        each for each in without_withheld_parts(plan).populations.values() if not each.open
    ]
    if conduct.discontinuation and conduct.discontinuation.is_open:
        sections.append(conduct.discontinuation)
    if conduct.deviations and conduct.deviations.open_categories:
        sections.append(conduct.deviations)
    if events and "pooled-safety" in plan.open:
        sections.append(events.model_copy(update={"where": None}))
        reads += plan.named_in(ADVERSE_EVENTS)
    if "pooled-outcomes" in plan.open:
        sections += plan.endpoints.values()
        reads += outcome_columns(plan)
    reads = with_source_columns(reads, plan.derived)
    sections += [derivation_of(read, plan.derived) for read in reads]
    if "pooled-outcomes" not in plan.open:
        sections += [table for name, table in plan.tables.items() if name in {read.table for read in reads}]
    return sections


def _within(value: object) -> Iterator[Section]:
    """Yield every section at any depth, taking each condition whole."""
    if isinstance(value, Section):
        yield value
        if not isinstance(value, Condition):
            yield from _within([each for _, each in value])
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _within(each)


def _copied(section: Section) -> list[str]:
    """List the columns whose values a section takes over, as a derived column may."""
    fields = {} if isinstance(section, Condition) else dict(section)
    return [name for name in (fields.get("column"), *fields.get("columns", ())) if isinstance(name, str)]


def _on_column(condition: Condition, sheet: Sheet, column: str) -> Iterator[Condition]:
    """Yield the largest parts of a condition that read this column and no other."""

    def is_own(part: Condition) -> bool:
        return all(column_in(sheet.table, name) == column for name in part.columns())

    if is_own(condition):
        yield condition
        return
    parts = (*condition.all, *condition.any)
    if own := tuple(filter(is_own, parts)):
        yield Condition(all=own) if condition.all else Condition(any=own)
    for part in parts:
        if not is_own(part):
            yield from _on_column(part, sheet, column)

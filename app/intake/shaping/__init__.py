"""Giving each of a snapshot's tables the rows and columns that the plan describes, whatever its file's layout."""

from collections.abc import Collection
from dataclasses import replace

from app.intake.arrangement import Arrangement
from app.intake.redcap.arms import across_arms
from app.intake.redcap.export import is_long
from app.intake.redcap.open_parts import note_fields_of_harms, note_single_arms
from app.intake.redcap.records import Records, form_rows
from app.intake.repeats import note_undated_copies
from app.intake.shaping.eventless import with_events_only
from app.intake.shaping.sharing import closed_cells_opened
from app.intake.shaping.unpivoting import unpivoted
from app.intake.shaping.withdrawn import note_withdrawn
from app.language.conditions import columns_of, part_of
from app.language.reads import ADVERSE_EVENTS
from app.language.shapes import field_and_event
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table
from app.tables.values.codes import forms_of


def shaped(plan: Plan, arranged: Arrangement, findings: list[Finding], mapped: Collection[str] = ()) -> Arrangement:
    """Reshape the tables. `mapped` has the file's own names for the key's columns, which a subject table may hold."""
    subjects = _subjects(plan, Sheet(arranged.subjects, plan.reading, findings), mapped)
    files = {**arranged.outcomes, **({ADVERSE_EVENTS: arranged.adverse_events} if arranged.adverse_events else {})}
    tables = {name: _rows(plan, name, Sheet(table, plan.reading, findings)) for name, table in files.items()}
    for table in {each.file: each for each in (*files.values(), arranged.subjects) if is_long(each)}.values():
        note_single_arms(plan, Sheet(table, plan.reading, findings))
    findings += closed_cells_opened(plan, dict([(None, subjects), *tables.items()]))
    if ADVERSE_EVENTS in tables:
        tables[ADVERSE_EVENTS] = _events(plan, Sheet(tables[ADVERSE_EVENTS], plan.reading, findings))
    findings += [_empty(name, files[name]) for name, table in tables.items() if _is_empty(plan, name, table)]
    events = tables.pop(ADVERSE_EVENTS, None)
    return replace(arranged, subjects=subjects, adverse_events=events, outcomes=tables)


def _subjects(plan: Plan, sheet: Sheet, mapped: Collection[str]) -> Table:
    table = sheet.table
    note_withdrawn(sheet, plan.columns_in(None))
    if is_long(table):
        note_fields_of_harms(plan, sheet)
        is_pooled = len(plan.arms) > 1 and not {"pooled-outcomes", "pooled-safety"}.isdisjoint(plan.open)
        sheet = across_arms(sheet, plan.subjects.where, blocking=is_pooled)
        key = [column for column in (*plan.key_file_columns(), *mapped) if column_in(table, column)]
        in_file = {column.casefold() for column in plan.columns_in(None) if not field_and_event(column)[1]}
        where = part_of(plan.subjects.where, lambda column: column.casefold() in in_file)
        table = Records(sheet, plan.subjects.id, where).table([*plan.columns_in(None), *key])
    named = {plan.subjects.site or "": set[str]()} | {row.column: forms_of(row.levels) for row in plan.baseline}
    shown = {
        column
        for name, levels in named.items()
        if (labels := table.value_labels.get(column := column_in(table, name) or ""))
        and not (levels - forms_of(labels.values())) & forms_of(labels)
    }
    return replace(table, shown_by_label=frozenset(shown)) if shown else table


def _rows(plan: Plan, name: str, sheet: Sheet) -> Table:
    section, columns = plan.shape_of(name), plan.columns_in(name)
    assert section is not None
    note_withdrawn(sheet, columns)
    if is_long(sheet.table):
        opening = "pooled-safety" if name == ADVERSE_EVENTS else "pooled-outcomes"
        sheet = across_arms(sheet, section.where, blocking=opening in plan.open)
    if is_long(sheet.table) and name != ADVERSE_EVENTS:
        in_file = section.unpivot.sources() if section.unpivot else columns
        sheet = form_rows(sheet, columns[0], in_file, columns_of(section.where))
    return unpivoted(sheet.table, section.unpivot, columns) if section.unpivot else sheet.table


def _events(plan: Plan, sheet: Sheet) -> Table:
    """Filter the events before any column is derived, since the cells of other rows need not make sense."""
    assert plan.adverse_events is not None
    in_file = {column.casefold() for column in plan.adverse_event_columns()}
    where = part_of(plan.adverse_events.where, lambda column: column.casefold() in in_file)
    sheet = with_events_only(plan, sheet.only(sheet.meets(where)) if where else sheet)
    note_undated_copies(sheet, plan.adverse_event_columns()[0], plan.adverse_events.term, plan.adverse_events.start)
    return sheet.table


def _is_empty(plan: Plan, name: str, table: Table) -> bool:
    """An endpoint with many rows for a subject reports its own empty table."""
    sources = [source for endpoint in plan.all_endpoints.values() for source in endpoint.sources]
    return table.frame.index.empty and not any(each.table == name and each.has_many_rows for each in sources)


def _empty(name: str, table: Table) -> Finding:
    """An export that failed would otherwise pass for a trial in which nothing has happened."""
    what = "of adverse events" if name == ADVERSE_EVENTS else f"for the table “{name}”"
    problem = f"The file has no rows {what}."
    remedy = "Unless nothing has been recorded yet, export it again."
    return Finding(blocking=False, prominent=True, file=table.file, problem=problem, remedy=remedy)

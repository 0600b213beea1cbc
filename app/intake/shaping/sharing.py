"""The guard on a file that serves several tables: no cell may be closed under one name and open under another.

The plan's own checks go by table and name. Only the files show that two of its tables are one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from app.intake.files.notes import NotedTable
from app.intake.redcap.export import own_columns
from app.language.conditions import Condition, columns_of, part_of
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.plans.closed_data import closed_table_reads, known_at_enrolment
from app.plans.derived import is_derived, with_source_columns
from app.plans.derived_checks import closed_outcomes, outcome_sources
from app.plans.plan import Plan
from app.plans.withheld_parts import shown_by_default, with_only_what_is_counted
from app.tables.findings import Finding
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table

Tables = Mapping[str | None, Table]


@dataclass(frozen=True)
class _Use:
    read: Read
    is_filter: bool = False
    """A filter reads the rows that it leaves out too."""
    may_be_baseline: bool = False
    """For a closed column: it only goes into an outcome, so the plan may say that it is known at baseline."""


def closed_cells_opened(plan: Plan, tables: Tables) -> Iterator[Finding]:
    """Yield a blocking finding for each column that the open report would read, though the plan keeps it closed."""
    yield from _joined_cells_opened(plan, tables)
    pairs = [(one, other) for one in tables for other in tables if _needs_guarding(plan, tables, one, other)]
    if not pairs:
        return
    baseline, found = _known_at_baseline(plan), dict[tuple[str, str], Finding]()
    closed = list(_closed(plan))
    for use in _open(plan):
        for secret in (each for each in closed if (use.read.table, each.read.table) in pairs):
            if use.read == secret.read or (secret.may_be_baseline and use.read in baseline and not use.is_filter):
                continue
            if (column := _shared_column(plan, tables, use, secret)) is not None:
                file = tables[use.read.table].file
                found.setdefault((file, column), _refusal(file, column, use.read, secret.read))
    yield from found.values()


def _joined_cells_opened(plan: Plan, tables: Tables) -> Iterator[Finding]:
    """An ODM file's table of subjects repeats the cells of its item groups, under their own names or the group's."""
    subjects = tables[None]
    joined = {
        name for name, each in tables.items() if isinstance(each, NotedTable) and each.joined_into == subjects.file
    }
    if not joined:
        return
    shown = [read for read in with_source_columns(shown_by_default(plan), plan.derived) if read.table is None]
    baseline = _known_at_baseline(plan)
    at_enrolment = set(with_source_columns(known_at_enrolment(plan), plan.derived))
    harmless = dict.fromkeys(closed_table_reads(plan), at_enrolment)
    harmless |= {each.read: baseline if each.may_be_baseline else set() for each in _closed(plan)}
    for secret in (each for each in harmless if each.table in joined):
        group = tables[secret.table]
        item = column_in(group, secret.column) or secret.column
        names = {item.casefold(), f"{group.name}.{item}".casefold()}
        for read in shown:
            column = column_in(subjects, read.column)
            if column and column.casefold() in names and read not in harmless[secret]:
                yield _refusal(subjects.file, column, read, secret)


def _known_at_baseline(plan: Plan) -> set[Read]:
    return set(reads_of(None, plan.subjects.site, *(row.column for row in plan.baseline)))


def _needs_guarding(plan: Plan, tables: Tables, opened: str | None, closed: str | None) -> bool:
    """Tables that are whole files, and that a plan names as one, show their columns as plainly as one table would."""
    one, other = tables[opened], tables[closed]
    is_filtered = opened == ADVERSE_EVENTS and plan.adverse_events is not None and plan.adverse_events.where is not None
    is_unnamed = opened != closed and None in (opened, closed) and plan.subjects.file is None
    return one.file == other.file and bool(one.places or other.places or is_filtered or is_unnamed)


def _open(plan: Plan) -> list[_Use]:
    reads, deviations = with_only_what_is_counted(plan).open_reads(), plan.conduct.deviations
    if plan.adverse_events and "pooled-safety" in plan.open:
        reads += reads_of(ADVERSE_EVENTS, *plan.adverse_events.columns())
    if deviations and deviations.table and deviations.open_categories:
        reads += reads_of(deviations.table, *deviations.columns())
    reads = with_source_columns(reads, plan.derived)
    filters = [read for table in {each.table for each in reads} for read in reads_of(table, _where(plan, table))]
    filters = with_source_columns(filters, plan.derived)
    named = plan.subjects
    framing = reads_of(None, named.id, named.enrolled, named.first_dose, named.last_seen, named.cluster_column)
    uses = [*(_Use(read) for read in reads if read not in framing), *(_Use(read, True) for read in filters)]
    return [use for use in uses if use.read.column and not is_derived(use.read, plan.derived)]


def _closed(plan: Plan) -> Iterator[_Use]:
    sources = [source for endpoint in plan.all_endpoints.values() for source in endpoint.sources]
    framing = {read for each in sources for read in reads_of(each.table, getattr(each, "visit", None))}
    starting = {read for each in sources for read in reads_of(each.table, *each.starting_columns())}
    named = [] if "pooled-outcomes" in plan.open else closed_outcomes(plan)
    if (events := plan.adverse_events) and "pooled-safety" not in plan.open:
        named += set(reads_of(ADVERSE_EVENTS, *events.columns())) - set(reads_of(ADVERSE_EVENTS, events.where))
    laboratory = reads_of(labs.table, labs.value) if (labs := plan.conduct.laboratory) else []
    for read in sorted({*outcome_sources(plan, named), *laboratory} - framing - starting, key=str):
        if read.column and not is_derived(read, plan.derived):
            yield _Use(read, may_be_baseline=read not in named)


def _where(plan: Plan, table: str | None) -> Condition | None:
    section = plan.shape_of(table)
    return section.where if section else plan.subjects.where


def _shared_column(plan: Plan, tables: Tables, use: _Use, secret: _Use) -> str | None:
    """Return a column of the file in which the two uses have a cell in common."""
    if not _file_columns(tables[use.read.table], use.read) & _file_columns(tables[secret.read.table], secret.read):
        return None
    shared = _cells(plan, tables, use, is_closed=False).merge(_cells(plan, tables, secret, is_closed=True))
    return None if shared.empty else str(shared["column"].min())


def _file_columns(table: Table, read: Read) -> set[str]:
    column = column_in(table, read.column) or read.column
    is_renamed = table.places is not None and column in table.places.renamed
    found = set(table.places.renamed[column].unique()) if table.places and is_renamed else {column}
    return found - own_columns(table) - {""}


def _cells(plan: Plan, tables: Tables, use: _Use, *, is_closed: bool) -> pd.DataFrame:
    name, table = use.read.table, tables[use.read.table]
    sheet, column = Sheet(table, plan.reading, []), column_in(table, use.read.column) or use.read.column
    if not use.is_filter:
        sheet = sheet.only(sheet.meets(part_of(_where(plan, name), lambda each: bool(column_in(table, each)))))
    if is_closed:
        sheet = sheet.only(_are_outcome_visits(plan, name, sheet) & sheet.text(column).notna())
    if table.places is None:
        return pd.DataFrame({"row": sheet.rows, "column": column})
    return table.places.of(sheet.rows, column).reset_index(drop=True)


def _are_outcome_visits(plan: Plan, table: str | None, sheet: Sheet) -> pd.Series:
    """In a table of visits, the rows of a baseline visit hold no outcome."""
    sources = [each for endpoint in plan.all_endpoints.values() for each in endpoint.sources if each.table == table]
    counted = pd.Series(not sources, index=sheet.rows)
    for each in sources:
        codes = tuple(code for visit in getattr(each, "visits", ()) for code in visit.codes)
        known = [column for column in columns_of(getattr(each, "visit", None)) if column_in(sheet.table, column)]
        counted |= sheet.holds(known[0], codes) if known else True
    return counted


def _refusal(file: str, column: str, opened: Read, closed: Read) -> Finding:
    problem = (
        f"The plan keeps this column closed as {_named(closed)}, but the open report would read it as {_named(opened)}."
    )
    remedy = "Amend the plan so that the open report reads other cells, or so that `open` allows it."
    return Finding(blocking=True, file=file, column=column, problem=problem, remedy=remedy)


def _named(read: Read) -> str:
    section = (
        "subjects" if read.table is None else read.table if read.table == ADVERSE_EVENTS else f"tables.{read.table}"
    )
    return f"`{read.column}` of `{section}`"

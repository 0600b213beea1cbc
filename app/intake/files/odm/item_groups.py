"""A table for each item group, and one with a row for each subject that joins the groups which do not repeat."""

from collections import Counter
from dataclasses import dataclass, replace

import pyarrow as pa

from app.intake.files.notes import NotedTable
from app.intake.files.odm.clinical import Node, Step
from app.intake.files.odm.design import Design, as_cells
from app.intake.files.odm.document import Study
from app.intake.files.stored import Stored, stored_table
from app.tables.table import name_from

_SUBJECTS = "subjects"


@dataclass(frozen=True)
class _Row:
    subject: int
    path: tuple[Step, ...]
    keys: dict[str, str]
    record: Node


def item_group_tables(file: str, study: Study) -> list[NotedTable]:
    design, present = (
        study.design,
        {key: each for key, each in study.clinical.subjects.items() if not each.is_withdrawn},
    )
    # OpenClinica gives each site a study of its own.
    has_studies = len({oid for oid, key in present if key}) > 1
    groups: dict[str, list[_Row]] = {}
    subjects: list[dict[str, str]] = []
    for (oid, key), subject in present.items():
        own = subject.facts | ({"StudyOID": oid} if has_studies and key else {})
        for path, facts, record in subject.records():
            row = _Row(len(subjects) if key else -1, path, own | facts | _keys(path), record)
            groups.setdefault(path[-1].oid, []).append(row)
        subjects += [own] if key else []
    # A form that nobody has filled in yet, such as that for adverse events, is still a table.
    groups |= {oid: [] for oid, items in design.group_items.items() if items and oid not in groups}
    items = {oid: _items(design, oid, rows) for oid, rows in groups.items()}
    columns = {
        oid: [*_key_columns([row.keys for row in rows], items[oid]), *items[oid]] for oid, rows in groups.items()
    }
    single = [oid for oid, rows in groups.items() if _is_single(design, oid, rows)]
    tables = [
        replace(stored_table(f"{file}, item group {oid}", design.group_name(oid).lower(), each), sheet=oid.lower())
        for oid, each in columns.items()
    ]
    is_listed = any(len(groups[oid]) == len(subjects) for oid in single)
    if subjects and (len(single) > 1 or (single and not is_listed) or not any(groups.values())):
        joined = _joined(design, subjects, {oid: (groups[oid], items[oid]) for oid in single})
        # Under ADaM's name for such a table, it is preferred to a single form that also has the plan's columns.
        name = _SUBJECTS if any(each.name == "adsl" for each in tables) else "adsl"
        whole = replace(stored_table(f"{file}, {_SUBJECTS}", name, joined), sheet=_SUBJECTS)
        parts = zip(columns, tables, strict=True)
        tables = [whole, *(replace(each, joined_into=whole.file) if oid in single else each for oid, each in parts)]
    if len(tables) == 1:
        tables = [replace(tables[0], file=file, name=name_from(file), sheet=tables[0].name)]
    return [
        replace(each, notes=[*study.notes, *each.notes], guessed_encoding=study.guessed_encoding) for each in tables
    ]


def _keys(path: tuple[Step, ...]) -> dict[str, str]:
    keys: dict[str, str] = {}
    for position, step in enumerate(path, start=1):
        # In ODM 2.0 a form is an item group that holds others.
        level = "Form" if step.level == "ItemGroup" and position < len(path) else step.level
        named = {f"{level}OID": "" if level == "ItemGroup" else step.oid, f"{level}RepeatKey": step.repeat}
        keys |= {name: f"{keys[name]}/{value}" if name in keys else value for name, value in named.items() if value}
    return keys


def _key_columns(rows: list[dict[str, str]], items: list[Stored]) -> list[Stored]:
    taken = {item.name.casefold() for item in items}
    names = dict.fromkeys(name for row in rows for name in row) if rows else ["SubjectKey"]
    return [
        Stored(f"ODM.{name}" if name.casefold() in taken else name, as_cells([row.get(name) for row in rows]), None)
        for name in names
    ]


def _items(design: Design, group: str, rows: list[_Row]) -> list[Stored]:
    oids = dict.fromkeys([*design.group_items.get(group, ()), *(oid for row in rows for oid in row.record.values)])
    owners = [group, *{step.oid for row in rows for step in row.path[1:] or row.path}]
    names = {oid: design.item_name(oid, owners) for oid in oids}
    uses, with_units = Counter(map(str.casefold, names.values())), {oid for row in rows for oid in row.record.units}
    columns = []
    for oid, name in names.items():
        name = name if uses[name.casefold()] == 1 else oid
        columns.append(design.column(name, oid, [row.record.values.get(oid) for row in rows]))
        if oid in with_units:
            columns.append(Stored(f"{name}.unit", as_cells([row.record.units.get(oid) for row in rows]), "text"))
    return columns


def _is_single(design: Design, group: str, rows: list[_Row]) -> bool:
    """Say whether a group has at most one record for a subject, by design and not only so far."""
    subjects = {row.subject for row in rows}
    if len(subjects) < len(rows) or -1 in subjects or design.repeats.get(("ItemGroup", group)):
        return False
    # With no definition, a repeat key shows a log. OpenClinica gives one to its ungrouped items too.
    return not any(
        design.repeats.get(step[:2], step.level == "ItemGroup" and bool(step.repeat) and "UNGROUPED" not in step.oid)
        for step in {step for row in rows for step in row.path}
    )


def _joined(
    design: Design, subjects: list[dict[str, str]], groups: dict[str, tuple[list[_Row], list[Stored]]]
) -> list[Stored]:
    """Join groups by subject. A name that two of them have is prefixed with each one's own."""
    uses = Counter(item.name.casefold() for _, items in groups.values() for item in items)
    columns = []
    for oid, (rows, items) in groups.items():
        places = {row.subject: position for position, row in enumerate(rows)}
        order = pa.array([places.get(subject) for subject in range(len(subjects))], pa.int64())
        for item in items:
            name = item.name if uses[item.name.casefold()] == 1 else f"{design.group_name(oid)}.{item.name}"
            columns.append(replace(item, name=name, cells=item.cells.take(order)))
    return [*_key_columns(subjects, columns), *columns]

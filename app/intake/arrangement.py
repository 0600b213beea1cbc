"""Uploads to tables, and those to the roles that the plan gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from app.intake.choices import ColumnMapping
from app.intake.files import Allowance, PastLimit, Table, UnreadableFile, read_tables
from app.intake.identities import spelt_as, with_plain_subjects
from app.intake.picking import pick
from app.intake.roles import ADVERSE_EVENTS, SUBJECTS, roles_of
from app.language.arm_names import is_named_like_an_arm
from app.plans.plan import Plan
from app.tables.findings import Finding, UnusableData, stop_if_blocked
from app.tables.missing_columns import missing_columns
from app.tables.role import Role
from app.tables.sheet import Sheet, column_in
from app.tables.values import without_midnights

CHUNK = 8_000_000


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @property
    def size(self) -> int:
        return len(self.content)

    def chunks(self) -> Iterator[bytes]:
        return (self.content[start : start + CHUNK] for start in range(0, self.size, CHUNK))


@dataclass(frozen=True)
class Arrangement:
    subjects: Table
    adverse_events: Table | None
    outcomes: dict[str, Table]
    own: dict[str, Table]
    """The kinds' own tables, by section."""
    spare: list[Table]

    def narrowed(self, plan: Plan) -> Self:
        """Without the columns of the long tables that the plan does not read, which would only be copied about."""
        events = self.adverse_events and _narrowed(self.adverse_events, plan.adverse_event_columns())
        further = {name: _narrowed(table, plan.columns_in(name)) for name, table in self.outcomes.items()}
        return replace(self, adverse_events=events, outcomes=further)

    def with_plain_dates(self, plan: Plan) -> Self:
        """A derived column may join dates to true times, among which an idle midnight could no longer be told."""
        if not plan.derived:
            return self
        subjects = _with_plain_dates(self.subjects, plan.columns_in(None))
        events = self.adverse_events and _with_plain_dates(self.adverse_events, plan.adverse_event_columns())
        further = {name: _with_plain_dates(table, plan.columns_in(name)) for name, table in self.outcomes.items()}
        return replace(self, subjects=subjects, adverse_events=events, outcomes=further)

    def by_section(self) -> dict[str, Table]:
        fixed = {SUBJECTS: self.subjects, ADVERSE_EVENTS: self.adverse_events}
        further = {f"tables.{name}": table for name, table in self.outcomes.items()}
        return {section: table for section, table in fixed.items() if table is not None} | self.own | further


def read_uploads(plan: Plan, uploads: Sequence[Upload]) -> list[Table]:
    tables, faults = readable_tables(uploads, plan.reading.encoding)
    stop_if_blocked(faults)
    return tables


def readable_tables(uploads: Sequence[Upload], encoding: str | None) -> tuple[list[Table], list[Finding]]:
    """The tables of the files that can be read, and what is wrong with the others."""
    if not uploads:
        raise UnusableData(["Choose at least one file."])
    tables: list[Table] = []
    faults, allowance = [], Allowance()
    for upload in uploads:
        try:
            tables += read_tables(upload.name, upload.content, encoding=encoding, allowance=allowance)
        except UnreadableFile as error:
            faults.append(Finding.of(error))
            if isinstance(error, PastLimit):
                break
    return _told_apart(tables), faults


def arrange(plan: Plan, tables: Sequence[Table], mapping: ColumnMapping, findings: list[Finding]) -> Arrangement:
    """A column that is lacking blocks, but is filled with blanks, so that the other checks can still run."""
    picks = pick(plan, tables, mapping)
    found = {
        role.section: (role, picks.tables[role.section]) for role in roles_of(plan) if role.section in picks.tables
    }
    findings += picks.findings
    for role, table in found.values():
        findings += [*missing_columns(table, role.columns, tables), *_arms_in_disguise(plan, table)]
    if picks.findings or any(role.subject and not column_in(table, role.subject) for role, table in found.values()):
        stop_if_blocked([*findings, *(Finding.of(table.passed_over) for table in tables if table.passed_over)])
    if found[SUBJECTS][1].frame.index.empty:
        problem, remedy = "The subject table has no rows.", "Export it again."
        stop_if_blocked(
            [Finding(blocking=True, file=found[SUBJECTS][1].file, problem=problem, remedy=remedy), *findings]
        )
    filled = {section: _filled(role, table) for section, (role, table) in found.items()}
    filled[SUBJECTS] = with_plain_subjects(filled[SUBJECTS], plan.subjects.id)
    listed = Sheet(filled[SUBJECTS], plan.reading, []).text(plan.subjects.id)
    for section, (role, _) in found.items():
        if role.subject and section != SUBJECTS:
            filled[section] = spelt_as(listed, filled[section], role.subject)
    return Arrangement(
        subjects=filled[SUBJECTS],
        adverse_events=filled.get(ADVERSE_EVENTS),
        outcomes={name: filled[f"tables.{name}"] for name in plan.tables},
        own={role.section: filled[role.section] for role in plan.own_tables if role.section in filled},
        spare=picks.spare,
    )


def _narrowed(table: Table, needed: list[str]) -> Table:
    kept = {column_in(table, column) for column in needed}
    return replace(table, frame=table.frame[[column for column in table.frame.columns if column in kept]])


def _with_plain_dates(table: Table, needed: list[str]) -> Table:
    for column in filter(None, [column_in(table, name) for name in needed]):
        cells = table.frame[column]
        if (days := without_midnights(cells)) is not cells:
            table = table.with_cells(column, days)
    return table


def _filled(role: Role, table: Table) -> Table:
    for column in role.columns:
        if not column_in(table, column):
            table = table.with_cells(column, pd.Series(None, index=table.frame.index, dtype="str"))
    return table


def _arms_in_disguise(plan: Plan, table: Table) -> list[Finding]:
    secrets = {column.casefold() for column in plan.secret_columns()}
    problem, remedy = "This column unblinds, so it cannot stand in for `{}`.", "Choose another column."
    return [
        Finding(blocking=True, file=table.file, column=theirs, problem=problem.format(name), remedy=remedy)
        for name, theirs in table.aliases.items()
        if is_named_like_an_arm(theirs) or theirs.casefold() in secrets
    ]


def _told_apart(tables: list[Table]) -> list[Table]:
    """Files from different folders may have one name."""
    earlier = [[table.file for table in tables[:position]] for position in range(len(tables))]
    return [
        replace(table, file=f"{table.file} ({names.count(table.file) + 1})") if table.file in names else table
        for table, names in zip(tables, earlier, strict=True)
    ]

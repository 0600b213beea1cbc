"""What the upload page shows of the files, and the mapping that it proposes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel

from app.endpoints.open import reader_of
from app.intake.arm_hints import ArmHints
from app.intake.choices import ColumnMapping, Picked
from app.intake.files import Table
from app.intake.picking import as_role, is_same, pick
from app.intake.roles import ADVERSE_EVENTS, KEY, SUBJECTS, key_role, outcome_columns, roles_of
from app.language.arm_names import is_named_like_an_arm
from app.plans.plan import Plan
from app.tables.likeness import Wanted, likeness
from app.tables.outcome_names import names_the_outcome
from app.tables.role import Role
from app.tables.sheet import column_in

_ROWS_SHOWN = 5
_COLUMNS_SHOWN = 60
_LONGEST_CELL = 40
_WORTH_PROPOSING = 0.6
_COLUMNS_TRIED = 1_000


class TablePreview(BaseModel):
    file: str
    rows: int
    columns: list[str]
    head: list[tuple[int, list[str]]]
    """The first rows, each with its number. A wide table is cut short."""


class Match(BaseModel):
    name: str
    column: str | None
    how: Literal["same", "standard", "chosen", "proposed", "lacking"]
    outcome: str | None = None
    """The label of the endpoint whose outcome it holds."""


class RolePreview(BaseModel):
    section: str
    title: str
    is_optional: bool
    table: str | None
    matches: list[Match]


class Preview(BaseModel):
    tables: list[TablePreview]
    roles: list[RolePreview]

    @property
    def proposal(self) -> dict[str, Picked]:
        """The mapping as it is shown, in the form in which it can be sent back."""
        return {
            role.section: Picked(
                table=role.table, columns={m.name: m.column for m in role.matches if m.column and m.how != "same"}
            )
            for role in self.roles
            if role.table
        }


def preview(plan: Plan, tables: Sequence[Table], mapping: ColumnMapping, *, with_key: bool) -> Preview:
    readable = [table for table in tables if not table.passed_over]
    picks = pick(plan, tables, mapping)
    roles = [*roles_of(plan), *([key_role(plan)] if with_key and plan.needs_a_key else [])]
    shown: dict[str, RolePreview] = {}
    # As in picking, the subject table comes after those that may repeat its columns.
    for role in sorted(roles, key=lambda role: {SUBJECTS: 1, KEY: 2}.get(role.section, 0)):
        picked = mapping.get(role.section, Picked())
        taken = {each.table for each in shown.values() if each.section != SUBJECTS}
        free = [table for table in readable if table.file not in taken or role.section.startswith("tables.")]
        found = picks.tables.get(role.section)
        is_settled = found is not None and all(column_in(found, name) for name in role.columns)
        named = [
            table
            for table in readable
            if table.file == picked.table or (is_settled and found and is_same(table, found))
        ]
        shown[role.section] = _likeliest(plan, role, named or free, picked, is_named=bool(named))
    return Preview(tables=list(map(_table_preview, readable)), roles=[shown[role.section] for role in roles])


def _table_preview(table: Table) -> TablePreview:
    corner = table.frame.iloc[:_ROWS_SHOWN, :_COLUMNS_SHOWN].fillna("")
    head = [(row, [cell[:_LONGEST_CELL] for cell in cells]) for row, *cells in corner.itertuples(name=None)]
    return TablePreview(file=table.file, rows=len(table.frame), columns=list(table.frame.columns), head=head)


def _likeliest(plan: Plan, role: Role, tables: list[Table], picked: Picked, *, is_named: bool) -> RolePreview:
    tried = {table.file: _matches(plan, role, as_role(plan, role, table, picked), picked) for table in tables}
    # Every table has subjects, so that column alone says nothing.
    worth = {
        file: sum({"lacking": 0, "proposed": 2}.get(match.how, 3) for match in matches if match.name != role.subject)
        for file, matches in tried.items()
    }
    best = max(worth, key=lambda file: worth[file], default=None)
    if best is None or not (worth[best] or is_named or role.section == SUBJECTS):
        best = None
    matches = tried[best] if best else [Match(name=name, column=None, how="lacking") for name in role.columns]
    return RolePreview(
        section=role.section, title=role.title, is_optional=role.is_optional, table=best, matches=matches
    )


def _matches(plan: Plan, role: Role, table: Table, picked: Picked) -> list[Match]:
    found = {name: column_in(table, name) for name in role.columns}
    proposed = _proposed(plan, role, table, found)
    chosen, outcomes = {name.casefold() for name in picked.columns}, outcome_columns(plan, role.section)
    matches = [
        Match(name=name, column=proposed.get(name), how="proposed" if name in proposed else "lacking")
        if column is None
        else Match(name=name, column=column, how="same")
        if name.casefold() not in table.aliases
        else Match(name=name, column=column, how="chosen" if name.casefold() in chosen else "standard")
        for name, column in found.items()
    ]
    return [match.model_copy(update={"outcome": outcomes.get(match.name.casefold())}) for match in matches]


def _proposed(plan: Plan, role: Role, table: Table, found: dict[str, str | None]) -> dict[str, str]:
    """The likeliest pairs first, and no column twice. An outcome is proposed only where one column plainly names it."""
    known = {wanted.name: wanted for wanted in _wanted(plan, role)}
    lacking = [known.get(name, Wanted(name)) for name in found if found[name] is None]
    free = [column for column in table.frame.columns[:_COLUMNS_TRIED] if lacking and column not in found.values()]
    if role.section != KEY:
        hints = ArmHints.of(plan)
        free = [each for each in free if not (is_named_like_an_arm(each) or hints.suggest_the_arm(table, each))]
    outcomes = outcome_columns(plan, role.section).keys() - {(role.subject or "").casefold()}
    plain = [
        (wanted.name, column)
        for wanted in lacking
        if wanted.name.casefold() in outcomes
        for column in free
        if names_the_outcome(wanted, table, column)
    ]
    names, columns = Counter(name for name, _ in plain), Counter(column for _, column in plain)
    proposed = {name: column for name, column in plain if names[name] == columns[column] == 1}
    scores = [
        (likeness(wanted, table, column), wanted.name, column)
        for wanted in lacking
        if wanted.name.casefold() not in outcomes
        for column in free
        if column not in columns
    ]
    for score, name, column in sorted(scores, key=lambda pair: -pair[0]):
        if score > _WORTH_PROPOSING and name not in proposed and column not in proposed.values():
            proposed[name] = column
    return proposed


def _wanted(plan: Plan, role: Role) -> Iterator[Wanted]:
    """What the plan says about its columns beyond their names. A later entry overrules an earlier one."""
    if role.section == SUBJECTS:
        for row in plan.baseline:
            yield Wanted(row.column, kind="number" if row.type == "number" else "any", label=row.label)
        yield Wanted(plan.subjects.cluster_column or "", "site")
        yield Wanted(plan.subjects.site or "", "site")
        for meaning in ("first_dose", "last_seen", "enrolled"):
            yield Wanted(getattr(plan.subjects, meaning) or "", meaning, "date")
    if role.section == ADVERSE_EVENTS and (events := plan.adverse_events):
        yield from (Wanted(getattr(events, meaning) or "", meaning) for meaning in ("term", "organ_class"))
        yield from (Wanted(getattr(events, meaning) or "", meaning, "date") for meaning in ("start", "end"))
    if role.section == KEY and plan.arms:
        yield Wanted(plan.key.assigned, "arm", codes=tuple(code for arm in plan.arms for code in arm.codes))
    for each in plan.endpoints.values():
        yield from reader_of(each).wanted_columns()
    yield Wanted(role.subject or "", "subject", "identifier" if role.section == SUBJECTS else "any")

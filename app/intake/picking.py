"""Which table has which role: the one that the sender or the plan names, or else the one with the right columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from app.intake.cdisc import USUAL_TABLES, standard_aliases
from app.intake.choices import ColumnMapping, Picked
from app.intake.files import Table
from app.intake.redcap.export import EVENT, is_long, own_column
from app.intake.roles import ADVERSE_EVENTS, SUBJECTS, roles_of
from app.language.shapes import field_and_event
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.role import Role
from app.tables.sheet import Sheet, column_in, spelling
from app.tables.table import name_from


@dataclass
class Picks:
    tables: dict[str, Table] = field(default_factory=dict)
    """By section, each with its aliases."""
    spare: list[Table] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def pick(plan: Plan, tables: Sequence[Table], mapping: ColumnMapping) -> Picks:
    readable = [table for table in tables if not table.passed_over]
    picks = Picks(spare=readable)
    subjects, *others = roles_of(plan)
    # Event and outcome tables often repeat the subject table's columns, so they are set aside first.
    for role in [*others, subjects]:
        picked = mapping.get(role.section, Picked())
        seen = [as_role(plan, role, table, picked) for table in readable]
        _Contest(plan, role, picks).decide(seen, picked.table)
    return picks


def as_role(plan: Plan, role: Role, table: Table, picked: Picked) -> Table:
    """The table with an alias for each of the role's columns that it has under another name."""
    wanted, bare = {column.casefold() for column in role.columns}, replace(table, aliases={})
    chosen = {name.casefold(): column_in(bare, theirs) for name, theirs in picked.columns.items()}
    aliases = {name: theirs for name, theirs in chosen.items() if theirs and name in wanted}
    recognised = standard_aliases(plan, role, table) | _spelt_otherwise(role, bare) | _at_events(role, bare)
    return replace(table, aliases={**recognised, **table.aliases, **aliases})


def _spelt_otherwise(role: Role, table: Table) -> dict[str, str]:
    """`Last seen` and `last.seen` are `last_seen`, unless the table has both, or the plan does.

    The plan's checks go by name, so one column under two names could be closed as one and open as the other.
    """
    lacking = [column for column in role.columns if not column_in(table, column)]
    if not lacking:
        return {}
    taken, columns = {column_in(table, column) for column in role.columns}, table.frame.columns.tolist()
    free = [(spelling(theirs), theirs) for theirs in columns if theirs not in taken]
    alike = {name: [theirs for form, theirs in free if form == spelling(name)] for name in lacking}
    matched = {name.casefold(): found[0] for name, found in alike.items() if len(found) == 1}
    uses = Counter(matched.values())
    return {name: theirs for name, theirs in matched.items() if uses[theirs] == 1}


def _at_events(role: Role, table: Table) -> dict[str, str]:
    """A REDCap export has `weight@week_12` if it has `weight`. The event's rows are picked later."""
    named = [name for name in role.columns if role.section == SUBJECTS and field_and_event(name)[1]]
    fields = {name: column_in(table, field_and_event(name)[0]) for name in named if not column_in(table, name)}
    return {name.casefold(): field for name, field in fields.items() if field and own_column(table, EVENT)}


def is_same(one: Table, other: Table) -> bool:
    return one.frame is other.frame


@dataclass(frozen=True)
class _Contest:
    plan: Plan
    role: Role
    picks: Picks

    def decide(self, tables: list[Table], chosen: str | None) -> None:
        candidates = [table for table in tables if table.file == chosen] or self._candidates(tables)
        if not candidates:
            self._note_absence()
            return
        ranks = [self._rank(table) if len(candidates) > 1 else () for table in candidates]
        best = [table for table, rank in zip(candidates, ranks, strict=True) if rank == max(ranks)]
        section = self.role.section
        if len(best) > 1:
            files = " and ".join(table.file for table in best)
            self._block(f"{files} could each be the plan's `{section}`.", f"Send one, or set `{section}.file`.")
        self.picks.tables[section] = best[0]
        self.picks.spare = [table for table in self.picks.spare if not is_same(table, best[0])]

    def _candidates(self, tables: list[Table]) -> list[Table]:
        role = self.role
        if role.file is not None:
            named = [each for each in tables if role.file.casefold() in (each.name, each.sheet, each.file.casefold())]
            # Exports add a study's name or a date, and a plan may name the file with another ending.
            words = f"_{spelling(name_from(role.file))}_"
            alike = [each for each in tables if words in f"_{spelling(each.name)}_"]
            return named or [each for each in alike if all(column_in(each, column) for column in role.columns)]
        # One file may serve several of the plan's `tables`, as ADTTE does with a parameter for each.
        free = [table for table in tables if role.section.startswith("tables.") or self._is_spare(table)]
        if role.section == SUBJECTS:
            sharing = [self.picks.tables.get(own.section) for own in self.plan.own_tables if own.may_be_subject_table]
            free += [table for table in tables if any(own and is_same(table, own) for own in sharing)]
            shared = [table for table in tables if not self._is_spare(table) and self._also_has_subjects(table)]
            best = max((self._count(table) for table in free if not self._is_key(table)), default=0)
            return [table for table in shared if self._count(table) > best] or free
        return [table for table in free if column_in(table, role.telling or "") or self._has_most_columns(table)]

    def _also_has_subjects(self, table: Table) -> bool:
        """Say whether a file that has another role can be the subject table too.

        A table of events cannot, though it may have the columns: it lacks those who had none.
        """
        plan, taken = self.plan, {name for name, other in self.picks.tables.items() if is_same(table, other)}
        shapes = [plan.shape_of(section.removeprefix("tables.")) for section in taken]
        if is_long(table) or all(shape and shape.unpivot for shape in shapes):
            return True
        has_only_events = ADVERSE_EVENTS in taken and not (plan.adverse_events and plan.adverse_events.where)
        return plan.subjects.where is not None and not has_only_events

    def _count(self, table: Table) -> int:
        return sum(bool(column_in(table, column)) for column in self.role.columns)

    def _is_key(self, table: Table) -> bool:
        """A key file also has the subject column, which is all that a very small plan needs."""
        names = {column.casefold() for column in table.frame.columns}
        return names == {column.casefold() for column in self.plan.key_file_columns()}

    def _has_most_columns(self, table: Table) -> bool:
        own = [column for column in self.role.columns if column != self.role.subject]
        return not self.role.is_optional and 2 * sum(bool(column_in(table, column)) for column in own) > len(own)

    def _rank(self, table: Table) -> tuple[int, ...]:
        role, names = self.role, {column.casefold() for column in table.frame.columns}
        found = [column for column in role.columns if column_in(table, column)]
        usual = USUAL_TABLES.get(role.section, ())
        return (
            len(found),
            not self._is_key(table),
            len(found) == len(role.columns) and self._has_wanted_rows(table),
            self._is_spare(table),
            -usual.index(table.name) if table.name in usual else -len(usual),
            sum(column.casefold() in names for column in found),
        )

    def _has_wanted_rows(self, table: Table) -> bool:
        return self.role.where is None or bool(Sheet(table, self.plan.reading, []).meets(self.role.where).any())

    def _is_spare(self, table: Table) -> bool:
        return any(is_same(table, spare) for spare in self.picks.spare)

    def _note_absence(self) -> None:
        role = self.role
        if not role.is_optional:
            wanted = f"named {role.file}" if role.file else f"with the columns {', '.join(role.columns)}"
            self._block(f"No file was found for the plan's `{role.section}`.", f"Add a file {wanted}.")

    def _block(self, problem: str, remedy: str) -> None:
        self.picks.findings.append(Finding(blocking=True, problem=problem, remedy=remedy))

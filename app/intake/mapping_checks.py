"""What can be wrong with the mapping that comes with an upload."""

from collections.abc import Iterator, Sequence

from app.intake.accounting import TableRead
from app.intake.choices import Choices
from app.intake.files import Table
from app.intake.roles import SUBJECTS, key_role, outcome_columns, roles_of
from app.language.problems import choices as nearest
from app.language.reads import Read
from app.plans.closed_data import closed_outcomes_read, later_data_read
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.plans.withheld_parts import shown_by_default
from app.tables.findings import Finding
from app.tables.sheet import column_in


def unknown_names(plan: Plan, tables: Sequence[Table], asked: Choices) -> Iterator[Finding]:
    """What was kept from an earlier snapshot may have no use now. What is asked for anew must exist."""
    roles = {role.section: role for role in [*roles_of(plan), key_role(plan)]}
    files = [table.file for table in tables]
    for section, picked in asked.tables.items():
        if section not in roles:
            yield _unknown(f"The plan has no table `{section}`.", nearest(section, roles))
            continue
        if picked.table is not None and picked.table not in files:
            yield _unknown(f"No table is called `{picked.table}`.", nearest(picked.table, files))
        for name, theirs in picked.columns.items():
            if name.casefold() not in {column.casefold() for column in roles[section].columns}:
                yield _unknown(f"The plan reads no `{name}` from `{section}`.", nearest(name, roles[section].columns))
            if not any(column_in(table, theirs) for table in tables if picked.table in (None, table.file)):
                yield _unknown(f"No column is called `{theirs}`.", f"Choose another for `{name}`.")


def _unknown(problem: str, remedy: str) -> Finding:
    return Finding(blocking=True, problem=f"The mapping does not fit. {problem}", remedy=remedy)


def mapped_twice(plan: Plan, read: Sequence[TableRead], choices: Choices) -> Iterator[Finding]:
    """Yield a finding for each column of a file that the mapping makes two of the plan's.

    One date may well be both enrolment and first dose. An outcome is never also a baseline characteristic, and the
    open report would show it as one. Nor may it count a population that the mapping fills from closed data.
    """
    roles = {role.section: role for role in roles_of(plan)}
    baseline = {row.column.casefold() for row in plan.baseline} | {(plan.subjects.site or "").casefold()}
    for table in (each for each in read if each.section in roles and each.section in choices.tables):
        chosen = {theirs.casefold(): theirs for theirs in choices.tables[table.section].columns.values()}
        for folded, theirs in chosen.items():
            columns = roles[table.section].columns
            names = [name for name in columns if table.columns.get(name, name).casefold() == folded]
            if len(names) > 1:
                ours = {name.casefold() for name in names}
                outcomes = ours & outcome_columns(plan, table.section).keys()
                is_impossible = table.section == SUBJECTS and bool(outcomes) and bool((ours - outcomes) & baseline)
                is_opened = table.section == SUBJECTS and _opens_closed_data(plan, names)
                if is_impossible:
                    remedy = (
                        "An outcome cannot also be a baseline characteristic. Choose another column for one of them."
                    )
                elif is_opened:
                    remedy = (
                        "The open report would show what the plan keeps closed. Choose another column for one of them."
                    )
                else:
                    remedy = "Each reads the same values. Unless that is meant, choose another column for one of them."
                yield Finding(
                    blocking=is_impossible or is_opened,
                    prominent=True,
                    file=table.file,
                    column=theirs,
                    problem=f"This one column is mapped to {' and '.join(f'`{name}`' for name in names)}.",
                    remedy=remedy,
                )


def _opens_closed_data(plan: Plan, names: Sequence[str]) -> bool:
    closed = [*closed_outcomes_read(plan, *names), *later_data_read(plan, *names)]
    shown = with_source_columns(shown_by_default(plan), plan.derived)
    return bool(closed) and any(Read(None, name) in shown for name in names if name not in closed)

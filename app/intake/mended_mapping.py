"""Where a mapping has been mended since the snapshot before, so that what differs is no change in the data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.endpoints.base.fields import Endpoint
from app.intake.accounting import TableRead
from app.intake.files import Table
from app.intake.roles import SUBJECTS, roles_of
from app.language.reads import columns_from, reads_of
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.sheet import column_in


@dataclass(frozen=True)
class Mended:
    section: str
    file: str
    name: str
    """The plan's name for the column."""
    before: str
    now: str

    def is_read_by(self, plan: Plan, endpoint: Endpoint) -> bool:
        reads = [read for source in endpoint.sources for read in reads_of(source.table, *source.outcome_columns())]
        table = None if self.section == SUBJECTS else self.section.removeprefix("tables.")
        return self.name.casefold() in map(str.casefold, columns_from(table, with_source_columns(reads, plan.derived)))

    def finding(self, since: str) -> Finding:
        problem = f"`{self.name}` is read from this column. In {since} it was read from “{self.before}”."
        remedy = "An outcome that rests on it is not compared with that snapshot."
        return Finding(blocking=False, file=self.file, column=self.now, problem=problem, remedy=remedy)


def mended_columns(
    plan: Plan, read: Sequence[TableRead], before: Mapping[str, Mapping[str, str]] | None, tables: Sequence[Table]
) -> list[Mended]:
    """List the plan's columns that are now read from another of the file's, although the file still has the old one.

    If the old one is gone, the export has only renamed it, and its values can be compared.
    """
    roles, files = {role.section: role for role in roles_of(plan)}, {table.file: table for table in tables}
    pairs = (
        Mended(each.section, each.file, name, before[each.section].get(name, name), each.columns.get(name, name))
        for each in read
        if before and each.section in before and each.section in roles and each.file in files
        for name in roles[each.section].columns
    )
    changed = (each for each in pairs if each.before.casefold() != each.now.casefold())
    return [each for each in changed if column_in(files[each.file], each.before)]

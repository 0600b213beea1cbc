"""An endpoint's outcomes as they are recorded: one row for each enrolled subject, whatever its table's shape."""

from dataclasses import dataclass, replace

import pandas as pd

from app.endpoints.base.components import side_by_side
from app.endpoints.base.fields import Endpoint
from app.endpoints.open import reader_of
from app.intake.accounting import Origin
from app.intake.arrangement import Arrangement
from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.sheet import Sheet, column_in
from app.tables.sources import OutcomeRows, Roll
from app.tables.table import Table
from app.tables.values import among


@dataclass(frozen=True)
class RecordedOutcomes:
    """Reads the plan's endpoints and its supporting ones alike."""

    plan: Plan
    arranged: Arrangement
    listed: Sheet
    """The whole subject table."""
    enrolled: Sheet
    roll: Roll

    def read(self, endpoint: Endpoint) -> tuple[pd.DataFrame, Origin]:
        if endpoint.components:
            outcomes, origins = zip(*map(self.read, endpoint.components), strict=True)
            return side_by_side(outcomes), replace(origins[0], components=origins)
        rows = self._rows_of(endpoint)
        sheet = rows.sheet
        # A subject with many rows has no one row to point at.
        places = pd.Series(float("nan"), index=self.roll.subjects)
        column = next((column_in(sheet.table, each) for each in endpoint.outcome_columns()), None)
        if not endpoint.has_many_rows:
            places = rows.by_subject(sheet.file_rows(column))
        origin = Origin(sheet.table.file, column and _in_file(sheet.table, column), places)
        return reader_of(endpoint).gather(rows), origin

    def located(self, endpoint: Endpoint, origin: Origin, finding: Finding) -> Finding:
        """Give a finding of the cut the file that has its column, and the rows of any subjects that it names."""
        pairs = zip(endpoint.sources, origin.components or (origin,), strict=True)
        source, origin = next((pair for pair in pairs if finding.column in pair[0].outcome_columns()), (None, origin))
        table = self.arranged.outcomes[source.table] if source and source.table else self.enrolled.table
        rows = origin.rows[list(finding.subjects)].dropna().astype(int).sort_values().tolist() if source else []
        place = {
            "file": table.file,
            "column": finding.column and _in_file(table, finding.column),
            "rows": tuple(rows[:MOST_ROWS_LISTED]),
            "unlisted": max(0, len(rows) - MOST_ROWS_LISTED),
        }
        return finding.model_copy(update={**place, "subjects": ()})

    def _rows_of(self, endpoint: Endpoint) -> OutcomeRows:
        name, enrolled_on = endpoint.table, self.plan.subjects.enrolled
        if name is None:
            return OutcomeRows(self.enrolled, None, self.enrolled, self.roll, enrolled_on)
        table = self.plan.tables[name]
        sheet = Sheet(self.arranged.outcomes[name], self.plan.reading, self.enrolled.findings)
        if endpoint.has_many_rows and sheet.rows.empty:
            # An export that failed would otherwise pass for a trial with no events.
            problem = f"The table of “{endpoint.label}” has no rows."
            remedy = "Unless nothing has been recorded yet, export it again."
            sheet.add(Finding(blocking=False, prominent=True, file=sheet.table.file, problem=problem, remedy=remedy))
        sheet, column = sheet.only(sheet.meets(table.where)), table.subject or self.plan.subjects.id
        if endpoint.has_many_rows:
            ids = sheet.row_owners(column)
        else:
            ids = sheet.subject_ids(column, f"Pick one row for each subject, with `tables.{name}.where`.")
        unknown = ids.notna() & ~among(ids, self.listed.text(self.plan.subjects.id))
        problem = f"The subject table does not have this subject: {quoted(ids[unknown])}."
        sheet.note(unknown, column, problem, "The row is left out.", prominent=True)
        is_kept = among(ids, self.roll.subjects)
        sheet = sheet.only(is_kept if endpoint.has_many_rows else is_kept & ~ids.duplicated())
        return OutcomeRows(sheet, sheet.text(column), self.enrolled, self.roll, enrolled_on)


def _in_file(table: Table, column: str) -> str:
    """Name the file's own column, or all those from which this one is made."""
    if table.places is None or (own := column_in(table, column) or column) not in table.places.renamed:
        return table.aliases.get(column.casefold(), column)
    return ", ".join(filter(None, table.places.of(table.frame.index, own)["column"].unique())) or column

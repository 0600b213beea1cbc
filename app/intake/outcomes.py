"""An endpoint's outcomes as they are recorded: one row for each enrolled subject, whatever its table's shape."""

from dataclasses import dataclass, replace

import pandas as pd

from app.endpoints.base.components import side_by_side
from app.endpoints.base.fields import Endpoint
from app.endpoints.open import reader_of
from app.intake.accounting import Origin
from app.intake.arrangement import Arrangement
from app.plans.plan import Plan
from app.tables.findings import Finding, quoted
from app.tables.sheet import Sheet, column_in
from app.tables.sources import OutcomeRows, Roll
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
        if not endpoint.has_many_rows:
            places = rows.by_subject(pd.Series(sheet.rows, index=sheet.rows, copy=False))
        column = next((column_in(sheet.table, each) for each in endpoint.outcome_columns()), None)
        origin = Origin(sheet.table.file, column, places)
        return reader_of(endpoint).gather(rows), origin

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
        sheet.note(unknown, column, problem, "The row is left out.")
        is_kept = among(ids, self.roll.subjects)
        sheet = sheet.only(is_kept if endpoint.has_many_rows else is_kept & ~ids.duplicated())
        return OutcomeRows(sheet, sheet.text(column), self.enrolled, self.roll, enrolled_on)

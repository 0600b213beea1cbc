"""Reading each subject's visits, and leaving out those after the cut-off."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from app.document.numbers import counted
from app.endpoints.base.reading import OutcomeReader
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.endpoints.repeated_measures.reading import drafting
from app.endpoints.repeated_measures.reading.shapes import from_columns, from_rows, measurements
from app.tables.findings import Finding
from app.tables.guessing import Candidate, DraftEndpoint, RowsCandidate
from app.tables.likeness import Wanted
from app.tables.outcomes import Cutoff, is_pending
from app.tables.sheet import column_in
from app.tables.sources import OutcomeRows
from app.tables.table import Table as FileTable


class RepeatedMeasuresReader(OutcomeReader[RepeatedMeasuresEndpoint]):
    """A subject's row has each of the `value_columns`, and any `baseline`.

    Its `value` is the mean over the visits tested, and is unknown unless they have all of those.
    """

    draft_remark = "CHECK: `expected` is a placeholder, and the bounds depend on it. Give each visit its `day`."

    def gather(self, rows: OutcomeRows) -> pd.DataFrame:
        endpoint = self.endpoint
        columns = from_rows(endpoint, rows) if endpoint.has_many_rows else from_columns(endpoint, rows)
        if column := endpoint.subject_baseline:
            columns["baseline"] = rows.roll.by_subject(measurements(endpoint, rows.subjects, column))
        return pd.DataFrame(columns)

    def wanted_columns(self) -> Iterator[Wanted]:
        endpoint = self.endpoint
        yield Wanted(endpoint.column or "", kind="number", label=endpoint.label)
        yield Wanted(endpoint.visit or "", codes=tuple(code for each in endpoint.visits for code in each.codes))
        for column in (endpoint.baseline, endpoint.subject_baseline, *(each.column for each in endpoint.visits)):
            yield Wanted(column or "", kind="number")
        for column in (endpoint.date, *(each.date for each in endpoint.visits)):
            yield Wanted(column or "", kind="date")

    def standard_columns(self, table: FileTable) -> Mapping[str, str]:
        """Offer no stand-in for the value, since only the plan knows whether it is AVAL or CHG."""
        endpoint = self.endpoint
        names = ((endpoint.visit, "AVISIT"), (endpoint.date, "ADT"), (endpoint.baseline, "BASE"))
        return {ours: theirs for ours, theirs in names if ours and column_in(table, "AVISIT")}

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        endpoint = self.endpoint
        visits = recorded[endpoint.value_columns].mask(self._is_late(recorded, subjects, cutoff))
        has_begun, is_open = visits.notna().any(axis="columns"), self.is_followed(recorded, subjects, cutoff.day)
        if endpoint.subtract_baseline:
            visits = visits.sub(recorded["baseline"], axis="index")
        value = visits.iloc[:, endpoint.tested_places].mean(axis="columns", skipna=False)
        outcome = visits.assign(value=value, pending=False if is_open is None else is_open & ~has_begun)
        return outcome.assign(baseline=recorded["baseline"]) if endpoint.has_baseline else outcome

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        endpoint, names = self.endpoint, self.endpoint.value_columns
        has_value, column = recorded[names].notna(), endpoint.date or endpoint.outcome_columns()[0]
        if endpoint.subtract_baseline:
            has_value = has_value[recorded["baseline"].notna()]
        if late := int((has_value & cut.loc[has_value.index, names].isna()).to_numpy().sum()):
            problem = f"“{endpoint.label}” has {counted(late, 'value')} from after the cut-off."
            remedy = "They are left out. A visit with no date is taken to be held on its planned `day`."
            yield Finding(blocking=False, column=column, problem=problem, remedy=remedy)
        undated = sum(int((has_value[name] & recorded[f"{name} latest"].isna()).sum()) for name in names)
        if undated and cutoff.is_stated and endpoint.window is None:
            problem = f"“{endpoint.label}” has {counted(undated, 'value')} with no date to hold against the cut-off."
            remedy = "They count. Unless the data was cut already, give the dates, or each visit's planned `day`."
            yield Finding(blocking=False, prominent=True, column=column, problem=problem, remedy=remedy)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        days = self.endpoint.window
        return is_pending(subjects, days, cutoff) if days and cutoff else None

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        return drafting.from_columns(candidate)

    @classmethod
    def draft_standard(cls, table: FileTable) -> dict[str, DraftEndpoint]:
        return drafting.from_adam(table)

    @classmethod
    def draft_from_rows(cls, candidate: RowsCandidate) -> DraftEndpoint | None:
        return drafting.from_rows(candidate)

    def _is_late(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        """Flag the visits after the cut-off: by their date or, where that does not settle it, by their planned day."""
        late = pd.DataFrame(False, index=recorded.index, columns=self.endpoint.value_columns)
        if cutoff.day is None or not cutoff.is_stated:
            return late
        last = pd.Timestamp(cutoff.day)
        for name, visit in zip(late.columns, self.endpoint.visits, strict=True):
            late[name] = recorded[f"{name} earliest"] > last
            if visit.day:
                late[name] |= ~(recorded[f"{name} latest"] <= last) & is_pending(subjects, visit.day, cutoff.day)
        return late

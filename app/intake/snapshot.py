"""Uploaded tables to a checked snapshot, with the key split off if it came along."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

import pandas as pd

from app.intake import outcomes
from app.intake.adverse_events import read_adverse_events
from app.intake.arrangement import Arrangement, arrange
from app.intake.blinding import open_arm_columns
from app.intake.conduct import read_conduct
from app.intake.cutoff import stand_in_cutoff
from app.intake.derived import with_derived
from app.intake.diagnostic import read_feed, read_readings
from app.intake.files import Table
from app.intake.findings import Finding, UnusableData, quoted, stop_if_blocked
from app.intake.key import Key, holds_key, key_in
from app.intake.sheet import Sheet
from app.intake.sources import Source, Sources
from app.intake.supporting import read_supporting
from app.intake.trial_data import AdverseEvents, TrialData
from app.plans.endpoints import AnyEndpoint, FixedWindowEndpoint, TimeToEventEndpoint
from app.plans.plan import Plan

Frame = TypeVar("Frame", pd.DataFrame, pd.Series)


@dataclass(frozen=True)
class Intake:
    data: TrialData
    key: Key | None
    findings: list[Finding]


def read_snapshot(plan: Plan, tables: Sequence[Table], cutoff: date | None, *, split_key: bool) -> Intake:
    """Raises UnusableData with everything that blocks. Without a cut-off, the latest date in the data stands in."""
    arranged = arrange(plan, tables)
    findings = open_arm_columns(plan, arranged.subjects, arranged.adverse_events)
    arranged = with_derived(plan, arranged, cutoff, findings)
    listed = Sheet(arranged.subjects, plan.reading, findings)
    sheet = _enrolled(plan, listed, cutoff)
    ids = sheet.subject_ids(plan.subjects.id)
    # Duplicates block, but the other checks still run, so that all faults are listed at once.
    sheet = sheet.only(ids.notna() & ~ids.duplicated())
    key_tables = [
        table
        for table in [*arranged.spare, arranged.readings or arranged.subjects]
        if split_key and holds_key(plan, table)
    ]
    data = _Reader(plan, arranged, listed, sheet, cutoff).read()
    key = _one_key(plan, sheet, key_tables, arranged)
    findings += [
        Finding(blocking=False, file=table.file, problem="The plan reads nothing from this file.", remedy="")
        for table in arranged.spare
        if not any(table is used for used in key_tables)
    ]
    findings += [
        Finding(
            blocking=False,
            file=table.file,
            problem=f"The file does not state its encoding, and was read as {table.guessed_encoding}.",
            remedy="If letters look wrong, save it as UTF-8 or set `reading.encoding` in the plan.",
        )
        for table in tables
        if table.guessed_encoding
    ]
    stop_if_blocked(findings)
    if not data.enrolled:
        raise UnusableData(
            [f"{arranged.subjects.file}: No subject is enrolled by the cut-off. Check file and cut-off."]
        )
    return Intake(data, key, findings)


def _enrolled(plan: Plan, listed: Sheet, cutoff: date | None) -> Sheet:
    sheet = listed.only(listed.meets(plan.subjects.where))
    column = plan.subjects.enrolled
    if column is None:
        return sheet
    enrolled = sheet.dates(column)
    remedy = "The subject counts, with follow-up taken as complete, but is not in the accrual figure."
    sheet.note(sheet.text(column).isna(), column, "The date of enrolment is missing.", remedy)
    if cutoff is None:
        return sheet
    late = enrolled["earliest"] > pd.Timestamp(cutoff)
    sheet.note(late, column, "Enrolled after the cut-off.", "The subject is left out.")
    unclear = ~late & (enrolled["latest"] > pd.Timestamp(cutoff))
    sheet.note(unclear, column, "This partial date may fall after the cut-off.", "The subject counts.")
    return sheet.only(~late)


def _one_key(plan: Plan, enrolled: Sheet, tables: list[Table], arranged: Arrangement) -> Key | None:
    sheets = [enrolled if t is arranged.subjects else Sheet(t, plan.reading, enrolled.findings) for t in tables]
    # A blinded export keeps the secret column, and blanks it or fills it with one word.
    apart = {id(table) for table in arranged.spare}
    sheets = [
        sheet for sheet in sheets if id(sheet.table) in apart or sheet.text(plan.secret_columns()[0]).nunique() > 1
    ]
    keys = [key_in(plan, sheet) for sheet in sheets]
    stop_if_blocked(enrolled.findings)
    for other, sheet in zip(keys[1:], sheets[1:], strict=True):
        if differing := keys[0].differences(other):
            files = f"{sheets[0].table.file} and {sheet.table.file}"
            raise UnusableData([f"{files} disagree about {quoted(differing)}. Send only one key."])
    return keys[0] if keys else None


@dataclass(frozen=True)
class _Reader:
    plan: Plan
    arranged: Arrangement
    listed: Sheet
    sheet: Sheet
    stated_cutoff: date | None

    def read(self) -> TrialData:
        plan, sheet = self.plan, self.sheet
        enrolled = sheet.dates(plan.subjects.enrolled)
        columns = {
            "site": sheet.categories(plan.subjects.site),
            "safety_only": sheet.meets(plan.subjects.safety_only) & (plan.subjects.safety_only is not None),
            "enrolled": enrolled["earliest"],
            "enrolled_latest": enrolled["latest"],
            "last_seen": sheet.dates(plan.subjects.last_seen)["earliest"],
        }
        subjects = self._by_subject(pd.DataFrame(columns))
        first_dose = sheet.dates(plan.subjects.first_dose)["earliest"].fillna(enrolled["earliest"])
        cutoff = self.stated_cutoff or stand_in_cutoff(plan, subjects, sheet)
        flags = {name: sheet.meets(population.where) for name, population in plan.populations.items()}
        events = self._adverse_events(self._by_subject(first_dose))
        sources = self._sources(self._by_subject(first_dose), events)
        return TrialData(
            cutoff=cutoff,
            cutoff_is_stated=self.stated_cutoff is not None,
            subjects=subjects,
            populations=self._by_subject(pd.DataFrame(flags, index=sheet.rows)),
            baseline=[self._by_subject(self._typed(row.column, row.type, blocking=False)) for row in plan.baseline],
            outcomes={name: self._outcome(each, subjects, cutoff) for name, each in plan.endpoints.items()},
            adjustments={name: self._adjustment(each) for name, each in plan.endpoints.items()},
            adverse_events=events,
            readings=self._readings(subjects.index),
            feed=self._feed(),
            conduct=read_conduct(plan, sources),
            supporting=read_supporting(plan, sources),
        )

    def _sources(self, first_dose: pd.Series, events: AdverseEvents | None) -> Sources:
        tables, of_events = {}, None
        for name, table in self.plan.tables.items():
            sheet, column = self._sheet_of(self.arranged.outcomes[name]), table.subject or self.plan.subjects.id
            sheet = sheet.only(sheet.meets(table.where) & sheet.text(column).isin(first_dose.index))
            tables[name] = Source(sheet, sheet.text(column))
        if events is not None and self.arranged.adverse_events is not None:
            sheet = self._sheet_of(self.arranged.adverse_events)
            counted = pd.Series(sheet.rows.isin(events.rows.index), index=sheet.rows)
            of_events = Source(sheet.only(counted), events.rows["subject"])
        subjects = Source(self.sheet, self.sheet.text(self.plan.subjects.id))
        return Sources(subjects, of_events, tables, first_dose, self.stated_cutoff)

    def _readings(self, enrolled: pd.Index) -> pd.DataFrame | None:
        if self.plan.diagnostic is None or self.arranged.readings is None:
            return None
        sheet = self._sheet_of(self.arranged.readings)
        return read_readings(self.plan.diagnostic, sheet, subject=self.plan.subjects.id, enrolled=enrolled)

    def _feed(self) -> pd.DataFrame | None:
        if self.plan.diagnostic is None or self.arranged.feed is None:
            return None
        return read_feed(self.plan.diagnostic, self._sheet_of(self.arranged.feed), cutoff=self.stated_cutoff)

    def _sheet_of(self, table: Table) -> Sheet:
        return Sheet(table, self.plan.reading, self.sheet.findings)

    def _adverse_events(self, exposed_from: pd.Series) -> AdverseEvents | None:
        if self.arranged.adverse_events is None:
            return None
        sheet = self._sheet_of(self.arranged.adverse_events)
        listed = self.listed.text(self.plan.subjects.id)
        return read_adverse_events(
            self.plan, sheet, exposed_from=exposed_from, listed=listed, cutoff=self.stated_cutoff
        )

    def _by_subject(self, values: Frame) -> Frame:
        return values.set_axis(pd.Index(self.sheet.text(self.plan.subjects.id), name="subject")).sort_index()

    def _typed(self, column: str, kind: str, *, blocking: bool) -> pd.Series:
        return self.sheet.numbers(column, blocking=blocking) if kind == "number" else self.sheet.categories(column)

    def _adjustment(self, endpoint: AnyEndpoint) -> pd.DataFrame:
        kinds = dict.fromkeys(endpoint.strata, "category")
        if isinstance(endpoint, FixedWindowEndpoint):
            kinds |= {covariate.column: covariate.type for covariate in endpoint.covariates}
        columns = {column: self._typed(column, kind, blocking=True) for column, kind in kinds.items()}
        return self._by_subject(pd.DataFrame(columns, index=self.sheet.rows))

    def _outcome(self, endpoint: AnyEndpoint, subjects: pd.DataFrame, cutoff: date | None) -> pd.DataFrame:
        if endpoint.table is None:
            outcome = self._by_subject(outcomes.recorded(self.sheet, endpoint))
        else:
            outcome = self._from_table(endpoint, endpoint.table, subjects.index)
        # A stand-in cut-off can tell whose window is open, but must not censor follow-up.
        has_window = isinstance(endpoint, FixedWindowEndpoint)
        cut = outcomes.as_at_cutoff(outcome, endpoint, subjects, cutoff if has_window else self.stated_cutoff)
        if isinstance(endpoint, TimeToEventEndpoint) and (shortened := cut["time"] < outcome["time"]).any():
            events = int(outcome["value"][shortened].sum())
            problem = (
                f"Follow-up runs past the cut-off for {shortened.sum():,} subjects, {events:,} of them with an event."
            )
            remedy = (
                "They are censored at the cut-off. If that is a surprise, check the cut-off and the endpoint's `unit`."
            )
            self.sheet.add(
                Finding(blocking=False, prominent=events > 0, column=endpoint.time, problem=problem, remedy=remedy)
            )
        if isinstance(endpoint, TimeToEventEndpoint) and self.stated_cutoff and not self.plan.subjects.enrolled:
            problem = "The plan names no date of enrolment, so follow-up cannot be cut at the cut-off."
            remedy = "All of it counts. Unless the data was cut already, add `subjects.enrolled`."
            self.sheet.add(
                Finding(blocking=False, prominent=True, column=endpoint.time, problem=problem, remedy=remedy)
            )
        return cut

    def _from_table(self, endpoint: AnyEndpoint, name: str, subjects: pd.Index) -> pd.DataFrame:
        table = self.plan.tables[name]
        sheet = self._sheet_of(self.arranged.outcomes[name])
        sheet = sheet.only(sheet.meets(table.where))
        column = table.subject or self.plan.subjects.id
        ids = sheet.subject_ids(column, f"Pick one row for each subject, with `tables.{name}.where`.")
        unknown = ids.notna() & ~ids.isin(self.listed.text(self.plan.subjects.id))
        problem = f"The subject table does not have this subject: {quoted(ids[unknown])}."
        sheet.note(unknown, column, problem, "The row is left out.")
        sheet = sheet.only(ids.isin(subjects) & ~ids.duplicated())
        return outcomes.recorded(sheet, endpoint).set_axis(pd.Index(sheet.text(column))).reindex(subjects)

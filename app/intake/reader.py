"""A snapshot's arranged tables to typed ones."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from app.endpoints.base.fields import Endpoint
from app.endpoints.open import reader_of
from app.intake.accounting import Origin
from app.intake.adverse_events import read_adverse_events
from app.intake.arrangement import Arrangement
from app.intake.conduct import read_conduct
from app.intake.cutoff import stand_in_cutoff
from app.intake.files import Table
from app.intake.files.notes import reading_findings
from app.intake.outcomes import RecordedOutcomes
from app.intake.plausibility import check_plausibility
from app.intake.roles import roles_of
from app.intake.supporting import read_supporting
from app.language.reads import columns_from, reads_of
from app.plans.derived import with_source_columns
from app.plans.plan import Plan
from app.tables.sheet import Sheet, column_in
from app.tables.sources import Roll, Source, Sources
from app.tables.trial_data import AdverseEvents, TrialData


@dataclass(frozen=True)
class Reader:
    plan: Plan
    arranged: Arrangement
    listed: Sheet
    sheet: Sheet
    roll: Roll
    stated_cutoff: date | None
    origins: dict[str, Origin] = field(default_factory=dict)
    early_events: dict[str, pd.Series] = field(default_factory=dict)
    is_rehearsal: bool = False

    def read(self) -> TrialData:
        plan, sheet = self.plan, self.sheet
        self._note_reading()
        enrolled = sheet.dates(plan.subjects.enrolled)
        columns = {
            "safety_only": sheet.meets(plan.subjects.safety_only) if plan.subjects.safety_only else False,
            "enrolled": enrolled["earliest"],
            "enrolled_latest": enrolled["latest"],
            "last_seen": sheet.dates(plan.subjects.last_seen)["earliest"],
        }
        subjects = self.roll.by_subject(pd.DataFrame(columns, copy=False))
        subjects.insert(0, "site", self._typed(plan.subjects.site, "category", blocking=False))
        if plan.clusters:
            subjects["cluster"] = self._clusters(plan.clusters.column)
        first_dose = subjects["enrolled"].rename("earliest")
        if plan.subjects.first_dose:
            first_dose = self.roll.by_subject(sheet.dates(plan.subjects.first_dose)["earliest"]).fillna(first_dose)
        cutoff = self.stated_cutoff or stand_in_cutoff(plan, subjects, sheet, is_rehearsal=self.is_rehearsal)
        flags = {name: sheet.meets(population.where) for name, population in plan.populations.items()}
        events, counted = self._adverse_events(first_dose)
        sources = self._sources(first_dose, events, counted)
        baseline = [self._typed(row.column, row.type, blocking=False) for row in plan.baseline]
        outcomes = {name: self._outcome(name, subjects, cutoff) for name in plan.endpoints}
        adjustments = {name: self._adjustment(each) for name, each in plan.endpoints.items()}
        own_tables = self._own_tables(subjects.index)
        data = TrialData(
            cutoff=cutoff,
            cutoff_is_stated=self.stated_cutoff is not None,
            subjects=subjects,
            populations=self.roll.by_subject(pd.DataFrame(flags, index=sheet.rows)),
            baseline=baseline,
            outcomes=outcomes,
            adjustments=adjustments,
            adverse_events=events,
            readings=None,
            feed=None,
            conduct=read_conduct(plan, sources),
            supporting=read_supporting(plan, sources, self._recorded),
            early_events=self.early_events,
            of_clusters=self._of_clusters(subjects["cluster"]) if plan.clusters else frozenset(),
        ).with_own_tables(own_tables)
        check_plausibility(plan, sources, data)
        return data

    def _note_reading(self) -> None:
        """Say what was set aside in each table that is used, the key included, and block a repeated name."""
        plan, tables, key = self.plan, self.arranged.by_section(), self.plan.key_file_columns()
        used = [(tables[role.section], [*role.columns, *key[1:]]) for role in roles_of(plan) if role.section in tables]
        used += [(table, key) for table in self.arranged.spare if all(column_in(table, name) for name in key)]
        for table, columns in used:
            for finding in reading_findings(table, columns):
                self.sheet.add(finding)

    def _sources(self, first_dose: pd.Series, events: AdverseEvents | None, counted: Sheet | None) -> Sources:
        tables, of_events = {}, None
        for name, table in self.plan.tables.items():
            sheet, column = self._sheet_of(self.arranged.outcomes[name]), table.subject or self.plan.subjects.id
            sheet = sheet.only(sheet.meets(table.where) & sheet.is_among(column, first_dose.index))
            tables[name] = Source(sheet, sheet.text(column))
        if events is not None and counted is not None:
            of_events = Source(counted, events.rows["subject"])
        subjects = Source(self.sheet, self.sheet.text(self.plan.subjects.id))
        return Sources(subjects, of_events, tables, first_dose, self.stated_cutoff, self.roll)

    def _own_tables(self, enrolled: pd.Index) -> dict[str, pd.DataFrame]:
        return {
            role.section: reader.read(role, self._sheet_of(table), enrolled=enrolled, cutoff=self.stated_cutoff)
            for reader in self.plan.own_readers
            for role in reader.tables()
            if (table := self.arranged.own.get(role.section))
        }

    def _sheet_of(self, table: Table) -> Sheet:
        return Sheet(table, self.plan.reading, self.sheet.findings)

    def _adverse_events(self, exposed_from: pd.Series) -> tuple[AdverseEvents, Sheet] | tuple[None, None]:
        if self.arranged.adverse_events is None:
            return None, None
        sheet = self._sheet_of(self.arranged.adverse_events)
        listed = self.listed.text(self.plan.subjects.id)
        return read_adverse_events(
            self.plan, sheet, exposed_from=exposed_from, listed=listed, cutoff=self.stated_cutoff
        )

    def _typed(self, column: str | None, kind: str, *, blocking: bool) -> pd.Series:
        """By subject."""
        if column and kind == "number":
            return self.roll.by_subject(self.sheet.numbers(column, blocking=blocking))
        return self.sheet.categories(column, self.roll.positions).set_axis(self.roll.subjects)

    def _clusters(self, column: str) -> pd.Series:
        """Read each subject's cluster. One with none cannot be analysed, and to leave them out would be a choice."""
        clusters = self.sheet.categories(column, na_is_blank=True)
        remedy = "Fill it in. Every subject belongs to the cluster that was randomised."
        self.sheet.note(clusters.isna(), column, "The cluster is missing.", remedy, blocking=True)
        return self.roll.by_subject(clusters)

    def _of_clusters(self, clusters: pd.Series) -> frozenset[str]:
        """Find the columns that differ between clusters and within none, of those that pick or group subjects."""
        plan = self.plan
        reads = reads_of(
            None, *(each.where for each in plan.populations.values()), *(row.column for row in plan.baseline)
        )
        reads += [read for each in plan.analyses for read in each.reads()]

        def is_of_clusters(column: str) -> bool:
            values = self.roll.by_subject(self.sheet.text(column)).str.strip().str.casefold()
            # A blank may be a value that is missing, or the "no" of a flag.
            return any(
                values.groupby(clusters).nunique(dropna=drops).max() <= 1 < values.nunique(dropna=drops)
                for drops in (True, False)
            )

        columns = columns_from(None, with_source_columns(reads, plan.derived)) if plan.has_masked_reviews else []
        return frozenset(column.casefold() for column in columns if is_of_clusters(column))

    def _adjustment(self, endpoint: Endpoint) -> pd.DataFrame:
        columns = {each.column: self._typed(each.column, each.type, blocking=True) for each in endpoint.adjusted_for()}
        return pd.DataFrame(columns, index=self.roll.subjects)

    @property
    def _recorded(self) -> RecordedOutcomes:
        return RecordedOutcomes(self.plan, self.arranged, self.listed, self.sheet, self.roll)

    def _outcome(self, name: str, subjects: pd.DataFrame, day: date | None) -> pd.DataFrame:
        endpoint = self.plan.endpoints[name]
        reader, (recorded, self.origins[name]) = reader_of(endpoint), self._recorded.read(endpoint)
        cutoff = self.plan.cutoff_on(day, is_stated=self.stated_cutoff is not None)
        cut = reader.at_cutoff(recorded, subjects, cutoff)
        if name in self.plan.safety_endpoints:
            self.early_events[name] = cut["pending"] & (recorded["value"] > 0)
        for finding in (
            *reader.cutoff_findings(recorded, cut, cutoff),
            *reader.counting_findings(recorded, subjects, cutoff),
        ):
            self.sheet.add(self._recorded.located(endpoint, self.origins[name], finding))
        return cut

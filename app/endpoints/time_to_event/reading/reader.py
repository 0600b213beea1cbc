"""Reading a time to event, and censoring it at the cut-off."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import pandas as pd

from app.endpoints.base.death_words import means_any_death
from app.endpoints.base.follow_up import (
    LIMIT,
    HeldTimes,
    events_in_doubt,
    note_half_an_outcome,
    time_to_cutoff,
    undated_events,
    undated_follow_up,
)
from app.endpoints.base.reading import KnownDeaths, OutcomeReader, coded_events
from app.endpoints.time_to_event.fields import F, TimeToEventEndpoint
from app.endpoints.time_to_event.reading.composite import START, composite_limit, earliest_part, read_composite
from app.endpoints.time_to_event.reading.drafting import draft_composite
from app.language.section import Code
from app.tables.findings import Finding
from app.tables.guessing import (
    Candidate,
    DraftEndpoint,
    codes_of,
    time_beside,
    unit_named_in,
    values_of,
)
from app.tables.likeness import Wanted
from app.tables.outcomes import DAYS_IN, Cutoff, derived_limit
from app.tables.sheet import Sheet, column_in
from app.tables.sources import OutcomeRows
from app.tables.table import Table as FileTable

_MOST_PARAMETERS = 6


class FollowedReader(OutcomeReader[F]):
    """The `value` is 1 for an event and 0 for censoring, at `time`. A composite also has the columns of its parts."""

    def gather(self, rows: OutcomeRows) -> pd.DataFrame:
        if not self.endpoint.parts:
            return super().gather(rows)
        parts = read_composite(self.endpoint, rows)
        return earliest_part(self.endpoint, parts).assign(**{START: parts[START]})

    def values(self, sheet: Sheet) -> pd.DataFrame:
        column = self.endpoint.time
        assert column is not None
        time = sheet.numbers(column, blocking=True)
        sheet.note(time < 0, column, "The time is negative.", "Correct it.", blocking=True)
        event, status = self._events(sheet), self.endpoint.status or self.endpoint.censored
        assert status is not None
        note_half_an_outcome(sheet, time.isna() & event.notna(), lacking=column, known=status)
        note_half_an_outcome(sheet, time.notna() & event.isna(), lacking=status, known=column)
        return pd.DataFrame({"value": event.where(time.notna()), "time": time, LIMIT: derived_limit(sheet, column)})

    def _events(self, sheet: Sheet, other_ends: tuple[Code, ...] = ()) -> pd.Series:
        endpoint = self.endpoint
        if endpoint.status is not None:
            fields = "`event`, `competing` or `no_event`" if other_ends else "`event` or `no_event`"
            no_event = endpoint.no_event + other_ends
            return coded_events(sheet, endpoint.status, endpoint.event, no_event, (), fields=fields)
        assert endpoint.censored is not None
        codes = sheet.numbers(endpoint.censored, blocking=True)
        remedy = "Write 0 for an event, or a positive number for censoring."
        sheet.note(codes < 0, endpoint.censored, "The censoring code is negative.", remedy, blocking=True)
        return codes.eq(0).astype(float).where(codes.notna())

    def wanted_columns(self) -> Iterator[Wanted]:
        if self.endpoint.time:
            yield Wanted(self.endpoint.time, kind="number")
        yield from (Wanted(part.date, kind="date", label=part.label) for part in self.endpoint.parts)

    def standard_columns(self, table: FileTable) -> Mapping[str, str]:
        time, censored = self.endpoint.time, self.endpoint.censored
        return {time: "AVAL", censored: "CNSR"} if time and censored and column_in(table, "CNSR") else {}

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        if self.endpoint.parts:
            return earliest_part(self.endpoint, recorded, composite_limit(self.endpoint, recorded, cutoff))
        # A status derived over a window is blank while that is open. Leaving those out would keep only events.
        is_at_risk = recorded["pending"].eq(True) & recorded["value"].isna() & recorded["time"].notna()
        value, held = recorded["value"].mask(is_at_risk, 0.0), self._held(recorded, subjects, cutoff)
        is_late = held.is_late & value.notna()
        return recorded.drop(columns=LIMIT).assign(
            pending=False, value=value.mask(is_late, 0.0), time=recorded["time"].mask(is_late, held.longest)
        )

    def _held(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> HeldTimes:
        return time_to_cutoff(recorded["time"], self.endpoint.unit, subjects["enrolled"], cutoff, recorded[LIMIT])

    def counting_findings(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        if self.endpoint.time:
            held, is_event = self._held(recorded, subjects, cutoff), recorded["value"].eq(1)
            yield from events_in_doubt(self.endpoint.time, int((held.is_in_doubt & is_event).sum()))
            yield from undated_events(self.endpoint.time, held, is_event)

    def overlooks_death(self, outcome: pd.DataFrame, deaths: KnownDeaths) -> pd.Series:
        if self.endpoint.mixes_outcomes or not means_any_death(self.endpoint.label):
            return super().overlooks_death(outcome, deaths)
        # A death that is later than any that the endpoint has may lie beyond the period that it covers.
        covered = outcome["time"][outcome["value"].eq(1)].max() * DAYS_IN[self.endpoint.unit]
        followed = outcome["time"] * DAYS_IN[self.endpoint.unit]
        return outcome["value"].eq(0) & (deaths.day.lt(covered) | deaths.day.lt(followed))

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        column = self.endpoint.time
        if (shortened := cut["time"] < recorded["time"]).any():
            events = int(recorded["value"][shortened].sum())
            problem = (
                f"Follow-up runs past the cut-off for {shortened.sum():,} subjects, {events:,} of them with an event."
            )
            doubted = "the cut-off and the endpoint's `unit`" if column else "the cut-off"
            remedy = f"They are censored at the cut-off. If that is a surprise, check {doubted}."
            place = column or self.endpoint.until
            yield Finding(blocking=False, prominent=events > 0, column=place, problem=problem, remedy=remedy)
        if column:
            yield from undated_follow_up(column, cutoff, recorded[LIMIT])

    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        return outcome["value"].ne(1)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series:
        return self.is_unfinished(outcome)


class TimeToEventReader(FollowedReader[TimeToEventEndpoint]):
    draft_remark = (
        "CHECK: if the day of enrolment is day 0, state `count_first_day: false` under the plan's `reading`.\n"
        "To compare the arms up to a `horizon`, and not by hazards: `type: restricted-mean` or `fixed-time-survival`."
    )

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        table, status = candidate.table, candidate.column
        if (codes := codes_of(values_of(table, status))) is None or candidate.better != "lower":
            return None
        if (time := time_beside(candidate)) is None:
            return None
        fields = {"label": candidate.label, "type": "time-to-event", "time": time, "unit": unit_named_in(time)}
        return DraftEndpoint({**fields, "status": status, **codes, "better": "lower"}, [status, time])

    @classmethod
    def draft_from_several(cls, candidates: Sequence[Candidate]) -> DraftEndpoint | None:
        return draft_composite(candidates)

    @classmethod
    def draft_standard(cls, table: FileTable) -> dict[str, DraftEndpoint]:
        """Draft an endpoint for each of the first parameters of ADaM's table of times to events."""
        code, label_column = column_in(table, "PARAMCD"), column_in(table, "PARAM")
        if not (code and column_in(table, "CNSR") and column_in(table, "AVAL")):
            return {}
        drafts = {}
        firsts = table.frame.dropna(subset=code).drop_duplicates(code).head(_MOST_PARAMETERS).fillna("")
        for _, row in firsts.iterrows():
            name, label = row[code].lower(), (label_column and row[label_column]) or row[code]
            fields = {"label": label[:200], "type": "time-to-event", "table": name, "time": "AVAL", "censored": "CNSR"}
            fields |= {"unit": unit_named_in(f"{label} {row.get('AVALU', '')}"), "better": "lower"}
            drafts[name] = DraftEndpoint(fields, ["AVAL"], rows={"where": {"column": code, "is": row[code]}})
        return drafts

"""Reading a time to event, and censoring it at the cut-off."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from app.endpoints.base.follow_up import LIMIT, HeldTimes, events_in_doubt, time_to_cutoff, undated_follow_up
from app.endpoints.base.reading import OutcomeReader, coded_events
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.tables.findings import Finding
from app.tables.guessing import (
    Candidate,
    DraftEndpoint,
    codes_of,
    is_named_like_a_time,
    sample,
    unit_named_in,
    values_of,
)
from app.tables.likeness import Wanted, are_numbers
from app.tables.outcomes import Cutoff, derived_limit
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table as FileTable

_MOST_PARAMETERS = 6


class TimeToEventReader(OutcomeReader[TimeToEventEndpoint]):
    """The `value` is 1 for an event and 0 for censoring, at `time`."""

    def values(self, sheet: Sheet) -> pd.DataFrame:
        endpoint = self.endpoint
        time = sheet.numbers(endpoint.time, blocking=True)
        sheet.note(time < 0, endpoint.time, "The time is negative.", "Correct it.", blocking=True)
        if endpoint.censored is not None:
            codes = sheet.numbers(endpoint.censored, blocking=True)
            remedy = "Write 0 for an event, or a positive number for censoring."
            sheet.note(codes < 0, endpoint.censored, "The censoring code is negative.", remedy, blocking=True)
            event = codes.eq(0).astype(float).where(codes.notna())
        else:
            assert endpoint.status is not None
            event = coded_events(sheet, endpoint.status, endpoint.event, endpoint.no_event, ())
        return pd.DataFrame(
            {"value": event.where(time.notna()), "time": time, LIMIT: derived_limit(sheet, endpoint.time)}
        )

    def wanted_columns(self) -> Iterator[Wanted]:
        yield Wanted(self.endpoint.time, kind="number")

    def standard_columns(self, table: FileTable) -> Mapping[str, str]:
        censored = self.endpoint.censored
        return {self.endpoint.time: "AVAL", censored: "CNSR"} if censored and column_in(table, "CNSR") else {}

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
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
        is_in_doubt = self._held(recorded, subjects, cutoff).is_in_doubt & recorded["value"].eq(1)
        yield from events_in_doubt(self.endpoint.time, int(is_in_doubt.sum()))

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        column = self.endpoint.time
        if (shortened := cut["time"] < recorded["time"]).any():
            events = int(recorded["value"][shortened].sum())
            problem = (
                f"Follow-up runs past the cut-off for {shortened.sum():,} subjects, {events:,} of them with an event."
            )
            remedy = (
                "They are censored at the cut-off. If that is a surprise, check the cut-off and the endpoint's `unit`."
            )
            yield Finding(blocking=False, prominent=events > 0, column=column, problem=problem, remedy=remedy)
        yield from undated_follow_up(column, cutoff, recorded[LIMIT])

    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        return outcome["value"].ne(1)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series:
        return self.is_unfinished(outcome)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        table, status = candidate.table, candidate.column
        if (codes := codes_of(values_of(table, status))) is None or candidate.better != "lower":
            return None
        times = (each for each in candidate.free if is_named_like_a_time(each) and are_numbers(sample(table, each)))
        if (time := next(times, None)) is None:
            return None
        fields = {"label": candidate.label, "type": "time-to-event", "time": time, "unit": unit_named_in(time)}
        return DraftEndpoint({**fields, "status": status, **codes, "better": "lower"}, [status, time])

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

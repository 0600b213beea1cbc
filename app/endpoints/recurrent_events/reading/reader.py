"""Reading each subject's events, and cutting both those and the time at risk at the cut-off."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from app.document.numbers import counted
from app.endpoints.base.follow_up import (
    LIMIT,
    HeldTimes,
    as_written,
    events_in_doubt,
    time_to_cutoff,
    undated_events,
    undated_follow_up,
)
from app.endpoints.base.reading import KnownDeaths, OutcomeReader
from app.endpoints.counts.reading import placeholder
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.endpoints.recurrent_events.reading.gathering import by_subject, flattened, from_dates, from_times
from app.tables.findings import Finding
from app.tables.guessing import DraftEndpoint, Entry, RowsCandidate, is_named_like_recurrences, sample
from app.tables.likeness import Wanted, are_dates
from app.tables.outcomes import DAYS_IN, Cutoff, days_between, is_pending
from app.tables.sources import OutcomeRows


class RecurrentEventsReader(OutcomeReader[RecurrentEventsEndpoint]):
    """The `value` is the number of a subject's `times`, which lie within their `time` at risk.

    It is unknown if that is. Both are in the endpoint's `unit`.
    """

    draft_remark = "CHECK: `expected` is a placeholder, and the bounds depend on it."

    def gather(self, rows: OutcomeRows) -> pd.DataFrame:
        return from_dates(self.endpoint, rows) if self.endpoint.date else from_times(self.endpoint, rows)

    def wanted_columns(self) -> Iterator[Wanted]:
        endpoint = self.endpoint
        yield from (Wanted(column or "", kind="date") for column in (endpoint.date, *endpoint.followed_until))
        yield from (Wanted(column or "", kind="number") for column in (endpoint.time, endpoint.follow_up))

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        endpoint, (places, times) = self.endpoint, flattened(recorded["times"])
        length, window = DAYS_IN[endpoint.unit], endpoint.window_days or np.inf
        if endpoint.date:
            end = np.minimum(self._days_followed(recorded, subjects, cutoff), window)
            times = times + cutoff.counts_first_day
            is_in, end, times = times <= end[places], end / length, times / length
        else:
            followed, events = self._held(recorded, subjects, cutoff)
            cut = recorded["time"].mask(followed.is_late, followed.longest).clip(upper=window / length)
            end = as_written(cut, times, endpoint.unit).to_numpy()
            # A file's weeks, months or years are rounded, which must not push an event on the last day past it.
            is_in = ~events.is_late.to_numpy() & (times * length <= window + (0.5 if length > 1 else 0.0))
        count = np.bincount(places[is_in], minlength=len(end))
        # An event in no time has no rate.
        is_known = np.isfinite(end) & ((end > 0) | (count == 0))
        is_in &= is_known[places]
        columns = {"value": np.where(is_known, count, np.nan), "time": np.where(is_known, end, np.nan)}
        kept = by_subject(places[is_in], np.minimum(times, end[places])[is_in], recorded.index)
        return pd.DataFrame(columns, index=recorded.index).assign(times=kept, pending=False)

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        endpoint, is_known, events = self.endpoint, cut["value"].notna(), recorded["times"].map(len)
        column, label = endpoint.outcome_columns()[0], f"“{endpoint.label}”"
        if late := int((events - cut["value"]).sum()):
            limit = "the cut-off, or the end of its window" if endpoint.window_days else "the cut-off"
            problem = f"{label} has {counted(late, 'event')} from after {limit}."
            remedy = "They are left out, and so is the time at risk after it."
            yield Finding(blocking=False, column=column, problem=problem, remedy=remedy)
        if not is_known.all():
            problem = (
                f"{label} has no time at risk for {counted(int((~is_known).sum()), 'subject')}, "
                f"with {counted(int(events[~is_known].sum()), 'event')}."
            )
            remedy = "They are left out. Check their dates of enrolment and their end of follow-up."
            if endpoint.date and not endpoint.blank_is_ongoing:
                remedy += " If a blank means that follow-up goes on, add `blank_is_ongoing: true`."
            # With several dates of an end, the findings of their rows name the one at fault.
            end = endpoint.subject_columns()[0] if len(endpoint.followed_until) < 2 else None
            yield Finding(blocking=False, prominent=True, column=end, problem=problem, remedy=remedy)
        if endpoint.time:
            yield from undated_follow_up(column, cutoff, recorded[LIMIT])

    def counting_findings(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        if column := self.endpoint.time:
            events = self._held(recorded, subjects, cutoff)[1]
            yield from events_in_doubt(column, int(events.is_in_doubt.sum()))
            yield from undated_events(column, events)

    def overlooks_death(self, outcome: pd.DataFrame, deaths: KnownDeaths) -> pd.Series:
        followed = outcome["time"] * DAYS_IN[self.endpoint.unit]
        is_ongoing = (followed > deaths.undated_by - 0.5) & self.endpoint.blank_is_ongoing
        # The day of enrolment may count, and a file's time may be rounded by half a day.
        return (followed > deaths.day + 1.5) | is_ongoing

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        days = self.endpoint.window_days
        return is_pending(subjects, days, cutoff) if days and cutoff else None

    @classmethod
    def draft_from_rows(cls, candidate: RowsCandidate) -> DraftEndpoint | None:
        table, asked = candidate.table, candidate.outcome
        if not ((asked or is_named_like_recurrences(table.name)) and candidate.enrolled and candidate.last_seen):
            return None
        columns = [asked] if asked else candidate.free
        dated = (each for each in columns if len(sample(table, each)) and are_dates(sample(table, each)))
        if (column := next(dated, None)) is None:
            return None
        fields: Entry = {"label": table.name.replace("_", " ").capitalize()[:200], "type": "recurrent-events"}
        fields |= {"table": candidate.name, "date": column, "followed_until": candidate.last_seen}
        return DraftEndpoint(fields | placeholder(), [column], rows={"file": table.name})

    def _days_followed(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> np.ndarray:
        """A cut-off that is not stated ends only the follow-up that has no end of its own."""
        days = recorded["time"].to_numpy()
        if cutoff.day is not None:
            longest = days_between(subjects["enrolled"], pd.Timestamp(cutoff.day), count_first_day=False)
            days = np.where(np.isinf(days) | cutoff.is_stated, np.minimum(days, longest.to_numpy(dtype=float)), days)
        return np.asarray(days + cutoff.counts_first_day)

    def _held(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> tuple[HeldTimes, HeldTimes]:
        """Hold to the cut-off each subject's follow-up, and each event."""
        unit, (places, times) = self.endpoint.unit, flattened(recorded["times"])
        enrolled, limit = (each.iloc[places].reset_index(drop=True) for each in (subjects["enrolled"], recorded[LIMIT]))
        return (
            time_to_cutoff(recorded["time"], unit, subjects["enrolled"], cutoff, recorded[LIMIT]),
            time_to_cutoff(pd.Series(times, dtype=float), unit, enrolled, cutoff, limit),
        )

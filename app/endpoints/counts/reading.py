"""Reading each subject's count of events and time at risk."""

import re
from collections.abc import Iterator

import pandas as pd

from app.document.numbers import counted
from app.endpoints.base.follow_up import LIMIT, note_half_an_outcome, time_to_cutoff, undated_follow_up
from app.endpoints.base.reading import FixedWindowReader
from app.endpoints.counts.fields import CountsEndpoint
from app.stats.counts.columns import MOST_EVENTS
from app.tables.findings import Finding
from app.tables.guessing import (
    Candidate,
    DraftEndpoint,
    Entry,
    is_named_like_a_time,
    is_named_like_recurrences,
    sample,
    unit_named_in,
    values_of,
)
from app.tables.likeness import Wanted, are_numbers, bare
from app.tables.outcomes import Cutoff, derived_limit
from app.tables.sheet import Sheet

# Times beyond these are no real ones, and would overflow the model.
_SHORTEST, _LONGEST = 0.000001, 1_000_000_000
_AT_RISK = re.compile(r"\w*(atrisk|exposure|followup|person(time|years))\w*")


def times_at_risk(sheet: Sheet, column: str) -> pd.Series:
    """Read each subject's time at risk. One that is negative, or of no real size, blocks."""
    time = sheet.numbers(column, blocking=True).astype(float)
    is_no_time = time.notna() & time.ne(0) & ~time.between(_SHORTEST, _LONGEST)
    problem = f"A time at risk must be 0, or from {_SHORTEST:f} to {_LONGEST:,}."
    sheet.note(is_no_time, column, problem, "Correct it, or give the times in another `unit`.", blocking=True)
    return time


def placeholder() -> Entry:
    """Return the fields that a starter plan needs, and the data cannot tell."""
    return {"better": "lower", "expected": {"rate_ratio": 0.7, "control_rate": 1, "dispersion": 1, "follow_up": 1}}


class CountsReader(FixedWindowReader[CountsEndpoint]):
    """The `value` is the count, over `time`. It is unknown if either is."""

    draft_remark = "CHECK: `expected` is a placeholder, and the bounds depend on it. Add any `window_days`."

    def values(self, sheet: Sheet) -> pd.DataFrame:
        column, at_risk = self.endpoint.column, self.endpoint.time
        known = sheet.only(~sheet.holds(column, self.endpoint.missing))
        count = known.numbers(column, blocking=True).reindex(sheet.rows)
        time = times_at_risk(known, at_risk).reindex(sheet.rows)
        is_no_count = count.notna() & ~(count.between(0, MOST_EVENTS) & count.eq(count.round()))
        problem = f"A count of events must be a whole number from 0 to {MOST_EVENTS:,}."
        remedy = "Correct it, or list it under the endpoint's `missing` if it means unknown."
        sheet.note(is_no_count, column, problem, remedy, blocking=True)
        problem, remedy = "The subject has events, but no time at risk.", "Correct it. Count the first day as day 1."
        sheet.note(time.eq(0) & count.gt(0), at_risk, problem, remedy, blocking=True)
        note_half_an_outcome(sheet, time.isna() & count.notna(), lacking=at_risk, known=column)
        return pd.DataFrame({"value": count.where(time.notna()), "time": time, LIMIT: derived_limit(sheet, at_risk)})

    def wanted_columns(self) -> Iterator[Wanted]:
        yield Wanted(self.endpoint.column, kind="number", label=self.endpoint.label)
        yield Wanted(self.endpoint.time, kind="number")

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        """Mark as `is_late` the counts that run past the cut-off, since a count does not say which events to drop.

        Those subjects stay in. Leaving them out would keep only the ones who left early.
        """
        outcome = super().at_cutoff(recorded, subjects, cutoff)
        held = time_to_cutoff(outcome["time"], self.endpoint.unit, subjects["enrolled"], cutoff, outcome[LIMIT])
        return outcome.drop(columns=LIMIT).assign(is_late=held.is_late & outcome["value"].notna())

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        if late := int(cut["is_late"].sum()):
            yield Finding(
                blocking=False,
                prominent=True,
                column=self.endpoint.time,
                subjects=tuple(cut.index[cut["is_late"]]),
                problem=f"The time at risk runs past the cut-off for {counted(late, 'subject')}.",
                remedy="A count cannot be cut, so all of it is analysed. Check the cut-off and the endpoint's `unit`, "
                "or ask for counts up to the cut-off.",
            )
        yield from undated_follow_up(self.endpoint.time, cutoff, recorded[LIMIT])

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        table, column = candidate.table, candidate.column
        counts, values = pd.to_numeric(sample(table, column), errors="coerce"), values_of(table, column)
        # Two values are more likely a status, with its time to an event.
        if (
            not is_named_like_recurrences(column)
            or len(values) < 3
            or (counts.ge(0) & counts.mod(1).eq(0)).mean() < 0.9
        ):
            return None
        named = [each for each in candidate.free if _AT_RISK.fullmatch(bare(each))]
        named += [each for each in candidate.free if is_named_like_a_time(each)]
        times = (each for each in named if each != column and are_numbers(sample(table, each)))
        if (time := next(times, None)) is None:
            return None
        fields: Entry = {"label": candidate.label, "type": "counts", "column": column, "time": time}
        return DraftEndpoint(fields | {"unit": unit_named_in(time)} | placeholder(), [column, time])

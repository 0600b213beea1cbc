"""Reading each subject's count of events and time at risk."""

from collections.abc import Iterator

import pandas as pd

from app.document.numbers import counted
from app.endpoints.base.follow_up import LIMIT, time_to_cutoff, undated_follow_up
from app.endpoints.base.reading import FixedWindowReader
from app.endpoints.counts.fields import CountsEndpoint
from app.stats.counts.columns import MOST_EVENTS
from app.tables.findings import Finding
from app.tables.likeness import Wanted
from app.tables.outcomes import Cutoff, derived_limit
from app.tables.sheet import Sheet

# Times beyond these are no real ones, and would overflow the model.
_SHORTEST, _LONGEST = 0.000001, 1_000_000_000


class CountsReader(FixedWindowReader[CountsEndpoint]):
    """The `value` is the count, over `time`. It is unknown if either is."""

    def values(self, sheet: Sheet) -> pd.DataFrame:
        column, at_risk = self.endpoint.column, self.endpoint.time
        known = sheet.only(~sheet.holds(column, self.endpoint.missing))
        count = known.numbers(column, blocking=True).reindex(sheet.rows)
        time = known.numbers(at_risk, blocking=True).reindex(sheet.rows)
        is_no_count = count.notna() & ~(count.between(0, MOST_EVENTS) & count.eq(count.round()))
        problem = f"A count of events must be a whole number from 0 to {MOST_EVENTS:,}."
        remedy = "Correct it, or list it under the endpoint's `missing` if it means unknown."
        sheet.note(is_no_count, column, problem, remedy, blocking=True)
        is_no_time = time.notna() & time.ne(0) & ~time.between(_SHORTEST, _LONGEST)
        problem = f"A time at risk must be 0, or from {_SHORTEST:f} to {_LONGEST:,}."
        sheet.note(is_no_time, at_risk, problem, "Correct it, or give the times in another `unit`.", blocking=True)
        problem, remedy = "The subject has events, but no time at risk.", "Correct it. Count the first day as day 1."
        sheet.note(time.eq(0) & count.gt(0), at_risk, problem, remedy, blocking=True)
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
                problem=f"The time at risk runs past the cut-off for {counted(late, 'subject')}.",
                remedy="A count cannot be cut, so all of it is analysed. Check the cut-off and the endpoint's `unit`, "
                "or ask for counts up to the cut-off.",
            )
        yield from undated_follow_up(self.endpoint.time, cutoff, recorded[LIMIT])

"""Reading which event ended each subject's follow-up."""

import re

import pandas as pd

from app.endpoints.competing_risks.fields import CompetingRisksEndpoint
from app.endpoints.time_to_event.reading.reader import FollowedReader
from app.language.section import Code
from app.stats.competing.incidence import COMPETING
from app.tables.guessing import Candidate, DraftEndpoint, time_beside, unit_named_in, values_of
from app.tables.outcomes import Cutoff
from app.tables.sheet import Sheet

_CENSORED = re.compile(r"0|no|none|no event|alive|censor\w*", re.IGNORECASE)
_COMPETING = re.compile(r"2|.*\b(death|died|dead|competing)\b.*", re.IGNORECASE)


class CompetingRisksReader(FollowedReader[CompetingRisksEndpoint]):
    """The `value` is 1 for the event of interest alone. `competing` is 1 where another event came first."""

    draft_remark = "CHECK: which code is the event of interest, and which prevents it."

    def values(self, sheet: Sheet) -> pd.DataFrame:
        endpoint, found = self.endpoint, super().values(sheet)
        column = endpoint.status or endpoint.censored
        assert column is not None
        competes = sheet.holds(column, endpoint.competing, beside=endpoint.event + endpoint.no_event)
        return found.assign(competing=(competes & found["value"].eq(0)).astype(float))

    def _events(self, sheet: Sheet, other_ends: tuple[Code, ...] = ()) -> pd.Series:
        return super()._events(sheet, self.endpoint.competing)

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        cut = super().at_cutoff(recorded, subjects, cutoff)
        return cut.assign(competing=cut["competing"].mask(cut["time"] < recorded["time"], 0.0))

    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        return outcome["value"].ne(1) & outcome["competing"].ne(1)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        """Draft from a status of three codes, of which one looks like censoring and one like death."""
        status, values = candidate.column, values_of(candidate.table, candidate.column)
        none, competing = ([each for each in values if form.fullmatch(each)] for form in (_CENSORED, _COMPETING))
        events = [each for each in values if each not in (*none, *competing)]
        if not len(none) == len(competing) == len(events) == 1 or (time := time_beside(candidate)) is None:
            return None
        fields = {"label": candidate.label, "type": "competing-risks", "time": time, "unit": unit_named_in(time)}
        codes = {"event": events[0], "competing": competing[0], "no_event": none[0]}
        return DraftEndpoint({**fields, "status": status, **codes, "better": "lower"}, [status, time])


def causes_of(rows: pd.DataFrame) -> pd.Series:
    """Code each subject's end as the methods in `stats.competing` take it."""
    return rows["value"] + COMPETING * rows["competing"]

"""Reading each subject's case and time at risk. Follow-up is read, and cut at the cut-off, as any time to event is."""

import re
from collections.abc import Iterator

import pandas as pd

from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.time_to_event.reading.reader import FollowedReader, TimeToEventReader
from app.tables.findings import Finding
from app.tables.guessing import Candidate, DraftEndpoint, values_of
from app.tables.likeness import bare
from app.tables.outcomes import DAYS_IN, Cutoff

_OF_A_VACCINE = re.compile(r"vaccin|immuni[sz]")


class CaseSplitReader(FollowedReader[CaseSplitEndpoint]):
    """The `value` is 1 for a case. Of the `whole_time`, `time` is the part that is at risk."""

    draft_remark = "at_risk_after_days: 14  # earlier cases do not count. For a null of 30%, superiority_margin: 0.3"

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        cut, days = super().at_cutoff(recorded, subjects, cutoff), self.endpoint.at_risk_after_days
        length = DAYS_IN[self.endpoint.unit]
        # A file's weeks, months or years are rounded, which must not push the last of the first days past them.
        slack = 0.5 if length > 1 else 0.0
        is_at_risk = (cut["time"] * length > days + slack) | (days == 0) & ~cut["time"].lt(0)
        time = (cut["time"] - days / length).where(is_at_risk, 0.0)
        return cut.assign(whole_time=cut["time"], time=time, is_at_risk=is_at_risk)

    def cutoff_findings(self, recorded: pd.DataFrame, cut: pd.DataFrame, cutoff: Cutoff) -> Iterator[Finding]:
        return super().cutoff_findings(recorded, cut.assign(time=cut["whole_time"]), cutoff)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        """Draft a time to event as a split of cases, if the name of a column or of an arm speaks of a vaccine."""
        table = candidate.table
        taken = [column for column in table.frame.columns if column not in candidate.free]
        arms = [value for column in taken for value in values_of(table, column)]
        if not any(_OF_A_VACCINE.search(bare(name)) for name in (*table.frame.columns, *arms)):
            return None
        if (found := TimeToEventReader.draft(candidate)) is None:
            return None
        fields = {name: each for name, each in found.fields.items() if name != "better"}
        return DraftEndpoint(fields | {"type": "case-split"}, found.columns)

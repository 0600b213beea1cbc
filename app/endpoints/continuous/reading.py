"""Reading each subject's measurement."""

from collections.abc import Iterator

import pandas as pd

from app.endpoints.base.reading import FixedWindowReader
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.tables.guessing import Candidate, DraftEndpoint, Entry, is_measured, is_named_like_a_time
from app.tables.likeness import Wanted
from app.tables.sheet import Sheet


class ContinuousReader(FixedWindowReader[ContinuousEndpoint]):
    def values(self, sheet: Sheet) -> pd.DataFrame:
        known = sheet.only(~sheet.holds(self.endpoint.column, self.endpoint.missing))
        return known.numbers(self.endpoint.column, blocking=True).reindex(sheet.rows).to_frame("value")

    def wanted_columns(self) -> Iterator[Wanted]:
        yield Wanted(self.endpoint.column, kind="number", label=self.endpoint.label)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        column = candidate.column
        if not is_measured(candidate.table, column) or is_named_like_a_time(column):
            return None
        fields: Entry = {"label": candidate.label, "type": "continuous", "column": column, "better": candidate.better}
        return DraftEndpoint(fields, [column])

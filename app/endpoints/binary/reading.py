"""Reading whether each subject had the event."""

from collections.abc import Iterator

import pandas as pd

from app.endpoints.base.reading import FixedWindowReader, coded_events
from app.endpoints.binary.fields import BinaryEndpoint
from app.tables.guessing import Candidate, DraftEndpoint, codes_of, values_of
from app.tables.likeness import Wanted
from app.tables.sheet import Sheet


class BinaryReader(FixedWindowReader[BinaryEndpoint]):
    def values(self, sheet: Sheet) -> pd.DataFrame:
        endpoint = self.endpoint
        columns = [
            coded_events(sheet, each, endpoint.event, endpoint.no_event, endpoint.missing) for each in endpoint.column
        ]
        if len(columns) == 1:
            return columns[0].to_frame("value")
        parts = pd.concat(columns, axis="columns")
        return parts.max(axis="columns", skipna=False).mask(parts.eq(1).any(axis="columns"), 1.0).to_frame("value")

    def wanted_columns(self) -> Iterator[Wanted]:
        codes = (*self.endpoint.event, *self.endpoint.no_event, *self.endpoint.missing)
        return (Wanted(column, codes=codes, label=self.endpoint.label) for column in self.endpoint.column)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        column = candidate.column
        if (codes := codes_of(values_of(candidate.table, column))) is None:
            return None
        fields = {"label": candidate.label, "type": "binary", "column": column, **codes, "better": candidate.better}
        return DraftEndpoint(fields, [column])

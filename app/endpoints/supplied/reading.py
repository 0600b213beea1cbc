"""A supplied estimate reads no outcome. Dates of enrolment say whose follow-up is complete."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from app.endpoints.base.reading import OutcomeReader
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.tables.likeness import Wanted
from app.tables.outcomes import Cutoff, is_pending
from app.tables.sheet import Sheet


class SuppliedReader(OutcomeReader[SuppliedEndpoint]):
    def values(self, sheet: Sheet) -> pd.DataFrame:
        """Give every subject the same value, which marks them as counted and is never analysed."""
        return pd.DataFrame({"value": 0.0}, index=sheet.rows)

    def wanted_columns(self) -> Iterator[Wanted]:
        yield from ()

    def at_cutoff(self, recorded: pd.DataFrame, subjects: pd.DataFrame, cutoff: Cutoff) -> pd.DataFrame:
        is_open = self.is_followed(recorded, subjects, cutoff.day)
        return recorded if is_open is None else recorded.assign(value=recorded["value"].mask(is_open), pending=is_open)

    def is_followed(self, outcome: pd.DataFrame, subjects: pd.DataFrame, cutoff: date | None) -> pd.Series | None:
        days = self.endpoint.window_days
        return is_pending(subjects, days, cutoff) if days and cutoff else None

"""Reading each subject's category."""

from collections.abc import Iterator

import pandas as pd

from app.endpoints.base.levels import read_places
from app.endpoints.base.reading import FixedWindowReader
from app.endpoints.categorical.fields import CategoricalEndpoint
from app.tables.guessing import Candidate, DraftEndpoint, Entry, sample, values_of
from app.tables.likeness import Wanted, are_numbers
from app.tables.sheet import Sheet

_MOST_DRAFTED, _SUBJECTS_IN_A_CATEGORY = 8, 3


class CategoricalReader(FixedWindowReader[CategoricalEndpoint]):
    """The `value` is 1 in a category that rules judge and 0 in any other. `category` is its place in the list."""

    draft_remark = "`event` is the category that rules judge. If these have an order, use `type: ordinal`."

    def values(self, sheet: Sheet) -> pd.DataFrame:
        endpoint = self.endpoint
        places = read_places(sheet, endpoint.column[0], endpoint.categories, endpoint.missing, "categories")
        is_event = places.isin(endpoint.event_places).astype(float)
        return pd.DataFrame({"value": is_event.where(places.notna()), "category": places})

    def wanted_columns(self) -> Iterator[Wanted]:
        endpoint = self.endpoint
        codes = (*(code for each in endpoint.categories for code in each.code), *endpoint.missing)
        yield Wanted(endpoint.column[0], codes=codes, label=endpoint.label)

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        """Draft categories from a few words, which recur as codes do and free text does not."""
        column, values = candidate.column, values_of(candidate.table, candidate.column)
        cells = sample(candidate.table, column)
        if not 2 < len(values) <= min(_MOST_DRAFTED, len(cells) / _SUBJECTS_IN_A_CATEGORY) or are_numbers(cells):
            return None
        fields: Entry = {"label": candidate.label, "type": "categorical", "column": column, "categories": values}
        return DraftEndpoint(fields | {"event": values[0], "better": candidate.better}, [column])

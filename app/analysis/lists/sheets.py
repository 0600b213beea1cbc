"""Making a roster's sheet from the analysis's own columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from app.analysis.lists.roster import Sheet
from app.tables.groups import Arms

Columns = dict[str, tuple[str, pd.Series | None]]
"""By name: each column's heading and values, or None for one that the plan does not read."""

_SORTED_BY = 3


@dataclass(frozen=True)
class SheetMaker:
    subjects: pd.Index

    def __call__(
        self,
        title: str,
        noun: str,
        whose: pd.Series,
        arms: Arms,
        shown: Mapping[str, tuple[str, pd.Series | None]] = {},
        hidden: Mapping[str, pd.Series] = {},
        *,
        is_listing: bool = False,
        in_profile: bool = False,
    ) -> Sheet:
        """Make a sheet with a row for each of `whose`, to whose index the columns are aligned."""
        headings = {name: heading for name, (heading, values) in shown.items() if values is not None}
        columns = {name: values for name, (_, values) in shown.items() if values is not None} | dict(hidden)
        places = self._places(whose)
        rows = {name: _compact(values, whose.index) for name, values in columns.items()}
        # A subject's earliest record comes first, whatever the order of the file's rows.
        first = sorted(headings, key=lambda name: name != "day")[:_SORTED_BY]
        keys = [places, *(_sortable(rows[name]) for name in first)]
        order = np.arange(len(places)) if noun == "subject" and (np.diff(places) > 0).all() else np.lexsort(keys[::-1])
        frame = pd.DataFrame({"subject": places, **self._arm(places, arms), **rows}, copy=False)
        frame = frame.take(order).reset_index(drop=True)
        return Sheet(title, noun, headings, lambda: frame, is_listing, in_profile)

    def of(self, flags: pd.Series) -> pd.Series:
        """Return the flagged subjects, as the `whose` of a sheet that has a row for each."""
        return flags.index[flags].to_series()

    def _places(self, whose: pd.Series) -> np.ndarray:
        codes, names = whose.factorize()
        return np.asarray(self.subjects.get_indexer(pd.Index(names)), dtype=np.int32).take(codes)

    def _arm(self, places: np.ndarray, arms: Arms) -> dict[str, Any]:
        codes = np.full(len(self.subjects), -1, dtype=np.int16)
        for code, flags in enumerate(arms.values()):
            codes[flags.reindex(self.subjects, fill_value=False).to_numpy()] = code
        return {"arm": pd.Categorical.from_codes(codes[places], pd.Index(list(arms)))} if arms else {}


def _compact(values: pd.Series, index: pd.Index) -> Any:
    if not values.index.equals(index):
        values = values.reindex(index, fill_value=False) if values.dtype == bool else values.reindex(index)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values.array
    if values.dtype.kind in "bfiuM":
        return values.to_numpy()
    codes, names = values.astype("str").factorize(sort=True)
    return pd.Categorical.from_codes(codes, pd.Index(names))


def _sortable(values: Any) -> np.ndarray:
    return values.codes if isinstance(values, pd.Categorical) else values

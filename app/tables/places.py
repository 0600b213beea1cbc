"""Where the cells of a reshaped table stand in its file, so that a finding names the row and column that one sees."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Places:
    """Each series has the index of the reshaped table, or of the part that it concerns."""

    rows: pd.Series
    """The file's row from which each row was made."""
    moved: Mapping[str, pd.Series] = field(default_factory=dict)
    """By column: the file's row of each cell that came from another."""
    renamed: Mapping[str, pd.Series] = field(default_factory=dict)
    """By column: the file's column of each cell that came from another. It is blank for a cell that has none."""

    def of(self, rows: pd.Index, column: str | None) -> pd.DataFrame:
        """Return the `row` and `column` in the file of each of these cells."""
        own, name = self.rows.reindex(rows), column or ""
        return pd.DataFrame(
            {
                "row": self.moved[name].reindex(rows).fillna(own).astype(int) if name in self.moved else own,
                "column": self.renamed[name].reindex(rows).fillna("") if name in self.renamed else name,
            }
        )

"""What every reader returns, and how it refuses."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Literal, Self

import pandas as pd
import pyarrow as pa

from app.tables.places import Places
from app.tables.values.column import Distinct, Mask, as_arrow

ColumnType = Literal["text", "number", "date", "datetime", "time"]


@dataclass(frozen=True)
class Table:
    """One table of a file, with no type guessed.

    Every column of `frame` is trimmed text with blank cells missing, and its index is the row number that
    the user sees in the file, unless it has `places`.
    """

    name: str
    file: str
    frame: pd.DataFrame
    # The decimal mark, where the file as a whole settles it.
    decimal: Literal[".", ","] | None = None
    # Semicolons come from where 1.234 is more than a thousand, and none of the numbers shows a decimal mark.
    doubts_point: bool = False
    # The order of day and month that its columns of dates agree on.
    date_order: Literal["dmy", "mdy"] | None = None
    # Only formats that store types fill this.
    declared_types: Mapping[str, ColumnType] = field(default_factory=dict)
    # The code page that was assumed, where the file is not Unicode and the caller named none.
    guessed_encoding: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    # The name of a workbook's only sheet, by which a plan may also know the table.
    sheet: str | None = None
    # Why a sheet, or a member of an archive, is not taken for a table.
    passed_over: "UnreadableFile | None" = None
    # The column that stands in for one of the plan's, by that one's name in lower case.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # By column: the label of each code, where the file or its data dictionary gives them.
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # The columns whose categories go by those labels, since the plan has no names for their codes.
    shown_by_label: frozenset[str] = frozenset()
    # Where the cells stand in the file, if the table has been reshaped.
    places: Places | None = None
    _distinct: dict[str, Distinct] = field(default_factory=dict, repr=False, compare=False)

    def with_cells(self, column: str, cells: pd.Series) -> Self:
        frame = self.frame.copy(deep=False)
        frame[column] = cells
        return replace(self, frame=frame, _distinct=dict(self._distinct))

    def distinct(self, column: str) -> Distinct:
        """Return a column's distinct values.

        They are worked out once, since most checks start from them, and again for a copy of the table that has other
        cells or rows.
        """
        cells, known = self.frame[column], self._distinct.get(column)
        if known is None or as_arrow(known.source) is not as_arrow(cells):
            known = self._distinct[column] = Distinct.of(cells)
        return replace(known, source=cells)

    def only(self, keep: Mask) -> Self:
        mask, rows = pa.array(keep), self.frame.index[keep]
        columns = {name: pd.array(as_arrow(cells).filter(mask), dtype="str") for name, cells in self.frame.items()}
        frame = pd.DataFrame(columns, index=rows, copy=False)
        known = {name: self.distinct(name).only(keep, frame[name]) for name in self._distinct if name in frame}
        return replace(self, frame=frame, _distinct=known)


class UnreadableFile(Exception):
    """A file that cannot be read with certainty. The message never holds a cell's value, which may be an arm."""

    def __init__(self, file: str, problem: str, remedy: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(file, problem, remedy, row, column)
        self.file = file
        self.problem = problem
        self.remedy = remedy
        self.row = row
        self.column = column

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.problem}. {self.remedy}."


def name_from(file: str) -> str:
    # Some browsers send the whole path, and the Windows flavour understands both kinds of slash.
    return PureWindowsPath(file).stem.strip().lower()

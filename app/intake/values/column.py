"""What the parsers share: each reads a column's distinct values once, and spreads the answers over its rows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Mask = npt.NDArray[np.bool_]
Setting = Literal["decimal", "date_order", "date_serial"]

# How SAS, R, pandas, databases and Excel write "no value". "None" is not here: it may mean zero, or no.
_MISSING = r"(?i)(?:\.[a-z_]?|na|n/a|n\.a\.|nan|nat|null|#n/a|<na>|\\N)?"


_SAS_MISSING = re.compile(r"\.[A-Za-z_]?")


class AmbiguousColumn(Exception):
    """A column with two readings and nothing to choose between them. `problem` holds no cell's value."""

    def __init__(self, row: int, problem: str, setting: Setting) -> None:
        super().__init__(row, problem, setting)
        self.row = row
        self.problem = problem
        self.setting: str = setting

    def __str__(self) -> str:
        return f"row {self.row}: {self.problem}"


@dataclass(frozen=True)
class Distinct:
    """A column's distinct values, in the order in which they first appear. A missing cell is an empty string."""

    values: pd.Series[str]
    codes: npt.NDArray[np.intp]
    source: pd.Series[str]

    @classmethod
    def of(cls, text: pd.Series[str]) -> Distinct:
        codes, values = pd.factorize(text.astype("str"), use_na_sentinel=False)
        return cls(pd.Series(values, dtype="str").fillna("").str.strip(), codes, text)

    def is_missing(self) -> Mask:
        return matches(self.values, _MISSING)

    def is_blank(self) -> Mask:
        """Unlike NA, SAS's missing values mean nothing else in a column of codes."""
        return matches(self.values, f"(?:{_SAS_MISSING.pattern})?")

    def spread(self, answers: npt.NDArray[Any]) -> pd.Series[Any]:
        return pd.Series(answers[self.codes], index=self.source.index, name=self.source.name)

    def first_row(self, where: Mask) -> int:
        return int(self.source.index[int(np.argmax(where[self.codes]))])


def is_sas_missing(cell: str) -> bool:
    return _SAS_MISSING.fullmatch(cell) is not None


def among(cells: pd.Series[str], known: pd.Series[str] | pd.Index[str]) -> pd.Series[bool]:
    """`isin` for many values, each of which pandas would first turn into a Python object. A blank is among none."""
    ours, theirs = (pa.array(each.astype("str").array).cast(pa.large_string()) for each in (cells, known))
    found = pc.is_in(ours, value_set=theirs, skip_nulls=True)
    return pd.Series(found.to_numpy(zero_copy_only=False), index=cells.index, dtype=bool)


def matches(values: pd.Series[str], pattern: str) -> Mask:
    flags, body = ("(?i)", pattern[4:]) if pattern.startswith("(?i)") else ("", pattern)
    return values.str.contains(f"{flags}^(?:{body})$").to_numpy(dtype=bool, copy=True)

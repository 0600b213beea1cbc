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


# Spelt just so, these mean nothing else even among codes, where NA may be North America and Null a genotype.
_BLANK = re.compile(r"(?:\.[A-Za-z_]?|NULL|NaN|nan|NaT|<NA>|#N/A|\\N)?")


_LONG = 10_000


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
    """A column's distinct values. A missing cell is an empty string."""

    values: pd.Series[str]
    codes: npt.NDArray[np.integer]
    source: pd.Series[str]

    @classmethod
    def of(cls, text: pd.Series[str]) -> Distinct:
        if (letters := _single_bytes(as_arrow(text))) is not None:
            held = bytes(code for code in range(128) if code in letters)
            places = bytes.maketrans(held, bytes(range(len(held))))
            values = pd.Series([chr(code).strip("\0").strip() for code in held], dtype="str")
            return cls(values, np.frombuffer(letters.translate(places), np.uint8), text)
        encoded = pc.dictionary_encode(as_arrow(text), null_encoding="encode").combine_chunks()
        values = pd.Series(pd.array(encoded.dictionary, dtype="str"))
        return cls(values.fillna("").str.strip(), encoded.indices.to_numpy(), text)

    def only(self, keep: Mask, source: pd.Series[str]) -> Distinct:
        codes, is_left = self.codes[keep], np.zeros(len(self.values), dtype=bool)
        is_left[codes] = True
        if is_left.all():
            return Distinct(self.values, codes, source)
        return Distinct(self.values[is_left].reset_index(drop=True), (np.cumsum(is_left) - 1).take(codes), source)

    def counts(self) -> dict[str, int]:
        """Count how many rows hold each value, blanks apart."""
        counts = np.bincount(self.codes, minlength=len(self.values)).tolist()
        return {value: count for value, count in zip(self.values.tolist(), counts, strict=True) if value}

    def is_missing(self) -> Mask:
        return matches(self.values, _MISSING)

    def is_blank(self) -> Mask:
        return matches(self.values, _BLANK.pattern)

    def may_be_blank(self) -> Mask:
        """Flag the likes of NA, in a column that has no other way to say that a value is missing."""
        is_missing = self.is_missing()
        return is_missing & ~self.is_blank().any()

    def spread(self, answers: npt.NDArray[Any]) -> pd.Series[Any]:
        is_uniform = answers.dtype == bool and not answers.any()
        spread = np.zeros(len(self.codes), dtype=bool) if is_uniform else answers.take(self.codes)
        return pd.Series(spread, index=self.source.index, name=self.source.name, copy=False)

    def first_row(self, where: Mask) -> int:
        return int(self.source.index[int(np.argmax(where[self.codes]))])


def bounds_of(cells: pa.Array) -> npt.NDArray[np.int64]:
    """Return where each cell starts among the raw bytes, and where the last one ends."""
    return np.frombuffer(cells.buffers()[1], np.int64, len(cells) + 1, 8 * cells.offset)


def _single_bytes(cells: pa.ChunkedArray) -> bytes | None:
    """Return a long column of flags as one byte for each cell, which needs no hashing.

    A missing cell is 0. Return None if the column is short, or any cell is not one byte long.
    """
    if len(cells) < _LONG or pc.max(pc.binary_length(cells[:100])).as_py() != 1:
        return None
    parts = []
    for chunk in filter(len, cells.chunks):
        filled = chunk.fill_null("\0")
        bounds, content = bounds_of(filled), filled.buffers()[2]
        if (np.diff(bounds) != 1).any():
            return None
        parts.append(content[bounds[0] : bounds[-1]])
    return b"".join(parts)


def as_arrow(text: pd.Series[str] | pd.Index[str]) -> pa.ChunkedArray:
    """Return the very Arrow array that holds the cells."""
    cells: Any = (text if text.dtype == "str" else text.astype("str")).array
    return cells.__arrow_array__()


def cast_whole(text: pd.Series[str], kind: pa.DataType) -> pa.ChunkedArray | None:
    """Cast a whole column with Arrow, or return None if any cell is not spelt as Arrow spells it.

    The usual column is, and needs no more.
    """
    cells = as_arrow(text)
    try:
        cells[:100].cast(kind)  # most other columns fail here, and cheaply
        return cells.cast(kind)
    except pa.ArrowInvalid:
        return None


def as_series(cells: pa.ChunkedArray, like: pd.Series[str]) -> pd.Series[Any]:
    return pd.Series(np.require(cells.to_numpy(), requirements="W"), index=like.index, name=like.name, copy=False)


def is_blank(cell: str) -> bool:
    return _BLANK.fullmatch(cell) is not None


def may_hold(column: pa.ChunkedArray, characters: bytes) -> bool:
    """Say whether any cell could hold one of the characters.

    The raw bytes are many times quicker to search than cells.
    """
    buffers = (chunk.buffers()[2] for chunk in column.chunks)
    filled = (np.frombuffer(buffer, np.uint8) for buffer in buffers if buffer and buffer.size)
    # Numbers and dates lie below every letter, and letters above most marks.
    contents = (
        codes.tobytes() for codes in filled if codes.max() >= min(characters) and codes.min() <= max(characters)
    )
    return any(character in content for content in contents for character in characters)


def among(cells: pd.Series[str], known: pd.Series[str] | pd.Index[str]) -> pd.Series[bool]:
    """Flag the cells that are among the known values. A blank is among none.

    This is `isin` for many values, each of which pandas would first turn into a Python object.
    """
    if not len(known):
        return pd.Series(False, index=cells.index)
    wanted, offered = as_arrow(cells), as_arrow(known)
    if 10 * len(cells) < len(known):
        # Hashing the few, and looking up the many, is the quicker way round.
        offered = offered.filter(pc.is_in(offered, value_set=wanted))
    found = pc.is_in(wanted, value_set=offered, skip_nulls=True)
    return pd.Series(found.to_numpy(), index=cells.index, dtype=bool)


def positions_in(cells: pd.Series[str], known: pd.Index[str]) -> npt.NDArray[np.integer]:
    """Return each cell's position among the known values, as `get_indexer` does but without Python objects.

    The cells must all be known.
    """
    positions: npt.NDArray[np.integer] = pc.index_in(as_arrow(cells), value_set=as_arrow(known)).to_numpy()
    return positions


def entries_for(cells: pd.Series[str], values: pd.Series[Any]) -> pd.Series[Any]:
    """Give each cell its entry of `values`, as `reindex` does but without Python objects. The cells must be known."""
    return pd.Series(values.array.take(positions_in(cells, values.index)), index=cells.index, copy=False)


def matches(values: pd.Series[str], pattern: str) -> Mask:
    flags, body = ("(?i)", pattern[4:]) if pattern.startswith("(?i)") else ("", pattern)
    return values.str.contains(f"{flags}^(?:{body})$").to_numpy(dtype=bool, copy=True)

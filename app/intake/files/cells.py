"""The tidying that every format's cells and column names get."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.intake.files.table import UnreadableFile

_ODD_SPACES = "\u00a0\u2007\u2009\u202f"
_INVISIBLE = "\u200b\u2060\ufeff"
PADDING = " \t\r\n\v\f\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u200a\u200e\u200f\u205f\u3000"


def plain_text(text: str) -> str:
    """One spelling for text that looks the same: line ends, spaces and accents."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    for space in _ODD_SPACES:
        text = text.replace(space, " ")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return unicodedata.normalize("NFC", text)


def trimmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Cells without their padding, and blank ones missing."""
    column = pc.utf8_trim(column, PADDING)
    is_blank = pc.equal(pc.binary_length(column), 0)
    return pc.if_else(is_blank, None, column) if pc.any(is_blank).as_py() else column


def check_distinct(file: str, names: Sequence[str], *, row: int | None) -> None:
    """Names that differ only in case count as the same, because a plan may spell a name in any case."""
    seen: dict[str, int] = {}
    for position, name in enumerate(names, start=1):
        first = seen.setdefault(name.casefold(), position)
        if name and first != position:
            problem = f"columns {first} and {position} have the same name"
            raise UnreadableFile(file, problem, "Rename or remove one of them", row, name)


def to_frame(columns: dict[str, pa.ChunkedArray], rows: npt.NDArray[np.int64]) -> pd.DataFrame:
    """Trimmed columns as a frame, without the rows that are wholly blank."""
    frame = pd.DataFrame({name: pd.array(column, dtype="str") for name, column in columns.items()}, copy=False)
    frame.index = pd.Index(rows, name="row")
    if all(column.null_count for column in columns.values()):
        return frame.dropna(how="all")
    return frame

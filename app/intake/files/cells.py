"""The tidying that every format's cells and column names get."""

import re
import unicodedata

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.tables.values.column import bounds_of

_ASCII = bytes(range(128))
_ODD_SPACES = re.compile(r"[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile(r"[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def plain_text(text: str) -> str:
    """Give one spelling to text that looks the same, whatever its line ends, spaces and accents."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))


def plain_utf8(content: bytes) -> bytes:
    """Apply `plain_text` to a whole file, which is decoded only if it holds a character that needs the work."""
    if not content.isascii():
        rare = content.translate(None, _ASCII).decode()
        if plain_text(rare) != rare or any(unicodedata.combining(character) for character in set(rare)):
            return plain_text(content.decode()).encode()
    if b"\r" not in content:
        return content
    if pc.match_substring_regex(as_one_value(content), r"\r[^\n]")[0].as_py():
        return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.replace(b"\r", b"")


def as_one_value(content: bytes | memoryview) -> pa.Array:
    """Wrap a whole file as one Arrow value, without a copy."""
    offsets = np.array([0, len(content)], dtype=np.int64)
    return pa.Array.from_buffers(pa.large_binary(), 1, [None, pa.py_buffer(offsets), pa.py_buffer(content)])


def trimmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Strip the padding from cells of plain text, and make the blank ones missing."""
    if any(map(_may_be_padded, column.chunks)):
        column = pc.ascii_trim_whitespace(column)
    if not any(_has_empty_text(cells) for cells in column.chunks if len(cells)):
        return column
    return pc.if_else(pc.equal(pc.binary_length(column), 0), None, column)


def _has_empty_text(cells: pa.Array) -> bool:
    bounds = bounds_of(cells)
    empty = np.flatnonzero(bounds[1:] == bounds[:-1])
    return len(empty) > 0 and cells.take(empty).null_count < len(empty)


def _may_be_padded(cells: pa.Array) -> bool:
    """Say whether any cell may start or end with white space.

    It looks at the first and last byte of each cell, where trimming would copy them all.
    """
    content = cells.buffers()[2]
    if not (len(cells) and content and content.size):
        return False
    bounds, codes = bounds_of(cells), np.frombuffer(content, np.uint8)
    if codes.min() > ord(" "):
        return False
    return any(codes.take(places, mode="clip").min() <= ord(" ") for places in (bounds[:-1], bounds[1:] - 1))


def to_frame(columns: dict[str, pa.ChunkedArray], rows: npt.NDArray[np.int64]) -> pd.DataFrame:
    """Make a frame of trimmed columns, without the rows that are wholly blank."""
    frame = pd.DataFrame({name: pd.array(column, dtype="str") for name, column in columns.items()}, copy=False)
    frame.index = pd.Index(rows, name="row", copy=False)
    if all(column.null_count for column in columns.values()):
        return frame.dropna(how="all")
    return frame

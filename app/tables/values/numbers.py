"""Numbers, with either decimal mark."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from app.tables.values.column import AmbiguousColumn, Distinct, Mask, as_series, cast_whole, matches

DecimalMark = Literal[".", ","]

BEYOND_A_LIMIT = r"(?i)^(?:[<>≤≥＜＞]|less than|greater than|more than|below|above|(?:blq|bql|bloq|blod|alq)$)"

_SPACERS = " '’\u00a0\u2009\u202f"
_PLAIN_SIGNS = str.maketrans("−–‐‑－＋．，０１２３４５６７８９", "-----+.,0123456789")


@dataclass(frozen=True)
class ParsedNumbers:
    values: pd.Series[float]
    unreadable: pd.Series[bool]


def parse_numbers(
    text: pd.Series[str], *, decimal: DecimalMark | None = None, doubts_point: bool = False
) -> ParsedNumbers:
    """Read a column of numbers. With `decimal` given, a cell that needs the other mark is unreadable."""
    plain = cast_whole(text, pa.float64()) if decimal == "." or not (decimal or doubts_point) else None
    if plain is not None and pc.all(pc.is_finite(plain), min_count=0).as_py():
        return ParsedNumbers(as_series(plain, text), pd.Series(False, index=text.index, name=text.name))
    column = Distinct.of(text)
    cells = _with_plain_signs(column.values)
    by_point, by_comma = _fits(cells, "."), _fits(cells, ",")
    if decimal is None:
        # A cell such as 72,5 speaks for itself. The column decides only for those that fit both marks.
        is_open = by_point & by_comma
        preferred = _settle(column, cells, is_open, _marks(by_point, by_comma), doubts_point)
        by_point, by_comma = by_point & (~is_open | (preferred == ".")), by_comma & (~is_open | (preferred == ","))
    else:
        by_point, by_comma = by_point & (decimal == "."), by_comma & (decimal == ",")
    numbers = np.full(len(cells), np.nan)
    numbers[by_point] = _convert(cells[by_point], ".")
    numbers[by_comma] = _convert(cells[by_comma], ",")
    numbers[np.isinf(numbers)] = np.nan
    return ParsedNumbers(column.spread(numbers), column.spread(np.isnan(numbers) & ~column.is_missing()))


def decimal_marks(text: pd.Series[str]) -> set[DecimalMark]:
    """Return the decimal marks that a column's cells prove to be in use.

    A column that holds other text proves nothing.
    """
    if not text.str.contains(r"^[^A-Za-z]*[.,][0-9]").any():
        return set()
    column = Distinct.of(text)
    cells = _with_plain_signs(column.values)
    by_point, by_comma = _fits(cells, "."), _fits(cells, ",")
    return _marks(by_point, by_comma) if (by_point | by_comma | column.is_missing()).all() else set()


def _with_plain_signs(cells: pd.Series[str]) -> pd.Series[str]:
    is_ascii = cells.str.isascii()
    return cells if is_ascii.all() else cells.where(is_ascii, cells[~is_ascii].str.translate(_PLAIN_SIGNS))


def _fits(cells: pd.Series[str], decimal: DecimalMark) -> Mask:
    other = "," if decimal == "." else "."
    # Thousands come in threes. India groups the digits above them in twos.
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:[{other}][0-9]{{3}})+|(?:[{_SPACERS}][0-9]{{3}})+)"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if decimal == "." else ""
    plain = rf"(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    return matches(cells, rf"[-+]?(?:{plain}|(?:{grouped}{indian})(?:[{decimal}][0-9]+)?)")


def _marks(by_point: Mask, by_comma: Mask) -> set[DecimalMark]:
    proofs: dict[DecimalMark, Mask] = {".": by_point & ~by_comma, ",": by_comma & ~by_point}
    return {mark for mark, proof in proofs.items() if proof.any()}


def _settle(
    column: Distinct, cells: pd.Series[str], is_open: Mask, marks: set[DecimalMark], doubts_point: bool
) -> DecimalMark:
    if len(marks) == 1:
        return next(iter(marks))
    # With no sign of a decimal comma anywhere, 1.234 is taken at face value.
    beside_hundreds = doubts_point and matches(cells, "[1-9][0-9]{1,2}").any()
    in_doubt = is_open & matches(cells, ".*[.,].*" if marks or beside_hundreds else ".*,.*")
    if in_doubt.any():
        cause = "the column uses both decimal marks" if marks else "nothing else in the column tells which"
        problem = f"the mark in this number could set off either decimals or thousands, and {cause}"
        raise AmbiguousColumn(column.first_row(in_doubt), problem, "decimal")
    return "."


def _convert(cells: pd.Series[str], decimal: DecimalMark) -> npt.NDArray[np.float64]:
    separators = f"[{',' if decimal == '.' else '.'}{_SPACERS}+]"
    if cells.str.contains(separators).any():
        cells = cells.str.replace(separators, "", regex=True)
    return np.asarray(cells.str.replace(",", ".").astype("float64[pyarrow]"), dtype=np.float64)

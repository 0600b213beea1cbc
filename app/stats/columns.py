"""Checks that turn a caller's columns into arrays a method can trust."""

import re

import numpy as np
from numpy.typing import ArrayLike, NDArray

from app.stats.estimable import InvalidInput

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Whole = NDArray[np.int64]


def finite_column(values: ArrayLike, field: str, *, size: int | None = None) -> Floats:
    """Return the values as floats, refusing any that is missing or infinite. `field` names them in the error."""
    column = np.asarray(values, dtype=float)
    check_length(column, field, size)
    if not np.isfinite(column).all():
        raise InvalidInput(field, "must hold finite numbers, with none missing")
    return column


def flag_column(values: ArrayLike, field: str, *, size: int | None = None) -> Flags:
    """Return the values as booleans, refusing any but 0 and 1. `field` names them in the error."""
    column = finite_column(values, field, size=size)
    if not ((column == 0) | (column == 1)).all():
        raise InvalidInput(field, "must hold only 0 and 1")
    return np.asarray(column == 1)


def level_codes(labels: ArrayLike, field: str, *, size: int) -> tuple[Whole, list[str]]:
    """Number the labels from 0 and name the levels. A missing label gets -1."""
    column = np.asarray(labels, dtype=object)
    check_length(column, field, size)
    levels = [label for label in dict.fromkeys(column) if not _is_missing(label)]
    codes = {label: code for code, label in enumerate(levels)}
    return np.array([codes.get(label, -1) for label in column], dtype=np.int64), [str(level) for level in levels]


def sorted_level_codes(labels: ArrayLike, field: str, *, size: int) -> tuple[Whole, list[str]]:
    """Number the labels as `level_codes` does, in an order that does not depend on the rows': site 2 before site 10."""
    codes, levels = level_codes(labels, field, size=size)
    order = sorted(range(len(levels)), key=lambda code: (_natural_key(levels[code]), levels[code]))
    return np.append(np.argsort(order), -1).astype(np.int64)[codes], [levels[code] for code in order]


def check_length(column: NDArray[np.generic], field: str, size: int | None) -> None:
    """Refuse a column that is not flat or, if `size` is given, has another number of entries."""
    if column.ndim != 1:
        raise InvalidInput(field, "must be a flat list")
    if size is not None and column.size != size:
        raise InvalidInput(field, f"must have {size} entries, one for each subject, but has {column.size}")


def _natural_key(label: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), label.casefold())


def _is_missing(label: object) -> bool:
    # NaN does not equal itself, and pandas' NA does not even answer with a boolean.
    same = label == label
    return label is None or not (isinstance(same, bool | np.bool_) and same)

"""Checks that turn a caller's columns into arrays a method can trust."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from app.stats.estimable import InvalidInput

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Whole = NDArray[np.int64]


def finite_column(values: ArrayLike, field: str, *, size: int | None = None) -> Floats:
    column = np.asarray(values, dtype=float)
    check_length(column, field, size)
    if not np.isfinite(column).all():
        raise InvalidInput(field, "must hold finite numbers, with none missing")
    return column


def flag_column(values: ArrayLike, field: str, *, size: int | None = None) -> Flags:
    column = finite_column(values, field, size=size)
    if not ((column == 0) | (column == 1)).all():
        raise InvalidInput(field, "must hold only 0 and 1")
    return np.asarray(column == 1)


def level_codes(labels: ArrayLike, field: str, *, size: int) -> tuple[Whole, list[str]]:
    """Number the labels from 0 and name the levels. A missing label gets -1."""
    import pandas as pd  # slow to import, and most calculators never need it

    column = np.asarray(labels, dtype=object)
    check_length(column, field, size)
    codes, levels = pd.factorize(column)
    return np.asarray(codes, dtype=np.int64), [str(level) for level in levels]


def check_length(column: NDArray[np.generic], field: str, size: int | None) -> None:
    if column.ndim != 1:
        raise InvalidInput(field, "must be a flat list")
    if size is not None and column.size != size:
        raise InvalidInput(field, f"must have {size} entries, one for each subject, but has {column.size}")

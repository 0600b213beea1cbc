"""Whether a column's values predict the arm. A file may have thousands of columns, so this keeps clear of pandas."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy.special import chdtrc

from app.tables.values import parse_numbers

_MOST_LEVELS = 20
# The mean of sensitivity and specificity with which a column tells one arm from the rest. Chance gives a half.
_TELLING = 0.8
_BY_CHANCE = 1e-4
_ONE_ARM_BY_CHANCE = 1e-9


def predicts(cells: pa.ChunkedArray, arms: np.ndarray) -> bool:
    """Say whether the cells tell one arm from the rest. `arms` numbers each cell's arm from 0."""
    encoded, width = pc.dictionary_encode(cells, null_encoding="encode").combine_chunks(), arms.max() + 1
    codes = encoded.indices.to_numpy()
    levels = _levels(encoded.dictionary, np.bincount(codes))
    counts = np.bincount(levels[codes] * width + arms, minlength=(levels.max() + 1) * width).reshape(-1, width)
    sizes, totals = counts.sum(axis=0), counts.sum(axis=1, keepdims=True)
    shares = sizes / sizes.sum()
    # A value that only one arm has unblinds those who have it, however few they are among all.
    if ((counts == totals) & (totals * np.log(shares) < np.log(_ONE_ARM_BY_CHANCE))).any():
        return True
    accuracy = np.maximum(counts / sizes, (totals - counts) / (sizes.sum() - sizes)).sum(axis=0) / 2
    chi_square = ((counts - totals * shares) ** 2 / (totals * shares)).sum()
    freedom = (len(counts) - 1) * (len(sizes) - 1)
    return bool(accuracy.max() >= _TELLING and chdtrc(freedom, chi_square) < _BY_CHANCE)


def _levels(values: pa.Array, rows: np.ndarray) -> np.ndarray:
    """Put distinct values in at most about twenty groups: themselves, tenths of the numbers, or how the text starts.

    `rows` is how many cells hold each value.
    """
    if len(values) - values.null_count <= _MOST_LEVELS:
        return np.arange(len(values))
    numbers = _numbers(values)
    is_number = ~np.isnan(numbers)
    if rows[is_number].sum() >= 0.9 * rows[values.is_valid().to_numpy(zero_copy_only=False)].sum():
        _, order = np.unique(numbers[is_number], return_inverse=True)
        ties, tenths = np.bincount(order, rows[is_number]), np.full(len(values), -1)
        ranks = np.cumsum(ties) - ties + 1
        tenths[is_number] = (ranks * 10 // (ties.sum() + 1))[order]
        return np.unique(tenths, return_inverse=True)[1]
    starts = (pc.utf8_slice_codeunits(values, 0, length) for length in (8, 6, 5, 4, 3, 2, 1, 0))
    start = next(each for each in starts if pc.count_distinct(each).as_py() <= _MOST_LEVELS)
    return np.asarray(pc.dictionary_encode(start, null_encoding="encode").indices)


def _numbers(values: pa.Array) -> np.ndarray:
    try:
        return np.asarray(values.cast(pa.float64()))
    except pa.ArrowInvalid:
        text = pd.Series(pd.array(values, dtype="str")).str.replace(",", ".")
        return parse_numbers(text, decimal=".").values.to_numpy(dtype=float)

"""Baseline covariates, turned into the columns of a regression model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from app.stats.columns import Flags, Floats, Whole, check_length, level_codes
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.model_matrix import ModelMatrix

MOST_LEVELS = 2_000
CONFOUNDED = NotEstimable("the covariates determine the arm, so its effect cannot be told from theirs")


@dataclass(frozen=True)
class Covariates:
    """Columns by name, with one entry for each subject. NaN and None are missing."""

    numeric: Mapping[str, ArrayLike] = field(default_factory=dict)
    factors: Mapping[str, ArrayLike] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [*self.numeric, *self.factors]

    def only(self, names: Collection[str]) -> "Covariates":
        return Covariates(
            {name: values for name, values in self.numeric.items() if name in names},
            {name: labels for name, labels in self.factors.items() if name in names},
        )

    def rows(self, chosen: Flags | Whole) -> "Covariates":
        return Covariates(
            {name: np.asarray(values, dtype=float)[chosen] for name, values in self.numeric.items()},
            {name: np.asarray(labels, dtype=object)[chosen] for name, labels in self.factors.items()},
        )


@dataclass(frozen=True)
class ModelColumns:
    """The covariates as the columns of a model.

    `matrix` and the codes in `factors` have a row for each subject marked `complete`.
    """

    complete: Flags
    matrix: ModelMatrix
    factors: Mapping[str, tuple[Whole, list[str]]]
    notes: tuple[str, ...]


def model_columns(covariates: Covariates, *, size: int) -> ModelColumns:
    """Build an intercept, the numeric columns and an indicator for each level, for the subjects who have them all."""
    numeric = {name: numeric_column(values, name, size) for name, values in covariates.numeric.items()}
    factors = {name: level_codes(labels, name, size=size) for name, labels in covariates.factors.items()}
    gaps = [np.isnan(values) for values in numeric.values()] + [codes < 0 for codes, _ in factors.values()]
    complete = ~np.any([np.zeros(size, dtype=bool), *gaps], axis=0)
    notes = [] if complete.all() else [f"Subjects with a missing covariate are left out ({size - complete.sum()})."]
    kept = {name: (codes[complete], levels) for name, (codes, levels) in factors.items()}
    blocks = {name: _standardised(values[complete]) for name, values in numeric.items()}
    blocks |= {name: _indicators(codes, name) for name, (codes, _) in kept.items()}
    notes += [f"{name} does not vary and is left out of the model." for name in blocks if blocks[name].shape[1] == 0]
    intercept = _full_column(np.ones(int(complete.sum())))
    return ModelColumns(
        complete, ModelMatrix(sparse.hstack([intercept, *blocks.values()], format="csr")), kept, tuple(notes)
    )


def check_level_count(count: int, name: str) -> None:
    """Refuse a factor with more than `MOST_LEVELS` levels."""
    if count > MOST_LEVELS:
        raise InvalidInput(name, f"has {count:,} levels, and a factor may have at most {MOST_LEVELS:,}")


def _indicators(codes: Whole, name: str) -> sparse.csr_array:
    """Return an indicator column for every level present but the first."""
    levels, level = np.unique(codes, return_inverse=True)
    check_level_count(levels.size, name)
    rows = np.flatnonzero(level)
    return sparse.csr_array((np.ones(rows.size), (rows, level[rows] - 1)), shape=(codes.size, max(levels.size - 1, 0)))


def numeric_column(values: ArrayLike, name: str, size: int) -> Floats:
    """Return the values as floats, with NaN where one is missing. An infinite value is refused."""
    column = np.asarray(values, dtype=float)
    check_length(column, name, size)
    if np.isinf(column).any():
        raise InvalidInput(name, "must be finite or missing")
    return column


def _standardised(values: Floats) -> sparse.csr_array:
    if values.size == 0 or np.ptp(values) == 0:
        return sparse.csr_array((values.size, 0))
    return _full_column((values - values.mean()) / values.std())


def _full_column(values: Floats) -> sparse.csr_array:
    """Store every entry of a column, which is several times as fast as searching it for zeros."""
    places = np.zeros(values.size, dtype=np.int32), np.arange(values.size + 1, dtype=np.int32)
    return sparse.csr_array((values, *places), shape=(values.size, 1))

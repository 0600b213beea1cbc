"""The columns of a regression whose cost grows only in proportion to the levels of its largest factor.

That factor's levels are called strata here. Each has its own intercept, which drops out of the equations once the
other columns are centred within the strata (Frisch, Waugh and Lovell). Only the other columns are solved for together.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from app.stats.columns import Flags, Floats, Whole
from app.stats.covariates import ModelColumns

_REDUNDANT = 1e-10


@dataclass(frozen=True)
class StratifiedMatrix:
    """An intercept for each stratum, followed by other columns. Its methods mean what those of `ModelMatrix` do.

    `stratum` numbers each subject's stratum from 0, with no gaps. Each row of `others` is one column of the model.
    """

    stratum: Whole
    others: Floats

    @cached_property
    def sizes(self) -> Whole:
        return np.bincount(self.stratum)

    @property
    def width(self) -> int:
        return self.sizes.size + len(self.others)

    def rows(self, kept: Flags) -> "StratifiedMatrix":
        return StratifiedMatrix(_renumbered(self.stratum[kept]), self.others.compress(kept, axis=1))

    def with_column(self, column: Floats) -> "StratifiedMatrix":
        return StratifiedMatrix(self.stratum, np.vstack([self.others, column]))

    def independent(self) -> "StratifiedMatrix":
        """Return columns that span the same space, with the others orthonormal and centred within the strata."""
        lengths = np.linalg.norm(self.others, axis=1)
        centred = self.others - self._per_subject(self._sums(self.others) / self.sizes)
        scaled = centred / np.where(lengths > 0, lengths, 1)[:, None]
        squares, axes = np.linalg.eigh(scaled @ scaled.T)
        kept = squares > _REDUNDANT
        return StratifiedMatrix(self.stratum, (axes[:, kept] / np.sqrt(squares[kept])).T @ scaled)

    def times(self, coefficients: Floats) -> Floats:
        intercepts, slopes = coefficients[: self.sizes.size], coefficients[self.sizes.size :]
        return np.asarray(self._per_subject(intercepts) + slopes @ self.others)

    def solve(self, column: Floats, weights: Floats | None = None) -> Floats:
        """Return the b with X'WX b = X' column. The columns must be independent."""
        weights = np.ones(column.size) if weights is None else weights
        totals = np.maximum(self._sums(weights), 1e-300)
        weighted = self.others * weights
        sums, column_sums = self._sums(weighted), self._sums(column)
        means = sums / totals
        products, targets = weighted @ self.others.T - means @ sums.T, self.others @ column - means @ column_sums
        try:
            slopes = np.linalg.solve(products, targets)
        except np.linalg.LinAlgError:  # weights that have all but vanished
            slopes = linalg.lstsq(products, targets)[0]
        return np.concatenate([column_sums / totals - slopes @ means, slopes])

    def unexplained(self, column: Floats, weights: Floats | None = None) -> Floats:
        """Return the residuals of least squares with these weights."""
        return column - self.times(self.solve(column if weights is None else weights * column, weights))

    def determines(self, column: Floats) -> bool:
        return bool(np.sum(self.unexplained(column) ** 2) < 1e-8)

    @cached_property
    def indicators(self) -> sparse.csr_array:
        """Return a column for each stratum, which marks its subjects."""
        return sparse.csr_array((np.ones(self.stratum.size), (np.arange(self.stratum.size), self.stratum)))

    def _sums(self, values: Floats) -> Floats:
        """Add up the last axis within each stratum."""
        if self.sizes.size == 1:
            return np.asarray(values.sum(axis=-1, keepdims=True))
        return np.asarray(values @ self.indicators)

    def _per_subject(self, by_stratum: Floats) -> Floats:
        return by_stratum if self.sizes.size == 1 else by_stratum[..., self.stratum]


def stratified_matrix(columns: ModelColumns) -> StratifiedMatrix:
    """Rearrange the covariates' columns, taking the factor with the most levels for the strata."""
    matrix = columns.matrix.columns
    factors = [_renumbered(codes) for codes, _ in columns.factors.values()]
    stratum, is_other = np.zeros(matrix.shape[0], dtype=np.int64), np.arange(matrix.shape[1]) > 0
    if factors:
        # The factors' indicators come last, with one for every level but the first.
        widths = [int(codes.max(initial=0)) for codes in factors]
        largest = int(np.argmax(widths))
        first = matrix.shape[1] - sum(widths[largest:])
        stratum, is_other[first : first + widths[largest]] = factors[largest], False
    return StratifiedMatrix(stratum, matrix[:, is_other].T.toarray(order="C"))


def _renumbered(codes: Whole) -> Whole:
    return np.asarray((np.cumsum(np.bincount(codes) > 0) - 1)[codes], dtype=np.int64)

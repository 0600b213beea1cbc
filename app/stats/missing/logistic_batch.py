"""One logistic model fitted to many sets of outcomes at once. Subjects with the same covariates share a row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from app.stats.columns import Flags, Floats, Whole
from app.stats.elimination import unrelated_columns
from app.stats.model_matrix import ModelMatrix
from app.stats.solvers.logistic import maximise_logistic

_WIDEST_DENSE = 24
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Batch:
    """The columns of a logistic model that is fitted to many sets of outcomes.

    There is a row for each pattern of covariates, which `sizes` subjects share. Arrays of events have a row for each
    set.

    The solver is the one that fits a single set. Only its linear algebra is stacked here, which for 200 imputations of
    1,000 subjects with two factors is over 100 times as fast as a fit for each (`python -m tests.stats.timings`).
    """

    matrix: ModelMatrix
    sizes: Floats

    def fit(self, events: Floats, offset: Floats) -> Floats | None:
        """Return the coefficients of each set. One that is infinite is left where the likelihood has stopped rising."""
        start = self._maximise(events.mean(axis=0, keepdims=True), offset, np.zeros((1, self.matrix.width)))
        if start is None:
            return None
        parts = [
            self._maximise(events[rows], offset, np.repeat(start, rows.size, axis=0)) for rows in self._chunks(events)
        ]
        found = [part for part in parts if part is not None]
        return np.concatenate(found) if len(found) == len(parts) else None

    def times(self, coefficients: Floats) -> Floats:
        return np.asarray(coefficients @ self._columns.T)

    def unexplained(self, column: Floats, weights: Floats) -> Floats:
        """Return the column's residuals from weighted least squares, for each row of weights."""
        solved = [self.solve(weights[rows] * column, weights[rows]) for rows in self._chunks(weights)]
        return column - self.times(np.concatenate(solved))

    def solve(self, columns: Floats, weights: Floats) -> Floats:
        """Return the b with X'WX b = X' column, for each set's column and weights."""
        sites, others = self._parts
        if others is None:
            return np.array([self.matrix.solve(*each) for each in zip(columns, weights, strict=True)])
        width, ridge = others.shape[1], 1e-14  # weights vanish under separation
        products = (weights @ self._pairs).reshape(len(weights), width, width) + ridge * np.eye(width)
        totals = columns @ others
        if not sites.shape[1]:
            return np.asarray(np.linalg.solve(products, totals[..., None])[..., 0])
        # Columns that share no row, as sites do, drop out of the equations all at once.
        pivots, own = weights @ sites.power(2) + ridge, columns @ sites
        cross = (weights @ self._crossed).reshape(len(weights), width, sites.shape[1])
        shares = cross / pivots[:, None]
        left = products - shares @ cross.transpose(0, 2, 1)
        slopes = np.linalg.solve(left, totals[..., None] - shares @ own[..., None])
        solved = np.empty((len(weights), self.matrix.width))
        solved[:, self._is_apart] = own / pivots - np.sum(shares * slopes, axis=1)
        solved[:, ~self._is_apart] = slopes[..., 0]
        return solved

    def _maximise(self, events: Floats, offset: Floats, start: Floats) -> Floats | None:
        found = maximise_logistic(self, events=events, non_events=self.sizes - events, offset=offset, start=start)
        return None if found is None else found[0]

    def _chunks(self, sets: Floats) -> list[Whole]:
        cells = len(sets) * max(self.matrix.width * min(self.matrix.width, _WIDEST_DENSE), self.sizes.size)
        return np.array_split(np.arange(len(sets)), min(len(sets), cells // _CELLS_AT_ONCE + 1))

    @cached_property
    def _columns(self) -> Floats | sparse.csr_array:
        return self.matrix.columns.toarray() if self.matrix.width <= _WIDEST_DENSE else self.matrix.columns

    @cached_property
    def _is_apart(self) -> Flags:
        if self.matrix.width <= _WIDEST_DENSE:
            return np.zeros(self.matrix.width, dtype=bool)
        # The absolute values keep columns that share rows from seeming unrelated.
        return unrelated_columns(ModelMatrix(abs(self.matrix.columns)).sparse_products(None))

    @cached_property
    def _parts(self) -> tuple[sparse.csr_array, Floats | None]:
        """The columns that share no row with each other, and the others if they are few."""
        others = self.matrix.columns[:, ~self._is_apart]
        return self.matrix.columns[:, self._is_apart], others.toarray() if others.shape[1] <= _WIDEST_DENSE else None

    @cached_property
    def _pairs(self) -> Floats:
        others = self._parts[1]
        assert others is not None
        return np.asarray(others[:, :, None] * others[:, None, :]).reshape(self.sizes.size, -1)

    @cached_property
    def _crossed(self) -> sparse.csr_array:
        sites, others = self._parts
        assert others is not None
        blocks = [sparse.diags_array(column) @ sites for column in others.T]
        return sparse.hstack([sparse.csr_array((self.sizes.size, 0)), *blocks], format="csr")


def patterns(matrix: ModelMatrix) -> tuple[ModelMatrix, sparse.csr_array]:
    """Return the distinct rows, and the matrix that adds up the subjects who share each."""
    fingerprint = matrix.times(np.random.default_rng(0).uniform(1, 2, matrix.width))
    _, first, pattern = np.unique(fingerprint, return_index=True, return_inverse=True)
    return ModelMatrix(matrix.columns[first]), sparse.csr_array(
        (np.ones(pattern.size), (np.arange(pattern.size), pattern))
    )

"""One logistic model fitted to many sets of outcomes at once. Subjects with the same covariates share a row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from app.stats.columns import Floats, Whole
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
        width = self.matrix.width
        if width <= _WIDEST_DENSE:
            products = (weights @ self._pairs).reshape(-1, width, width)
        else:
            products = np.array([self.matrix.products(each) for each in weights])
        products += 1e-14 * np.eye(width)  # weights vanish under separation
        return np.asarray(np.linalg.solve(products, (columns @ self._columns)[..., None])[..., 0])

    def _maximise(self, events: Floats, offset: Floats, start: Floats) -> Floats | None:
        found = maximise_logistic(self, events=events, non_events=self.sizes - events, offset=offset, start=start)
        return None if found is None else found[0]

    def _chunks(self, sets: Floats) -> list[Whole]:
        cells = len(sets) * max(self.matrix.width**2, self.sizes.size)
        return np.array_split(np.arange(len(sets)), min(len(sets), cells // _CELLS_AT_ONCE + 1))

    @cached_property
    def _columns(self) -> Floats | sparse.csr_array:
        return self.matrix.columns.toarray() if self.matrix.width <= _WIDEST_DENSE else self.matrix.columns

    @cached_property
    def _pairs(self) -> Floats:
        return np.asarray(self._columns[:, :, None] * self._columns[:, None, :]).reshape(self.sizes.size, -1)


def patterns(matrix: ModelMatrix) -> tuple[ModelMatrix, sparse.csr_array]:
    """Return the distinct rows, and the matrix that adds up the subjects who share each."""
    fingerprint = matrix.times(np.random.default_rng(0).uniform(1, 2, matrix.width))
    _, first, pattern = np.unique(fingerprint, return_index=True, return_inverse=True)
    return ModelMatrix(matrix.columns[first]), sparse.csr_array(
        (np.ones(pattern.size), (np.arange(pattern.size), pattern))
    )

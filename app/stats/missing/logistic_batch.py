"""One logistic model fitted to many sets of outcomes at once. Subjects with the same covariates share a row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit

from app.stats.columns import Floats, Whole
from app.stats.model_matrix import ModelMatrix

_WIDEST_DENSE = 24
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Batch:
    """A row for each pattern of covariates, which `sizes` subjects share. Arrays of events have a row for each set."""

    matrix: ModelMatrix
    sizes: Floats

    def fit(self, events: Floats, offset: Floats) -> Floats | None:
        """The coefficients of each set. One that is infinite is left where the likelihood has stopped rising."""
        start = self._newton(events.mean(axis=0, keepdims=True), offset, np.zeros((1, self.matrix.width)))
        if start is None:
            return None
        parts = [
            self._newton(events[rows], offset, np.repeat(start, rows.size, axis=0)) for rows in self._chunks(events)
        ]
        found = [part for part in parts if part is not None]
        return np.concatenate(found) if len(found) == len(parts) else None

    def times(self, coefficients: Floats) -> Floats:
        return np.asarray(coefficients @ self._columns.T)

    def unexplained(self, column: Floats, weights: Floats) -> Floats:
        """For each row of weights, the column's residuals from weighted least squares."""
        solved = [self._solve(weights[rows] * column, weights[rows]) for rows in self._chunks(weights)]
        return column - self.times(np.concatenate(solved))

    def _newton(self, events: Floats, offset: Floats, coefficients: Floats) -> Floats | None:
        moving = np.arange(len(events))
        for _ in range(200):
            log_odds = self.times(coefficients[moving]) + offset
            rates = expit(log_odds)
            residuals = events[moving] - self.sizes * rates
            step = self._solve(residuals, self.sizes * rates * (1 - rates))
            move = self.times(step)
            coefficients[moving] += self._safe_shares(events[moving], log_odds, move)[:, None] * step
            moving = moving[np.abs(np.sum(residuals * move, axis=1)) > 1e-10]
            if moving.size == 0:
                return coefficients
        return None

    def _safe_shares(self, events: Floats, log_odds: Floats, move: Floats) -> Floats:
        """Newton's step raises the likelihood if it moves no log odds by more than 1; a longer one is checked."""
        longest = np.abs(move).max(axis=1)
        shares = np.minimum(1, np.maximum(5, np.abs(log_odds).max(axis=1)) / np.maximum(longest, 1))
        doubtful = np.flatnonzero(shares * longest > 1)
        while doubtful.size:
            before, step = log_odds[doubtful], shares[doubtful, None] * move[doubtful]
            gain = events[doubtful] * step - self.sizes * (np.logaddexp(0, before + step) - np.logaddexp(0, before))
            doubtful = doubtful[gain.sum(axis=1) < 0]
            shares[doubtful] /= 2
            doubtful = doubtful[shares[doubtful] * longest[doubtful] > 1]
        return np.asarray(shares)

    def _solve(self, columns: Floats, weights: Floats) -> Floats:
        width = self.matrix.width
        if width <= _WIDEST_DENSE:
            products = (weights @ self._pairs).reshape(-1, width, width)
        else:
            products = np.array([self.matrix.products(each) for each in weights])
        products += 1e-14 * np.eye(width)  # weights vanish under separation
        return np.asarray(np.linalg.solve(products, (columns @ self._columns)[..., None])[..., 0])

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
    """The distinct rows, and the matrix that adds up the subjects who share each."""
    fingerprint = matrix.times(np.random.default_rng(0).uniform(1, 2, matrix.width))
    _, first, pattern = np.unique(fingerprint, return_index=True, return_inverse=True)
    return ModelMatrix(matrix.columns[first]), sparse.csr_array(
        (np.ones(pattern.size), (np.arange(pattern.size), pattern))
    )

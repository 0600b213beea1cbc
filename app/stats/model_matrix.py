"""The linear algebra of a regression, kept sparse so that a factor with hundreds of sites stays cheap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from app.stats.columns import Flags, Floats
from app.stats.elimination import Elimination, eliminate

WIDEST_DENSE = 150
"""With more columns than this, dense algebra is the slower, since its time grows as their cube."""


@dataclass(frozen=True)
class ModelMatrix:
    """The columns of a regression, with a row for each subject."""

    columns: sparse.csr_array

    @property
    def width(self) -> int:
        return int(self.columns.shape[1])

    @property
    def is_wide(self) -> bool:
        return self.width > WIDEST_DENSE

    def rows(self, kept: Flags) -> "ModelMatrix":
        return ModelMatrix(self.columns[kept])

    def with_column(self, column: Floats) -> "ModelMatrix":
        return ModelMatrix(sparse.hstack([self.columns, sparse.csr_array(column[:, None])], format="csr"))

    def independent(self) -> "ModelMatrix":
        """Return columns of length 1, of which none is redundant.

        They span the same space, so a model fits the same.
        """
        lengths = np.sqrt(self.columns.power(2).sum(axis=0))
        scaled = ModelMatrix(self.columns @ sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)))
        if self.is_wide:
            return ModelMatrix(scaled.columns[:, eliminate(scaled.sparse_products(None), least=1e-10).independent()])
        _, order, rank, _ = linalg.lapack.dpstrf(scaled.products(None), tol=1e-10)
        return ModelMatrix(scaled.columns[:, np.sort(order[:rank] - 1)])

    def times(self, coefficients: Floats) -> Floats:
        return np.asarray(self.columns @ coefficients)

    def solve(self, column: Floats, weights: Floats | None = None) -> Floats:
        """Return the b with X'WX b = X' column. The columns must be independent."""
        if self.is_wide:
            return self.eliminated(weights).solve(self.columns.T @ column)
        products, totals = self.products(weights), self.columns.T @ column
        try:
            return np.asarray(linalg.cho_solve(linalg.cho_factor(products), totals))
        except linalg.LinAlgError:  # weights that have all but vanished
            return np.asarray(linalg.lstsq(products, totals)[0])

    def unexplained(self, column: Floats) -> Floats:
        """Return the least-squares residuals. The second pass restores the digits that the normal equations lose."""
        for _ in range(2):
            column = column - self.times(self.solve(column))
        return column

    def determines(self, column: Floats) -> bool:
        return bool(np.sum(self.unexplained(column) ** 2) < 1e-8)

    def products(self, weights: Floats | None) -> Floats:
        return np.asarray(self.sparse_products(weights).toarray())

    def sparse_products(self, weights: Floats | None) -> sparse.csr_array:
        """Return X'WX."""
        weighted = self.columns if weights is None else sparse.diags_array(weights) @ self.columns
        return sparse.csr_array(self.columns.T @ weighted)

    def eliminated(self, weights: Floats | None) -> Elimination:
        return self._unweighted if weights is None else eliminate(self.sparse_products(weights))

    @cached_property
    def _unweighted(self) -> Elimination:
        return eliminate(self.sparse_products(None))

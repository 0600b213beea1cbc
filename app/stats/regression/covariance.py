"""The covariance of a model's coefficients. Of a model with many sites, only the part that is asked for is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from app.stats.columns import Floats, Whole
from app.stats.model_matrix import WIDEST_DENSE, ModelMatrix

_ROUNDING = 1e-13


class Inverse(Protocol):
    """The inverse of an information matrix."""

    def solve(self, totals: Floats) -> Floats:
        """Return the inverse times a vector, or times each column of a matrix."""

    def root_times(self, normal: Floats) -> Floats:
        """Turn columns of independent standard normals into ones whose covariance is the inverse."""

    def leverages(self, rows: sparse.csr_array) -> Floats:
        """Return x' times the inverse times x, for each of these rows."""


@dataclass(frozen=True)
class DenseInverse:
    matrix: Floats

    def solve(self, totals: Floats) -> Floats:
        return self.matrix @ totals

    def root_times(self, normal: Floats) -> Floats:
        return symmetric_root(self.matrix) @ normal

    def leverages(self, rows: sparse.csr_array) -> Floats:
        return np.asarray(rows.multiply(rows @ self.matrix).sum(axis=1))


def inverse_of(information: Floats) -> Floats:
    """Invert an information matrix, giving a huge variance to a direction that has almost none.

    It is not a pseudo-inverse, which would report the least certain direction as known exactly.
    """
    sizes, axes = np.linalg.eigh(information)
    return np.asarray(axes / np.maximum(sizes, 1e-16 * sizes.max(initial=1e-200)) @ axes.T, dtype=float)


def inverse_products(design: ModelMatrix, weights: Floats | None) -> Inverse:
    """Return the inverse of X'WX."""
    return design.eliminated(weights) if design.is_wide else DenseInverse(inverse_of(design.products(weights)))


def symmetric_root(covariance: Floats) -> Floats:
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.sqrt(np.maximum(variances, 0)) @ axes.T)


@dataclass(frozen=True)
class Covariance:
    """The inverse of the information of the `kept` columns, times `scale`; or a sandwich."""

    inverse: Inverse
    kept: Whole
    scale: float = 1.0
    filling: Callable[[Floats], Floats] | None = None
    """A sandwich's variance of the scores, taken along each column that it is given, and between them."""
    width: int = 0
    """The number of all the model's columns. A `Fit` fills it in."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        """Return the matrix over all the columns, with zeros for those not kept, so that numpy can take this as one."""
        full = np.zeros((self.width, self.width), dtype=dtype)
        full[np.ix_(self.kept, self.kept)] = self.whole
        return full

    def __getitem__(self, place: Any) -> Any:
        return np.asarray(self)[place]

    @property
    def is_wide(self) -> bool:
        return self.kept.size > WIDEST_DENSE

    def of(self, contrasts: Floats) -> Floats:
        """Return the covariance of these rows of weights on all the model's columns, from the whole matrix."""
        weights = contrasts[:, self.kept]
        if not self.is_wide:
            return weights @ self.whole @ weights.T
        few = sparse.csr_array(weights)
        return np.asarray(few @ (few @ self.whole).T)

    def variance(self, contrast: Floats, *, is_one_of_many: bool = False) -> float | None:
        """Return a contrast's variance, or None if that is only what rounding leaves of zero."""
        if is_one_of_many or not self.is_wide:
            variance, negligible = float(self.of(contrast[None])[0, 0]), self.negligible
        else:
            solved = self.inverse.solve(contrast[self.kept])
            by_model = self.scale * float(contrast[self.kept] @ solved)
            variance = by_model if self.filling is None else float(self.filling(solved[:, None])[0, 0])
            negligible = _ROUNDING * abs(by_model)
        return variance if variance > negligible else None

    @cached_property
    def negligible(self) -> float:
        """The variance that is so small as to be what rounding leaves of zero."""
        return _ROUNDING * float(np.diag(self.whole).max(initial=0))

    @cached_property
    def whole(self) -> Floats:
        """The matrix of the kept columns, for a table that needs nearly all of it."""
        inverse = self.inverse.solve(np.eye(self.kept.size))
        return np.ascontiguousarray(self.scale * inverse if self.filling is None else self.filling(inverse))


def weighted_products(design: ModelMatrix, variances: Floats) -> Callable[[Floats], Floats]:
    """Return the filling of a sandwich whose rows' scores are independent, with these variances."""
    products = design.sparse_products(variances)
    return lambda directions: np.asarray(directions.T @ (products @ directions))

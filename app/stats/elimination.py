"""Solving with a large sparse X'WX, in a time that grows only as its entries do.

No subject is at two sites, so the sites' block of X'WX is diagonal, and can be eliminated all at once. What is left
is as small as the other covariates are few. An interaction with site leaves a second such block, which goes next.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from app.stats.columns import Flags, Floats, Whole

_FEW_COLUMNS = 30


def unrelated_columns(products: sparse.csr_array) -> Flags:
    """Choose columns whose products with each other are all zero: each that has fewer partners than its partners do."""
    width, partners = products.shape[0], np.diff(products.indptr)
    rank = partners.astype(np.int64) * width + np.arange(width)
    row = np.repeat(np.arange(width), partners)
    return np.asarray(np.bincount(row[rank[products.indices] < rank[row]], minlength=width) == 0)


@dataclass(frozen=True)
class _Stage:
    """Some unrelated columns, with what each of the `rest` has of them."""

    eliminated: Whole
    pivots: Floats
    rest: Whole
    multipliers: sparse.csr_array


@dataclass(frozen=True)
class Elimination:
    """A matrix L D L' that has been scaled to a unit diagonal. D has the stages' pivots, and then a dense block.

    A pivot of no more than `least` is that of a redundant column. It is solved for as if it were `least`, so that a
    direction with almost no information has a huge variance.
    """

    scale: Floats
    stages: tuple[_Stage, ...]
    last: Whole
    dense: Floats
    least: float

    def independent(self) -> Whole:
        """Return columns that span what all of them do, and of which none is redundant."""
        kept = [stage.eliminated[stage.pivots > self.least] for stage in self.stages]
        factor, order, rank, _ = linalg.lapack.dpstrf(self.dense, tol=self.least)
        rank = int(np.sum(np.diag(factor)[:rank] ** 2 > self.least))  # LAPACK takes its first pivot however small
        return np.sort(np.concatenate([*kept, self.last[order[:rank] - 1]]))

    def solve(self, totals: Floats) -> Floats:
        """Return the inverse times a vector, or times each column of a matrix."""
        values = self.scale[:, None] * totals.reshape(self.scale.size, -1)
        for stage in self.stages:
            values[stage.rest] -= stage.multipliers @ values[stage.eliminated]
            values[stage.eliminated] /= stage.pivots[:, None]
        values[self.last] = self._root @ (self._root.T @ values[self.last])
        return self._back(values).reshape(totals.shape)

    def root_times(self, normal: Floats) -> Floats:
        """Turn columns of independent standard normals into ones whose covariance is the inverse."""
        values = normal.copy()
        for stage in self.stages:
            values[stage.eliminated] /= np.sqrt(stage.pivots)[:, None]
        values[self.last] = self._root @ values[self.last]
        return self._back(values)

    def leverages(self, rows: sparse.csr_array) -> Floats:
        """Return x' times the inverse times x, for each of these rows."""
        left, places = rows @ sparse.diags_array(self.scale), np.arange(self.scale.size)
        total = np.zeros(rows.shape[0])
        for stage in self.stages:
            own = left[:, np.searchsorted(places, stage.eliminated)]
            total += own.power(2) @ (1 / stage.pivots)
            left, places = left[:, np.searchsorted(places, stage.rest)] - own @ stage.multipliers.T, stage.rest
        return np.asarray(total + np.sum((left @ self._root) ** 2, axis=1))

    def _back(self, values: Floats) -> Floats:
        for stage in reversed(self.stages):
            values[stage.eliminated] -= stage.multipliers.T @ values[stage.rest]
        return self.scale[:, None] * values

    @cached_property
    def _root(self) -> Floats:
        """A matrix R for which R R' is the dense block's inverse."""
        try:
            factor = np.linalg.cholesky(self.dense)
            if np.diag(factor).min(initial=1) ** 2 > self.least:
                return np.asarray(linalg.solve_triangular(factor, np.eye(self.last.size), lower=True).T)
        except np.linalg.LinAlgError:
            pass
        sizes, axes = np.linalg.eigh(self.dense)
        return np.asarray(axes / np.sqrt(np.maximum(sizes, self.least)))


def eliminate(products: sparse.csr_array, *, least: float = 1e-14) -> Elimination:
    """Factorise a symmetric matrix with no negative eigenvalue.

    >>> products = sparse.csr_array(np.diag(np.arange(1.0, 41)) + np.outer(np.eye(40)[0], np.eye(40)[0]))
    >>> eliminate(products).solve(np.ones(40))[:3].round(3).tolist()
    [0.5, 0.5, 0.333]
    """
    squares = products.diagonal()
    scale = 1 / np.sqrt(np.where(squares > 0, squares, 1))
    left, places, stages = sparse.csr_array(products * scale[:, None] * scale), np.arange(scale.size), []
    while places.size > _FEW_COLUMNS and (is_chosen := unrelated_columns(left)).sum() > _FEW_COLUMNS / 3:
        pivots, others = np.maximum(left.diagonal()[is_chosen], least), left[~is_chosen]
        cross = others[:, is_chosen]
        multipliers = sparse.csr_array(cross * np.where(pivots > least, 1 / pivots, 0))
        stages.append(_Stage(places[is_chosen], pivots, places[~is_chosen], multipliers))
        left, places = sparse.csr_array(others[:, ~is_chosen] - multipliers @ cross.T), places[~is_chosen]
    return Elimination(scale, tuple(stages), places, left.toarray(), least)

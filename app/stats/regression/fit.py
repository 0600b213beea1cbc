"""What the kinds of model have in common once they are fitted."""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal, Protocol

import numpy as np
from scipy import linalg, sparse

from app.stats.columns import Floats, Whole
from app.stats.elimination import eliminate
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import Covariance, DenseInverse

Errors = Literal["model", "sandwich"]

_REDUNDANT = 1e-10
_UNSEEN = 1e-6


@dataclass(frozen=True)
class Span:
    """Which combinations of a model's coefficients the data determine.

    `kept` are independent columns. The data cannot see a change of the coefficients along a column of `blind`.
    """

    kept: Whole
    blind: Floats

    def sees(self, contrast: Floats) -> bool:
        used = np.flatnonzero(contrast)
        return bool(np.linalg.norm(contrast[used] @ self.blind[used]) < _UNSEEN)

    def visible_part(self, contrasts: Floats) -> Floats:
        """Return those combinations of the rows of `contrasts` that can be estimated."""
        unseen = sparse.csr_array(contrasts) @ self.blind
        if np.linalg.norm(unseen) < _UNSEEN:
            return contrasts
        left, sizes, _ = np.linalg.svd(unseen)
        return np.asarray(left[:, int(np.sum(sizes > _UNSEEN)) :].T @ contrasts)

    def spread(self, kept_values: Floats) -> Floats:
        """Widen a vector or square matrix over the kept columns, with zeros put in for the others."""
        full = np.zeros((self.blind.shape[0],) * kept_values.ndim)
        full[np.ix_(*[self.kept] * kept_values.ndim)] = kept_values
        return full


def span_of(products: Floats, squares: Floats | None = None) -> Span:
    """Find which coefficients the data determine, from X'X or an information matrix.

    `squares` is its diagonal before any centring, to tell rounding from data.
    """
    squares = np.diag(products) if squares is None else squares
    scale = 1 / np.sqrt(np.where(squares > 0, squares, 1))
    factor, order, rank, _ = linalg.lapack.dpstrf(products * np.outer(scale, scale), tol=_REDUNDANT)
    rank = int(np.sum(np.diag(factor)[:rank] ** 2 > _REDUNDANT))  # LAPACK takes its first pivot however small
    blind = np.zeros((scale.size, scale.size - rank))
    blind[order[rank:] - 1] = np.eye(scale.size - rank)
    blind[order[:rank] - 1] = -linalg.solve_triangular(factor[:rank, :rank], factor[:rank, rank:])
    return Span(np.sort(order[:rank] - 1).astype(np.int64), np.linalg.qr(blind * scale[:, None])[0])


def span_of_columns(matrix: ModelMatrix) -> Span:
    """Find which coefficients a model's rows determine.

    In a wide model each column of `blind` belongs to one redundant column, in order, and they are not orthogonal.
    """
    if not matrix.is_wide:
        return span_of(matrix.products(None))
    products = matrix.sparse_products(None)
    kept = eliminate(products, least=_REDUNDANT).independent()
    redundant = np.setdiff1d(np.arange(matrix.width), kept)
    blind = np.zeros((matrix.width, redundant.size))
    blind[redundant, np.arange(redundant.size)] = 1
    # Most redundant columns are empty, and depend on no other.
    filled = np.flatnonzero(products.diagonal()[redundant] > 0)
    if filled.size:
        rows = products[kept]
        blind[np.ix_(kept, filled)] = -eliminate(rows[:, kept]).solve(rows[:, redundant[filled]].toarray())
        blind[:, filled] /= np.linalg.norm(blind[:, filled], axis=0)
    return Span(kept, blind)


@dataclass(frozen=True)
class Fit:
    """A model's coefficients and their covariance.

    Only the contrasts that `span` sees mean anything.

    `limit` is the likelihood that was in the end maximised: what is left of the one given once any infinite
    coefficients have had their effect. `df` is that of a t or F reference.
    """

    coefficients: Floats
    covariance: Covariance
    span: Span
    limit: "Likelihood"
    log_likelihood: float
    df: float = inf

    def __post_init__(self) -> None:
        given, width = self.covariance, self.coefficients.size
        # A program may pass a plain matrix.
        covariance = given if isinstance(given, Covariance) else Covariance(DenseInverse(given), np.arange(width))
        object.__setattr__(self, "covariance", replace(covariance, width=width))


class Likelihood(Protocol):
    """An outcome's data under its kind of model, which can be fitted to any model matrix."""

    def span(self, matrix: ModelMatrix) -> Span: ...

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable: ...

"""The information of a Cox model, and which of its coefficients the data determine.

Every risk set holds subjects of many sites, so the information is dense, and forming it costs the events times the
square of the sites. Multiplying by it costs only a pass over the rows, and conjugate gradients need few such passes,
since it differs from the sparse X'WX in few directions.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, cg

from app.stats.columns import Floats, Whole
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import DenseInverse, inverse_of
from app.stats.regression.fit import Span, span_of, span_of_columns
from app.stats.survival.risk_sums import RiskSums

_MOST_PASSES, _FEW_COLUMNS = 200, 20


@dataclass(frozen=True)
class CoxInformation:
    """The information at some log hazards. Its `solve`, `root_times` and `leverages` are those of an `Inverse`."""

    design: ModelMatrix
    sums: RiskSums
    log_hazards: Floats

    @cached_property
    def weights(self) -> Floats:
        return np.asarray(np.exp(self.log_hazards - self.log_hazards.max()))

    @cached_property
    def totals(self) -> Floats:
        """The weight of each event's risk set."""
        return np.maximum(self.sums.over_risk_sets(self.weights), 1e-280)

    @cached_property
    def expected(self) -> Floats:
        """Each row's expected events."""
        return self.weights * self.sums.while_at_risk(1 / self.totals)

    @cached_property
    def matrix(self) -> Floats:
        means = self.sums.column_sums(sparse.diags_array(self.weights) @ self.design.columns) / self.totals[:, None]
        return self.design.products(self.expected) - means.T @ means

    def solve(self, totals: Floats) -> Floats:
        columns = np.atleast_2d(totals.T)
        if self.design.is_wide and len(columns) <= _FEW_COLUMNS:
            shape = (self.design.width,) * 2
            whole = LinearOperator(shape, self._times, dtype=float)
            nearly = LinearOperator(shape, self.design.eliminated(self.expected).solve, dtype=float)
            found = [cg(whole, each, M=nearly, rtol=1e-11, maxiter=_MOST_PASSES) for each in columns]
            if not any(has_failed for _, has_failed in found):
                return np.column_stack([solved for solved, _ in found]).reshape(totals.shape)
        return self._dense.solve(totals)

    def root_times(self, normal: Floats) -> Floats:
        return self._dense.root_times(normal)

    def leverages(self, rows: sparse.csr_array) -> Floats:
        return self._dense.leverages(rows)

    def span(self) -> Span:
        """Find the coefficients that can be told apart. A change that is the same throughout every risk set cannot."""
        design = self.design
        if not design.is_wide:
            return span_of(self.matrix, design.columns.power(2).T @ self.expected)
        at_risk = self.expected > 0
        _, group = np.unique(self._linked_rows()[at_risk], return_inverse=True)
        groups = sparse.csr_array(
            (np.ones(group.size), (np.arange(group.size), group)), shape=(group.size, group.max(initial=0) + 1)
        )
        joint = span_of_columns(ModelMatrix(sparse.hstack([design.columns[at_risk], groups], format="csr")))
        redundant = np.setdiff1d(np.arange(len(joint.blind)), joint.kept)
        blind, kept = joint.blind[: design.width], joint.kept[joint.kept < design.width]
        # Where a group's column gave way to the model's own, one of those must go in its place.
        displaced = blind[np.ix_(kept, redundant >= design.width)]
        if displaced.size:
            kept = np.delete(kept, linalg.qr(displaced.T, mode="r", pivoting=True)[1][: displaced.shape[1]])
        lengths = np.linalg.norm(blind, axis=0)
        return Span(kept, blind / np.where(lengths > 0, lengths, 1))

    def _linked_rows(self) -> Whole:
        """Number the rows so that those of one risk set, or of risk sets that overlap, have the same number."""
        by_node = self.sums.by_node
        has_rows = np.diff(by_node.indptr) > 0
        links = sparse.hstack([by_node[has_rows], abs(self.sums.by_event[:, has_rows].T) > 0], format="csr")
        _, group = connected_components(sparse.block_array([[None, links.T], [links, None]]), directed=False)
        return np.asarray(group[: by_node.shape[1]], dtype=np.int64)

    def _times(self, coefficients: Floats) -> Floats:
        moves = self.design.times(coefficients)
        means = self.sums.over_risk_sets(self.weights * moves) / self.totals
        shared = self.weights * self.sums.while_at_risk(means / self.totals)
        return np.asarray(self.design.columns.T @ (self.expected * moves - shared))

    @cached_property
    def _dense(self) -> DenseInverse:
        return DenseInverse(inverse_of(self.matrix))

"""The Cox model with any covariates, strata and counting-process rows.

Where the likelihood rises for ever in some direction, each event comes to be compared only with the rows that tie
with it in that direction. The limit is thus the same model with finer strata, and that is what is fitted.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from app.stats.columns import Floats, Whole
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors, Fit, Span, inverse_of, span_of
from app.stats.survival.cox import Ties
from app.stats.survival.risk_sums import RiskSums, Spells, risk_sums

NOT_CONVERGED = NotEstimable("the Cox model did not converge, as when a covariate puts the events in perfect order")


@dataclass(frozen=True)
class _Point:
    """The likelihood's parts at some coefficients. `totals` and `means` are over each event's risk set."""

    weights: Floats
    totals: Floats
    means: Floats
    expected: Floats
    information: Floats


@dataclass(frozen=True)
class CoxLikelihood:
    spells: Spells
    subject: Whole
    ties: Ties

    @cached_property
    def sums(self) -> RiskSums:
        return risk_sums(self.spells, self.ties)

    def span(self, matrix: ModelMatrix) -> Span:
        point = self._point(matrix, np.zeros(self.subject.size))
        return span_of(point.information, matrix.columns.power(2).T @ point.expected)

    def score(self, matrix: ModelMatrix, log_hazards: Floats) -> tuple[Floats, Floats]:
        """The score and the information."""
        point = self._point(matrix, log_hazards)
        return matrix.columns.T @ (self.spells.event - point.expected), point.information

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        design = ModelMatrix(matrix.columns[:, span.kept])
        found = self._maximise(design)
        if found is None:
            return NOT_CONVERGED
        coefficients, last_move = found
        log_hazards = design.times(coefficients)
        if np.ptp(last_move) > 0.1:
            return self._fit_limit(matrix, errors, last_move, self._value(log_hazards))
        point = self._point(design, log_hazards)
        covariance = inverse_of(point.information)
        if errors == "sandwich":
            influence = self._subject_scores(design, point) @ covariance
            covariance = influence.T @ influence
        return Fit(span.spread(coefficients), span.spread(covariance), span, self, self._value(log_hazards))

    def _fit_limit(self, matrix: ModelMatrix, errors: Errors, direction: Floats, reached: float) -> Fit | NotEstimable:
        order = np.lexsort((direction, self.spells.stratum))
        breaks = (np.diff(direction[order]) > 0.01) | (np.diff(self.spells.stratum[order]) != 0)
        stratum = np.empty_like(order)
        stratum[order] = np.append(0, np.cumsum(breaks))
        if stratum.max() < np.unique(self.spells.stratum).size:
            return NOT_CONVERGED
        fit = replace(self, spells=replace(self.spells, stratum=stratum)).fit(matrix, errors)
        is_the_limit = isinstance(fit, Fit) and abs(fit.log_likelihood - reached) < 1e-5
        return fit if is_the_limit else NOT_CONVERGED

    def _maximise(self, design: ModelMatrix) -> tuple[Floats, Floats] | None:
        """Newton's method. Also gives how each row's log hazard still moves once the likelihood has stopped rising."""
        coefficients = np.zeros(design.width)
        for _ in range(100):
            log_hazards = design.times(coefficients)
            score, information = self.score(design, log_hazards)
            try:
                step: Floats = np.asarray(np.linalg.solve(information, score), dtype=float)
            except np.linalg.LinAlgError:
                return None
            if abs(score @ step) < 1e-8:
                return coefficients + step, design.times(step)
            share = self._safe_share(log_hazards, design.times(step))
            if share == 0:
                return None
            coefficients = coefficients + share * step
        return None

    def _safe_share(self, log_hazards: Floats, move: Floats) -> float:
        floor = self._value(log_hazards) - 1e-9
        # A long step can raise the likelihood and yet land where it is too flat to find the way back.
        longest = min(1.0, max(5.0, float(np.ptp(log_hazards))) / float(np.ptp(move)))
        shares = (longest / 2**halvings for halvings in range(30))
        return next((share for share in shares if self._value(log_hazards + share * move) >= floor), 0.0)

    def _value(self, log_hazards: Floats) -> float:
        shifted = log_hazards - log_hazards.max()
        totals = self.sums.over_risk_sets(np.exp(shifted))
        if not (totals > 1e-280).all():
            return -np.inf
        return float(np.sum(shifted[self.sums.event_rows] - np.log(totals)))

    def _point(self, design: ModelMatrix, log_hazards: Floats) -> _Point:
        weights = np.exp(log_hazards - log_hazards.max())
        totals = np.maximum(self.sums.over_risk_sets(weights), 1e-280)
        means = self.sums.column_sums(sparse.diags_array(weights) @ design.columns) / totals[:, None]
        expected = weights * self.sums.while_at_risk(1 / totals)
        return _Point(weights, totals, means, expected, design.products(expected) - means.T @ means)

    def _subject_scores(self, design: ModelMatrix, point: _Point) -> Floats:
        """Lin and Wei's score residuals, added up within each subject."""
        scores = design.columns.toarray() * (self.spells.event - point.expected)[:, None]
        scores += point.weights[:, None] * self.sums.while_at_risk(point.means / point.totals[:, None])
        tie = self.sums.tie
        scores[self.sums.event_rows] -= (_sums_by(tie, point.means) / np.bincount(tie)[:, None])[tie]
        return _sums_by(self.subject, scores)


def _sums_by(group: Whole, rows: Floats) -> Floats:
    sums = np.zeros((group.max(initial=-1) + 1, rows.shape[1]))
    np.add.at(sums, group, rows)
    return sums

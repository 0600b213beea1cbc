"""The Cox model with any covariates, strata and counting-process rows.

Where the likelihood rises for ever in some direction, each event comes to be compared only with the rows that tie
with it in that direction. The limit is thus the same model with finer strata, and that is what is fitted.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import Covariance
from app.stats.regression.cox_information import CoxInformation
from app.stats.regression.fit import Errors, Fit, Span
from app.stats.solvers.cox import Solvable, maximise_cox
from app.stats.survival.cox import Ties
from app.stats.survival.risk_sums import RiskSums, Spells, risk_sums

NOT_CONVERGED = NotEstimable("the Cox model did not converge, as when a covariate puts the events in perfect order")


@dataclass(frozen=True)
class CoxLikelihood:
    """The Cox partial likelihood of some spells at risk, for any model matrix."""

    spells: Spells
    subject: Whole
    ties: Ties

    @cached_property
    def sums(self) -> RiskSums:
        return risk_sums(self.spells, self.ties)

    def span(self, matrix: ModelMatrix) -> Span:
        return CoxInformation(matrix, self.sums, np.zeros(self.subject.size)).span()

    def score(self, matrix: ModelMatrix, log_hazards: Floats) -> tuple[Floats, CoxInformation]:
        """Return the score and the information."""
        information = CoxInformation(matrix, self.sums, log_hazards)
        return matrix.columns.T @ (self.spells.event - information.expected), information

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        design = ModelMatrix(matrix.columns[:, span.kept])
        found = maximise_cox(
            design, log_likelihood=self._log_likelihood, score=partial(self._newton_terms, design), tolerance=1e-8
        )
        if found is None:
            return NOT_CONVERGED
        coefficients, last_move = found
        log_hazards = design.times(coefficients)
        if np.ptp(last_move) > 0.1:
            return self._fit_limit(matrix, errors, last_move, self._log_likelihood(log_hazards))
        information = CoxInformation(design, self.sums, log_hazards)
        filling = None if errors == "model" else partial(self._score_products, information)
        covariance = Covariance(information, span.kept, filling=filling)
        return Fit(span.spread(coefficients), covariance, span, self, self._log_likelihood(log_hazards))

    def _newton_terms(self, design: ModelMatrix, log_hazards: Floats) -> tuple[Floats, Floats | Solvable]:
        score, information = self.score(design, log_hazards)
        return score, information if design.is_wide else information.matrix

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

    def _log_likelihood(self, log_hazards: Floats) -> float:
        shifted = log_hazards - log_hazards.max()
        totals = self.sums.over_risk_sets(np.exp(shifted))
        if not (totals > 1e-280).all():
            return -np.inf
        return float(np.sum(shifted[self.sums.event_rows] - np.log(totals)))

    def _score_products(self, information: CoxInformation, directions: Floats) -> Floats:
        """Return the products of Lin and Wei's score residuals along these directions, added up within subjects."""
        columns, weights, totals = information.design.times(directions), information.weights, information.totals
        means = self.sums.over_risk_sets(weights[:, None] * columns) / totals[:, None]
        scores = columns * (self.spells.event - information.expected)[:, None]
        scores += weights[:, None] * self.sums.while_at_risk(means / totals[:, None])
        tie = self.sums.tie
        scores[self.sums.event_rows] -= (_sums_by(tie, means) / np.bincount(tie)[:, None])[tie]
        by_subject = _sums_by(self.subject, scores)
        return by_subject.T @ by_subject


def _sums_by(group: Whole, rows: Floats) -> Floats:
    sums = np.zeros((group.max(initial=-1) + 1, rows.shape[1]))
    np.add.at(sums, group, rows)
    return sums

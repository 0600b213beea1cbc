"""The logistic model's coefficients and their covariance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from app.stats.binary.logistic import NOT_CONVERGED, maximise
from app.stats.columns import Flags, Floats
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import Covariance, DenseInverse, Inverse, inverse_products, weighted_products
from app.stats.regression.fit import Errors, Fit, Span, span_of_columns


@dataclass(frozen=True)
class LogisticLikelihood:
    """A binary outcome under the logistic model.

    `used` leaves out the subjects whom infinite coefficients predict perfectly.
    """

    event: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of_columns(matrix.rows(self.used))

    def score(self, matrix: ModelMatrix, log_odds: Floats) -> tuple[Floats, Inverse]:
        """Return the score and the inverse of the information."""
        design, own = matrix.rows(self.used), log_odds[self.used]
        score = design.columns.T @ (self.event[self.used] - expit(own))
        return score, inverse_products(design, expit(own) * expit(-own))

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        if not self.used.any():
            return Fit(span.spread(np.zeros(0)), Covariance(DenseInverse(np.zeros((0, 0))), span.kept), span, self, 0.0)
        design, event = ModelMatrix(matrix.rows(self.used).columns[:, span.kept]), self.event[self.used]
        found = maximise(design, event, np.zeros(event.size), np.zeros(design.width))
        if found is None:
            return NOT_CONVERGED
        coefficients, escaping = found
        if escaping.any():
            used = self.used.copy()
            used[np.flatnonzero(used)[escaping]] = False
            return LogisticLikelihood(self.event, used).fit(matrix, errors)
        log_odds = design.times(coefficients)
        inverse = inverse_products(design, expit(log_odds) * expit(-log_odds))
        filling = None if errors == "model" else weighted_products(design, (event - expit(log_odds)) ** 2)
        log_likelihood = float(log_expit((2 * event - 1) * log_odds).sum())
        return Fit(
            span.spread(coefficients), Covariance(inverse, span.kept, filling=filling), span, self, log_likelihood
        )

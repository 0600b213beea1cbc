"""The logistic model's coefficients and their covariance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from app.stats.binary.logistic import NOT_CONVERGED, maximise
from app.stats.columns import Flags, Floats
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors, Fit, Span, inverse_of, span_of


@dataclass(frozen=True)
class LogisticLikelihood:
    """A binary outcome under the logistic model.

    `used` leaves out the subjects whom infinite coefficients predict perfectly.
    """

    event: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of(matrix.rows(self.used).products(None))

    def score(self, matrix: ModelMatrix, log_odds: Floats) -> tuple[Floats, Floats]:
        """Return the score and the information."""
        design, own = matrix.rows(self.used), log_odds[self.used]
        return design.columns.T @ (self.event[self.used] - expit(own)), design.products(expit(own) * expit(-own))

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        if not self.used.any():
            return Fit(span.spread(np.zeros(0)), span.spread(np.zeros((0, 0))), span, self, 0.0)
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
        covariance = inverse_of(design.products(expit(log_odds) * expit(-log_odds)))
        if errors == "sandwich":
            covariance = covariance @ design.products((event - expit(log_odds)) ** 2) @ covariance
        log_likelihood = float(log_expit((2 * event - 1) * log_odds).sum())
        return Fit(span.spread(coefficients), span.spread(covariance), span, self, log_likelihood)

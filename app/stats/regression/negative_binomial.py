"""The negative binomial model's coefficients and their covariance."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from app.stats.columns import Flags, Floats
from app.stats.counts.negative_binomial import CountFit, Separated, fit_negative_binomial
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors, Fit, Span, inverse_of, span_of


@dataclass(frozen=True)
class NegativeBinomialLikelihood:
    """Counts over times at risk under the negative binomial model. Each fit estimates its own dispersion.

    `used` leaves out the subjects with no time at risk, and those whose mean an infinite coefficient takes to 0.
    """

    events: Floats
    time: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of(matrix.rows(self.used).products(None))

    def score(self, matrix: ModelMatrix, log_rates: Floats) -> tuple[Floats, Floats]:
        """Return the score and the expected information, at the log rates that a smaller model has fitted."""
        design, events = matrix.rows(self.used), self.events[self.used]
        # Refitting only an intercept leaves those rates as they are, and recovers that model's dispersion.
        intercept = ModelMatrix(sparse.csr_array(np.ones((events.size, 1))))
        fit = fit_negative_binomial(intercept, events=events, time=self.time[self.used] * np.exp(log_rates[self.used]))
        assert isinstance(fit, CountFit)
        return design.columns.T @ fit.scores, design.products(fit.weights)

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span, time = self.span(matrix), self.time[self.used]
        design = ModelMatrix(matrix.rows(self.used).columns[:, span.kept])
        found = fit_negative_binomial(design, events=self.events[self.used], time=time)
        if isinstance(found, NotEstimable):
            return found
        if isinstance(found, Separated):
            used = self.used.copy()
            used[np.flatnonzero(used)[found.escaping]] = False
            return replace(self, used=used).fit(matrix, errors)
        coefficients = design.solve(found.log_means - np.log(time))
        covariance = inverse_of(design.products(found.weights))
        if errors == "sandwich":
            covariance = covariance @ design.products(_score_variances(design, found, covariance)) @ covariance
        return Fit(span.spread(coefficients), span.spread(covariance), span, self, found.log_likelihood)


def _score_variances(design: ModelMatrix, fit: CountFit, covariance: Floats) -> Floats:
    """Return the squared scores, or the model's variance for a subject who has a coefficient to themselves.

    Such a subject is fitted exactly, so the squared score would claim that their count has no variance.
    """
    leverage = fit.weights * design.columns.multiply(design.columns @ covariance).sum(axis=1)
    return np.where(leverage > 1 - 1e-8, fit.weights, fit.scores**2)

"""The negative binomial model's coefficients and their covariance."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from app.stats.columns import Flags, Floats
from app.stats.counts.negative_binomial import CountFit, Separated, fit_negative_binomial
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import Covariance, Inverse, inverse_products, weighted_products
from app.stats.regression.fit import Errors, Fit, Span, span_of_columns


@dataclass(frozen=True)
class NegativeBinomialLikelihood:
    """Counts over times at risk under the negative binomial model. Each fit estimates its own dispersion.

    `used` leaves out the subjects with no time at risk, and those whose mean an infinite coefficient takes to 0.
    """

    events: Floats
    time: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of_columns(matrix.rows(self.used))

    def score(self, matrix: ModelMatrix, log_rates: Floats) -> tuple[Floats, Inverse]:
        """Return the score and the inverse of the expected information, at a smaller model's log rates."""
        design, events = matrix.rows(self.used), self.events[self.used]
        # Refitting only an intercept leaves those rates as they are, and recovers that model's dispersion.
        intercept = ModelMatrix(sparse.csr_array(np.ones((events.size, 1))))
        fit = fit_negative_binomial(intercept, events=events, time=self.time[self.used] * np.exp(log_rates[self.used]))
        assert isinstance(fit, CountFit)
        return design.columns.T @ fit.scores, inverse_products(design, fit.weights)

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
        inverse = inverse_products(design, found.weights)
        filling = None if errors == "model" else weighted_products(design, _score_variances(design, found, inverse))
        covariance = Covariance(inverse, span.kept, filling=filling)
        return Fit(span.spread(coefficients), covariance, span, self, found.log_likelihood)


def _score_variances(design: ModelMatrix, fit: CountFit, inverse: Inverse) -> Floats:
    """Return the squared scores, or the model's variance for a subject who has a coefficient to themselves.

    Such a subject is fitted exactly, so the squared score would claim that their count has no variance.
    """
    leverage = fit.weights * inverse.leverages(design.columns)
    return np.where(leverage > 1 - 1e-8, fit.weights, fit.scores**2)

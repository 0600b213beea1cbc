"""The linear model's coefficients and their covariance."""

from dataclasses import dataclass
from math import inf, log

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.comparison import TOO_FEW_FOR_VARIANCE
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors, Fit, Span, inverse_of, span_of


@dataclass(frozen=True)
class LeastSquares:
    """A continuous outcome under the linear model.

    `used` leaves out subjects who have a coefficient to themselves, whose variance a sandwich takes to be zero.
    """

    values: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of(matrix.rows(self.used).products(None))

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        design, values = ModelMatrix(matrix.rows(self.used).columns[:, span.kept]), self.values[self.used]
        df = values.size - design.width
        if df < 1:
            return TOO_FEW_FOR_VARIANCE
        inverse = inverse_of(design.products(None))
        if errors == "sandwich" and (alone := _leverage(design, inverse) > 1 - 1e-8).any():
            used = self.used.copy()
            used[np.flatnonzero(used)[alone]] = False
            return LeastSquares(self.values, used).fit(matrix, errors)
        residuals = design.unexplained(values - values[0])
        if np.abs(residuals).max() <= 1e-11 * np.ptp(values):
            return NotEstimable("the model fits every outcome exactly, so the standard error is zero")
        coefficients = span.spread(design.solve(values - values[0] - residuals))
        coefficients[0] += values[0]  # the first column is the intercept
        squares = float(residuals @ residuals)
        log_likelihood = -values.size / 2 * log(squares)
        if errors == "model":
            return Fit(coefficients, span.spread(squares / df * inverse), span, self, log_likelihood, df)
        covariance = inverse @ design.products(residuals**2) @ inverse
        return Fit(coefficients, span.spread(covariance), span, self, log_likelihood, inf)


def _leverage(design: ModelMatrix, inverse: Floats) -> Floats:
    return np.asarray(design.columns.multiply(design.columns @ inverse).sum(axis=1))

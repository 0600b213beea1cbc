"""The linear model's coefficients and their covariance."""

from dataclasses import dataclass
from math import inf, log

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.comparison import TOO_FEW_FOR_VARIANCE
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import Covariance, inverse_products, weighted_products
from app.stats.regression.fit import Errors, Fit, Span, span_of_columns


@dataclass(frozen=True)
class LeastSquares:
    """A continuous outcome under the linear model.

    `used` leaves out subjects who have a coefficient to themselves, whose variance a sandwich takes to be zero.
    """

    values: Floats
    used: Flags

    def span(self, matrix: ModelMatrix) -> Span:
        return span_of_columns(matrix.rows(self.used))

    def fit(self, matrix: ModelMatrix, errors: Errors) -> Fit | NotEstimable:
        span = self.span(matrix)
        design, values = ModelMatrix(matrix.rows(self.used).columns[:, span.kept]), self.values[self.used]
        df = values.size - design.width
        if df < 1:
            return TOO_FEW_FOR_VARIANCE
        inverse = inverse_products(design, None)
        if errors == "sandwich" and (alone := inverse.leverages(design.columns) > 1 - 1e-8).any():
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
        filling = None if errors == "model" else weighted_products(design, residuals**2)
        covariance = Covariance(inverse, span.kept, squares / df, filling)
        return Fit(coefficients, covariance, span, self, log_likelihood, df if errors == "model" else inf)

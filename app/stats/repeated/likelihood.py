"""The restricted (REML) likelihood of an unstructured covariance, with its first and second derivatives.

With V the covariance of all values, C = (X'V^-1 X)^-1, P = V^-1 - V^-1 X C X'V^-1, and V_a the derivative of V by one
entry of the covariance:

    -2 log likelihood    = log|V| - log|C| + y'P y
    score_a              = (y'P V_a P y - tr(P V_a)) / 2
    expected information = tr(P V_a P V_b) / 2
    observed information = y'P V_a P V_b P y - tr(P V_a P V_b) / 2

Reference: Harville (1977), JASA 72, 320-338.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from app.stats.columns import Floats
from app.stats.repeated.patterns import Patterns


@dataclass(frozen=True)
class Point:
    """The model at one covariance over the visits. `weights` is its inverse for each pattern, with 0 where missed."""

    covariance: Floats
    weights: Floats
    coefficients: Floats
    coefficient_covariance: Floats
    log_likelihood: float


@dataclass(frozen=True)
class Derivatives:
    """Derivatives by the free entries of the covariance. `precision_slopes` are those of -X'V^-1 X."""

    score: Floats
    expected: Floats
    observed: Floats
    precision_slopes: Floats


def evaluate(patterns: Patterns, covariance: Floats) -> Point | None:
    """Fit the fixed effects at this covariance. The answer is None unless it is positive definite in every pattern."""
    pairs, visits = patterns.pairs, patterns.visits
    # A missed visit gets a variance of 1 and no correlation, which changes neither the inverse nor the determinant.
    padded = np.where(pairs, covariance, np.eye(len(covariance)))
    try:
        roots = np.linalg.cholesky(padded)
        weights = np.linalg.inv(padded) * pairs
        loaded = weights @ visits
        factor = linalg.cho_factor(np.einsum("gcd,gcd->cd", patterns.xx, visits.T @ loaded))
    except np.linalg.LinAlgError:
        return None
    totals = np.einsum("gct,gtc->c", patterns.xy, loaded)
    coefficients = linalg.cho_solve(factor, totals)
    log_roots = patterns.counts @ np.log(np.einsum("gtt->gt", roots)).sum(axis=1) + np.log(np.diag(factor[0])).sum()
    squares = np.sum(weights * patterns.yy) - coefficients @ totals
    inverse = linalg.cho_solve(factor, np.eye(totals.size))
    return Point(covariance, weights, coefficients, inverse, -float(log_roots + squares / 2))


def derivatives(patterns: Patterns, point: Point, entries: Floats) -> Derivatives:
    """Differentiate the likelihood. `entries` has, for each parameter, a matrix with 1 in the places that it fills."""
    visits, weights, inverse = patterns.visits, point.weights, point.coefficient_covariance
    effects = (visits * point.coefficients).T
    x_residual = patterns.xy - patterns.xx @ effects
    residual_squares = patterns.yy - patterns.xy.mT @ effects - effects.T @ x_residual
    # Each of these three is a sum over a pattern's subjects: of W, of W X C X'W, and of W r r'W.
    plain = patterns.counts[:, None, None] * weights
    fitted = weights @ (visits @ (patterns.xx * inverse) @ visits.T) @ weights
    residual = weights @ residual_squares @ weights

    def traces(middle: Floats) -> Floats:
        """Sum tr(V_a W V_b middle) over the patterns."""
        joint = np.tensordot(weights, middle, axes=(0, 0))
        return np.asarray(
            np.einsum("ast,tuvs,buv->ab", entries, joint, entries, optimize=["einsum_path", (0, 1), (0, 1)])
        )

    loaded = weights @ visits
    slopes = _precision_slopes(patterns, loaded, entries)
    scaled = inverse @ slopes
    expected = (traces(plain - 2 * fitted) + np.tensordot(scaled, scaled.mT, axes=((1, 2), (1, 2)))) / 2
    pulls = np.tensordot(entries, loaded.T @ (x_residual @ weights).swapaxes(0, 1), axes=((1, 2), (1, 2)))
    observed = traces(residual) - pulls @ inverse @ pulls.T - expected
    return Derivatives(np.tensordot(entries, (residual + fitted - plain).sum(axis=0)) / 2, expected, observed, slopes)


def _precision_slopes(patterns: Patterns, loaded: Floats, entries: Floats) -> Floats:
    """Return X'V^-1 V_a V^-1 X for each parameter, a row at a time to keep the arrays small."""
    rows = [
        np.tensordot(entries, np.tensordot(loaded[:, :, row], loaded * patterns.xx[:, None, row], axes=(0, 0)))
        for row in range(loaded.shape[2])
    ]
    return np.stack(rows, axis=1)

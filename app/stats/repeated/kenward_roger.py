"""Kenward and Roger's covariance of the fixed effects, which allows for the doubt in the covariance over the visits.

In the notation of `likelihood`, with W the inverse of the observed information, P_a = X'V^-1 V_a V^-1 X and
Q_ab = X'V^-1 V_a V^-1 V_b V^-1 X, it is

    C + 2 C [sum over a and b of W_ab (Q_ab - P_a C P_b)] C

The parameters are the covariance's own entries, so V is linear in them and the paper's term in its second derivatives
is zero. For a single contrast the paper's scale is 1 and its degrees of freedom are Satterthwaite's, from C.

Reference: Kenward and Roger (1997), Biometrics 53, 983-997.
"""

import numpy as np
from scipy import linalg

from app.stats.columns import Floats
from app.stats.repeated.likelihood import Derivatives, Point
from app.stats.repeated.patterns import Patterns


def adjusted_covariance(patterns: Patterns, point: Point, slopes: Derivatives, entries: Floats) -> Floats:
    """Adjust the coefficients' covariance at the maximum `point`, whose `slopes` are by the parameters `entries`."""
    plain, loaded = point.coefficient_covariance, point.weights @ patterns.visits
    # With W = R'R, a sum over pairs of parameters becomes a single sum over the rows of R.
    root = linalg.solve_triangular(linalg.cholesky(slopes.observed, lower=True), np.eye(len(entries)), lower=True)
    middle = sum(each @ point.weights @ each for each in np.tensordot(root, entries, axes=1))
    q = np.einsum("gcd,gcd->cd", patterns.xx, loaded.mT @ middle @ loaded)
    pcp = sum(each @ plain @ each for each in np.tensordot(root, slopes.precision_slopes, axes=1))
    return np.asarray(plain + 2 * plain @ (q - pcp) @ plain)

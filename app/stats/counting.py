"""The number of ways to choose, on the log scale, where it cannot overflow."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from app.stats.columns import Floats


def log_ways(n: ArrayLike, counts: ArrayLike) -> Floats:
    """Return the log of n choose k, for each count k."""
    n, counts = np.asarray(n), np.asarray(counts)
    return np.asarray(gammaln(n + 1) - gammaln(counts + 1) - gammaln(n - counts + 1))

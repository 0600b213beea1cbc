"""The binomial distribution, as an array with an entry for each count."""

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from app.stats.columns import Floats


def binomial_chances(n: int, rate: float) -> Floats:
    """Return the probability of each count from 0 to `n`."""
    counts = np.arange(n + 1)
    ways = gammaln(n + 1) - gammaln(counts + 1) - gammaln(n - counts + 1)
    chances = np.exp(ways + xlogy(counts, rate) + xlog1py(n - counts, -rate))
    # Most of the rounding error is in the first term of `ways`, which every count shares.
    return np.asarray(chances / chances.sum())

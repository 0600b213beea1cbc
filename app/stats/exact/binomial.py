"""The binomial distribution, as an array with an entry for each count."""

import numpy as np
from scipy.special import betainc, xlog1py, xlogy

from app.stats.columns import Floats
from app.stats.counting import log_ways
from app.stats.estimable import InvalidInput

# Probabilities within this share of each other are equal but for rounding, as 0.1 * 0.1 and 0.01 are.
ROUNDING = 1e-12


def log_binomial_chances(n: int, rate: float) -> Floats:
    """Return the log of the probability of each count from 0 to `n`."""
    counts = np.arange(n + 1)
    ways = log_ways(n, counts)
    return np.asarray(ways + xlogy(counts, rate) + xlog1py(n - counts, -rate))


def binomial_chances(n: int, rate: float) -> Floats:
    """Return the probability of each count from 0 to `n`."""
    chances = np.exp(log_binomial_chances(n, rate))
    # Most of the rounding error is in the log of n factorial, which every count shares.
    return np.asarray(chances / chances.sum())


def upper_tails(n: int, rate: float) -> Floats:
    """Return the probability of at least each count from 0 to `n`."""
    counts = np.arange(1, n + 1)
    return np.append(1.0, betainc(counts, n - counts + 1, rate))


def check_probability(field: str, value: float) -> None:
    """Refuse a value that is not strictly between 0 and 1."""
    if not 0 < value < 1:
        raise InvalidInput(field, "must lie strictly between 0 and 1")

"""The chance that any of several sequential tests crosses its efficacy bound, when no treatment has any benefit."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

from app.stats.columns import Flags, Floats

RUNS = 400_000
_BATCH = 20_000
_SEED = 1955


@dataclass(frozen=True, kw_only=True)
class ArmTest:
    """A test of one arm against the control. `sizes` are its looks' information, in a unit that all the tests share.

    `ratio` is the arm's allocation over the control's. The test ends at or below `lower`. An absent bound is infinite.
    """

    arm: str
    ratio: float
    sizes: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]


def any_crossing(tests: Sequence[ArmTest]) -> tuple[float, float]:
    """Return the chance that some test of one endpoint crosses its upper bound, and that figure's standard error.

    Each run is drawn given that one look lies beyond its bound, with that look chosen in proportion to its own
    chance. The run then counts 1 over the number of looks that lie beyond theirs. This is unbiased, and far more
    precise than plain simulation for so rare an event.

    Reference: Owen, Maximov and Chertkov (2019), Electronic Journal of Statistics 13, 231-254.
    """
    upper = np.concatenate([test.upper for test in tests])
    tails, correlation = ndtr(-upper), _correlation(tests)
    total = float(tails.sum())
    if total == 0:
        return 0.0, 0.0
    # Two rules on one arm make the matrix singular, which Cholesky's factor does not allow.
    values, vectors = np.linalg.eigh(correlation)
    root = (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
    generator, counts = np.random.default_rng(_SEED), []
    for _ in range(RUNS // _BATCH):
        chosen = generator.choice(upper.size, size=_BATCH, p=tails / total)
        beyond = -ndtri(tails[chosen] * (1 - generator.random(_BATCH)))
        z = generator.standard_normal((_BATCH, upper.size)) @ root
        z += correlation[chosen] * (beyond - z[np.arange(_BATCH), chosen])[:, None]
        counts.append(_any_succeeds(tests, z) / np.maximum((z >= upper).sum(axis=1), 1))
    weights = np.concatenate(counts)
    return total * float(weights.mean()), total * float(weights.std()) / sqrt(RUNS)


def shared_control_correlation(first_ratio: float, second_ratio: float) -> float:
    """Return the correlation of two arms' z at one look. It is 0.5 where all three arms are of one size (Dunnett)."""
    return sqrt(first_ratio * second_ratio / ((1 + first_ratio) * (1 + second_ratio)))


def _correlation(tests: Sequence[ArmTest]) -> Floats:
    def block(first: ArmTest, second: ArmTest) -> Floats:
        arms = 1.0 if first.arm == second.arm else shared_control_correlation(first.ratio, second.ratio)
        earlier, later = np.minimum.outer(first.sizes, second.sizes), np.maximum.outer(first.sizes, second.sizes)
        return np.asarray(arms * np.sqrt(earlier / later))

    return np.block([[block(first, second) for second in tests] for first in tests])


def _any_succeeds(tests: Sequence[ArmTest], z: Floats) -> Flags:
    succeeds, column = np.zeros(len(z), dtype=bool), 0
    for test in tests:
        goes_on = np.ones(len(z), dtype=bool)
        for lower, upper in zip(test.lower, test.upper, strict=True):
            succeeds |= goes_on & (z[:, column] >= upper)
            if lower > -inf:
                goes_on &= z[:, column] > lower
            column += 1
    return succeeds

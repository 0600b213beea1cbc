"""Simulated first looks under the binormal model: scores are N(0, 1) without the condition, N(d, 1) with it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit, ndtr, ndtri

from app.stats.columns import Floats
from app.stats.diagnostic.guidelines import merit

Whole = NDArray[np.int64]
_QUANTILES = 2**15


@dataclass(frozen=True, kw_only=True)
class Truth:
    """The true prevalence and accuracy in one scenario.

    Sensitivity and specificity are those at the plan's threshold, which fixes d.
    """

    prevalence: float
    sensitivity: float
    specificity: float

    @property
    def threshold(self) -> float:
        return float(ndtri(self.specificity))

    @property
    def separation(self) -> float:
        return float(ndtri(self.sensitivity) + ndtri(self.specificity))

    def rates_at(self, threshold: Floats) -> Floats:
        return np.stack([ndtr(self.separation - threshold), ndtr(threshold)])

    def share_below(self, score: Floats) -> Floats:
        return np.asarray(self.prevalence * ndtr(score - self.separation) + (1 - self.prevalence) * ndtr(score))


@dataclass(frozen=True)
class Ranked:
    """Each run's subjects in rising order of score, as quantiles, with a uniform that settles each one's label.

    It suits any truth, so that scenarios share one sort.
    """

    quantile: NDArray[np.int16]
    uniform: NDArray[np.float32]

    @classmethod
    def draw(cls, rng: np.random.Generator, *, runs: int, subjects: int) -> "Ranked":
        quantile = np.sort(rng.integers(_QUANTILES, size=(runs, subjects), dtype=np.int16), axis=1)
        return cls(quantile, rng.random((runs, subjects), dtype=np.float32))


@dataclass(frozen=True, kw_only=True)
class FirstLook:
    """What each simulated trial shows at its first look.

    The last axis is of runs. A first axis of two is for subjects with the condition, then those without.
    """

    n: Whole
    hits: Whole
    auc: Floats
    best_hits: Whole
    best_rates: Floats
    """The true sensitivity and specificity at the threshold that looked best."""


def first_look(
    truth: Truth, ranked: Ranked, *, optimum: Literal["youden", "goals"], goals: tuple[float, float]
) -> FirstLook:
    """Label the ranked subjects under a truth, and count each run's results at the plan's threshold and its best."""
    scores, d = _score_quantiles(truth), truth.separation
    chance = expit(logit(truth.prevalence) + d * (scores - d / 2)).astype(np.float32)
    is_case = ranked.uniform < chance.take(ranked.quantile)
    runs, subjects = is_case.shape
    cases_below = np.zeros((runs, subjects + 1), dtype=np.int32)
    np.cumsum(is_case, axis=1, out=cases_below[:, 1:])
    controls_below = np.arange(subjects + 1, dtype=np.int32) - cases_below
    cases, controls = cases_below[:, -1:], controls_below[:, -1:]
    cases_from = cases - cases_below
    best = merit(optimum, hits=(cases_from[:, :-1], controls_below[:, :-1]), n=(cases, controls), goals=goals).argmax(1)
    negative = (ranked.quantile < np.searchsorted(scores, truth.threshold)).sum(axis=1)
    run = np.arange(runs)
    n = np.stack([cases[:, 0], controls[:, 0]]).astype(np.int64)
    rank_sum = cases_from.sum(axis=1, dtype=np.int64)
    return FirstLook(
        n=n,
        hits=np.stack([cases_from[run, negative], controls_below[run, negative]]).astype(np.int64),
        auc=(rank_sum - n[0] * (n[0] + 1) // 2) / np.maximum(n[0] * n[1], 1),
        best_hits=np.stack([cases_from[run, best], controls_below[run, best]]).astype(np.int64),
        best_rates=truth.rates_at(scores[ranked.quantile[run, best]]),
    )


@lru_cache(maxsize=4)
def _score_quantiles(truth: Truth) -> Floats:
    grid = np.linspace(min(0, truth.separation) - 6, max(0, truth.separation) + 6, 4001)
    return np.asarray(np.interp((np.arange(_QUANTILES) + 0.5) / _QUANTILES, truth.share_below(grid), grid))

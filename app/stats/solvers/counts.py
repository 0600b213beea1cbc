"""Newton's method for a log-linear model of counts, at a given negative binomial dispersion k. Zero is Poisson's."""

from typing import Protocol

import numpy as np

from app.stats.columns import Floats

_MOST_STEPS = 200
_LARGEST_LOG_MEAN = 200


class Columns(Protocol):
    """The independent columns of a model, which span an intercept."""

    def times(self, coefficients: Floats) -> Floats: ...

    def solve(self, column: Floats, weights: Floats | None = None) -> Floats:
        """Return the b with X'WX b = X' column."""


def maximise_means(
    design: Columns, *, events: Floats, start: Floats, dispersion: float, tolerance: float
) -> tuple[Floats, Floats] | None:
    """Return each subject's log mean and its last full step, or None if they do not converge.

    `start` holds log means that the model allows, offset included. The search ends with the step whose product with
    the score is below `tolerance`. Log means that are still falling then show that a coefficient is infinite.
    """
    log_means, inflated_events = start, 1 + dispersion * events
    for _ in range(_MOST_STEPS):
        means = np.exp(log_means)
        shrinkage = 1 / (1 + dispersion * means)
        scores = (events - means) * shrinkage
        move = design.times(design.solve(scores, means * inflated_events * shrinkage**2))
        if not np.isfinite(move).all():
            return None
        log_means = log_means + _safe_share(events, log_means, move, dispersion) * move
        if abs(scores @ move) <= tolerance:
            return log_means, move
    return None


def log_likelihood_of_means(events: Floats, log_means: Floats, dispersion: float) -> float:
    """Return the terms of the log likelihood that depend on the means: y log(mu) - (y + 1 / k) log(1 + k mu)."""
    if log_means.max() > _LARGEST_LOG_MEAN:
        return -np.inf
    means = np.exp(log_means)
    penalty = means.sum() if dispersion == 0 else (events + 1 / dispersion) @ np.log1p(dispersion * means)
    return float(events @ log_means - penalty)


def _safe_share(events: Floats, log_means: Floats, move: Floats, dispersion: float) -> float:
    """Return the share of a Newton step, halved as often as needed, that does not lower the likelihood.

    A step that moves no log mean by more than 1 always raises it, so only a longer one is checked.
    """
    longest = float(np.abs(move).max())
    if longest <= 1:
        return 1.0
    floor = log_likelihood_of_means(events, log_means, dispersion)
    share = min(1.0, max(5.0, float(np.abs(log_means).max())) / longest)
    while share * longest > 1 and log_likelihood_of_means(events, log_means + share * move, dispersion) < floor:
        share /= 2
    return share

"""Newton's method for the Cox model."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from app.stats.columns import Floats
from app.stats.model_matrix import ModelMatrix

_MOST_STEPS = 100


class Solvable(Protocol):
    """An information matrix that is too large to be written out."""

    def solve(self, totals: Floats) -> Floats: ...


def maximise_cox(
    design: ModelMatrix,
    *,
    log_likelihood: Callable[[Floats], float],
    score: Callable[[Floats], tuple[Floats, Floats | Solvable]],
    tolerance: float,
) -> tuple[Floats, Floats] | None:
    """Return the coefficients and the last step of each row's log hazard, or None if they do not converge.

    Both functions take each row's log hazard, and `score` gives the information too. The search ends with the step
    whose product with the score is below `tolerance`. Log hazards that are still moving then, although the
    likelihood has stopped rising, show that a coefficient is infinite.
    """
    coefficients = np.zeros(design.width)
    for _ in range(_MOST_STEPS):
        log_hazards = design.times(coefficients)
        slope, information = score(log_hazards)
        try:
            step = _solve(information, slope)
        except np.linalg.LinAlgError:
            return None
        if abs(slope @ step) < tolerance:
            return coefficients + step, design.times(step)
        share = _safe_share(log_likelihood, log_hazards, design.times(step))
        if share == 0:
            return None
        coefficients = coefficients + share * step
    return None


def _solve(information: Floats | Solvable, slope: Floats) -> Floats:
    if isinstance(information, np.ndarray):
        return np.asarray(np.linalg.solve(information, slope), dtype=float)
    return information.solve(slope)


def _safe_share(log_likelihood: Callable[[Floats], float], log_hazards: Floats, move: Floats) -> float:
    """Return the share of a Newton step, halved as often as needed, that does not lower the likelihood; else 0."""
    floor = log_likelihood(log_hazards) - 1e-9
    # A long step can raise the likelihood and yet land where it is too flat to find the way back.
    longest = min(1.0, max(5.0, float(np.ptp(log_hazards))) / float(np.ptp(move)))
    shares = (longest / 2**halvings for halvings in range(30))
    return next((share for share in shares if log_likelihood(log_hazards + share * move) >= floor), 0.0)

"""Newton's method for the logistic model, for one set of outcomes or for many sets at once."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import expit, log_expit

from app.stats.columns import Floats
from app.stats.model_matrix import ModelMatrix

_MOST_STEPS = 200
_SETTLED = 1e-10


class SharedColumns(Protocol):
    """The columns of a model that several sets of outcomes share. Every array passed has a row for each set."""

    def times(self, coefficients: Floats) -> Floats: ...

    def solve(self, columns: Floats, weights: Floats) -> Floats:
        """Return the b with X'WX b = X' column, for each set's column and weights."""


@dataclass(frozen=True)
class SparseColumns:
    """Solves each set's equations by itself, which suits one set with any number of subjects and terms."""

    matrix: ModelMatrix

    def times(self, coefficients: Floats) -> Floats:
        return self.matrix.times(coefficients.T).T

    def solve(self, columns: Floats, weights: Floats) -> Floats:
        return np.array([self.matrix.solve(*each) for each in zip(columns, weights, strict=True)])


def maximise_logistic(
    design: SharedColumns, *, events: Floats, non_events: Floats, offset: Floats, start: Floats
) -> tuple[Floats, Floats] | None:
    """Return each set's coefficients and the last full step of its log odds, or None if a set does not converge.

    `events` and `non_events` count subjects, with a row for each set and a column for each row of the design. An
    infinite coefficient is left where the likelihood has stopped rising. The log odds that it governs are then
    still moving, which is how a caller can tell separation.
    """
    coefficients, last_moves = start.astype(float), np.zeros(events.shape)
    moving = np.arange(len(events))
    for _ in range(_MOST_STEPS):
        with_event, without = events[moving], non_events[moving]
        log_odds = design.times(coefficients[moving]) + offset
        # Subtracting a rate from 1 would lose the digits that matter under separation.
        rates, complements = expit(log_odds), expit(-log_odds)
        residuals = with_event * complements - without * rates
        step = design.solve(residuals, (with_event + without) * rates * complements)
        last_moves[moving] = move = design.times(step)
        coefficients[moving] += _safe_shares(with_event, without, log_odds, move)[:, None] * step
        is_settled = np.abs(np.sum(residuals * move, axis=1)) <= _SETTLED
        moving = moving[~is_settled]
        if moving.size == 0:
            return coefficients, last_moves
    return None


def _safe_shares(events: Floats, non_events: Floats, log_odds: Floats, move: Floats) -> Floats:
    """Return the share of each set's Newton step, halved as often as needed, that does not lower the likelihood.

    A step that moves no log odds by more than 1 always raises it, so only a longer one is checked.
    """
    longest = np.abs(move).max(axis=1, initial=0)
    shares = np.minimum(1, np.maximum(5, np.abs(log_odds).max(axis=1, initial=0)) / np.maximum(longest, 1))
    doubtful = np.flatnonzero(shares * longest > 1)
    while doubtful.size:
        before = log_odds[doubtful]
        after = before + shares[doubtful, None] * move[doubtful]
        gain = events[doubtful] * (log_expit(after) - log_expit(before))
        gain += non_events[doubtful] * (log_expit(-after) - log_expit(-before))
        doubtful = doubtful[gain.sum(axis=1) < 0]
        shares[doubtful] /= 2
        doubtful = doubtful[shares[doubtful] * longest[doubtful] > 1]
    return np.asarray(shares)

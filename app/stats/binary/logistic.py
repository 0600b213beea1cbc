"""Logistic regression that takes the limit when the maximum likelihood lies at infinity.

Under separation some subjects' fitted rates run to 0 or 1, and they then say nothing about any finite
coefficient. Fitting the others alone gives exactly the values that the full fit approaches.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from app.stats.columns import Flags, Floats
from app.stats.covariates import CONFOUNDED
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.solvers.logistic import SparseColumns, maximise_logistic

NOT_CONVERGED = NotEstimable("the logistic model did not converge")


@dataclass(frozen=True)
class LogisticFit:
    """A logistic model with its treatment effect kept apart from the covariates.

    Every array but `used` has a row for each subject marked `used`: those who are not perfectly predicted.
    """

    used: Flags
    event: Floats
    treated: Floats
    basis: ModelMatrix
    log_odds: Floats  # as if on control
    log_odds_ratio: float

    def score(self) -> tuple[float, float]:
        """Return the score for treatment, and its efficient information.

        That is the information left once the covariates are estimated.
        """
        fitted = self.log_odds + self.log_odds_ratio * self.treated
        weights = expit(fitted) * expit(-fitted)
        rest = self.treated - self.basis.times(self.basis.solve(weights * self.treated, weights))
        return float(rest @ (self.event - expit(fitted))), float(rest**2 @ weights)

    def held_at(self, log_odds_ratio: float) -> "LogisticFit | NotEstimable":
        """Refit the same subjects with the treatment effect held fixed."""
        shift = (self.log_odds_ratio - log_odds_ratio) * self.treated
        start = self.basis.solve(self.log_odds + shift)
        found = maximise(self.basis, self.event, log_odds_ratio * self.treated, start)
        if found is None:
            return NOT_CONVERGED
        return LogisticFit(self.used, self.event, self.treated, self.basis, self.basis.times(found[0]), log_odds_ratio)


def fit_logistic(
    *, event: Floats, treated: Floats, matrix: ModelMatrix, with_treatment: bool
) -> LogisticFit | NotEstimable:
    """Fit the covariates in `matrix`, and the treatment effect too unless it is held at zero."""
    used = np.ones(event.size, dtype=bool)
    while used.any():
        basis = matrix.rows(used).independent()
        if basis.determines(treated[used]):
            if used.all():
                return CONFOUNDED
            break
        design = basis.with_column(treated[used]) if with_treatment else basis
        found = maximise(design, event[used], np.zeros(used.sum()), np.zeros(design.width))
        if found is None:
            return NOT_CONVERGED
        coefficients, escaping = found
        if not escaping.any():
            effect = float(coefficients[-1]) if with_treatment else 0.0
            return LogisticFit(
                used, event[used], treated[used], basis, basis.times(coefficients[: basis.width]), effect
            )
        used[np.flatnonzero(used)[escaping]] = False
    return NotEstimable("the model predicts outcomes perfectly (separation), as when an arm has no events")


def maximise(design: ModelMatrix, event: Floats, offset: Floats, coefficients: Floats) -> tuple[Floats, Flags] | None:
    """Fit one set of outcomes from the given coefficients, or return None if the fit does not converge.

    Beside the coefficients, it marks the subjects whose log odds still move once the likelihood has stopped rising.
    """
    found = maximise_logistic(
        SparseColumns(design), events=event[None], non_events=1 - event[None], offset=offset, start=coefficients[None]
    )
    if found is None:
        return None
    (fitted,), (last_move,) = found
    return fitted, (2 * event - 1) * last_move > 0.1

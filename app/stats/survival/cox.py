"""The Cox partial likelihood with the arm as its only term, and the log-rank sums."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.special import expit, log_expit

from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.solvers.cox import maximise_cox
from app.stats.survival.risk_sets import RiskSets

Ties = Literal["efron", "breslow"]

# A row for the controls, whose log hazard is 0, and one for the treated.
_ARMS = ModelMatrix(sparse.csr_array([[0.0], [1.0]]))
_NOT_CONVERGED = NotEstimable("the Cox model did not converge")


@dataclass(frozen=True)
class PartialLikelihood:
    """The Cox partial likelihood of the hazard ratio, from the numbers at risk in each arm.

    Only events with both arms at risk carry information; `log_odds` is log(treated / controls at risk) for each.

    It is maximised by the same solver as `regression.cox.CoxLikelihood`. It is kept beside that general likelihood
    because it shares the log-rank test's risk sets, and for 8,000 subjects is 7 to 12 times as fast
    (`python -m tests.stats.timings`).
    """

    log_odds: Floats
    treatment_events: float

    def score(self, log_hazard_ratio: float) -> tuple[float, float]:
        """Return the score and the information."""
        shifted = self.log_odds + log_hazard_ratio
        share = expit(shifted)
        return self.treatment_events - float(share.sum()), float(share @ expit(-shifted))

    def maximum(self) -> float | NotEstimable:
        """Return the log hazard ratio that maximises the likelihood."""
        if not 0 < self.treatment_events < self.log_odds.size:
            return NotEstimable("an arm has no events while the other is at risk")
        # The maximum is finite, so it can be sought to the last digits.
        found = maximise_cox(_ARMS, log_likelihood=self._log_likelihood, score=self._score_arrays, tolerance=1e-14)
        return _NOT_CONVERGED if found is None else float(found[0][0])

    def _log_likelihood(self, log_hazards: Floats) -> float:
        log_ratio = float(log_hazards[1])
        return self.treatment_events * log_ratio + float(log_expit(-self.log_odds - log_ratio).sum())

    def _score_arrays(self, log_hazards: Floats) -> tuple[Floats, Floats]:
        score, information = self.score(float(log_hazards[1]))
        return np.array([score]), np.array([[information]])


def partial_likelihood(sets: RiskSets, ties: Ties) -> PartialLikelihood:
    """Return the likelihood of these risk sets, with tied events handled by Efron's rule or Breslow's."""
    tied = sets.events.astype(np.int64)
    row = np.repeat(np.arange(tied.size), tied)
    # Efron's rule removes the tied subjects from the risk set in equal shares; Breslow's leaves them all in.
    earlier = np.arange(row.size) - (np.cumsum(tied) - tied)[row]
    gone = earlier / tied[row] if ties == "efron" else np.zeros(row.size)
    treated = sets.treatment_at_risk[row] - gone * sets.treatment_events[row]
    controls = sets.control_at_risk[row] - gone * sets.control_events[row]
    both = (treated > 0) & (controls > 0)
    return PartialLikelihood(
        log_odds=np.log(treated[both] / controls[both]),
        treatment_events=float(sets.treatment_events[sets.control_at_risk > 0].sum()),
    )


def log_rank_sums(sets: RiskSets) -> tuple[float, float]:
    """Return the observed minus expected treatment events, and the hypergeometric variance."""
    at_risk = sets.treatment_at_risk + sets.control_at_risk
    expected = sets.events * sets.treatment_at_risk / at_risk
    variance = expected * sets.control_at_risk / at_risk * (at_risk - sets.events) / np.maximum(at_risk - 1, 1)
    return float(np.sum(sets.treatment_events - expected)), float(variance.sum())

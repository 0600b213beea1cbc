"""Fine and Gray's model of the subdistribution hazard, with Breslow's ties."""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np
from scipy import sparse

from app.stats.columns import Flags, Floats
from app.stats.comparison import TOO_FEW_FOR_VARIANCE
from app.stats.competing.weighted_risk_sets import WeightedRiskSets
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import inverse_of
from app.stats.regression.fit import span_of
from app.stats.solvers.cox import maximise_cox

_UNSEEN = NotEstimable("no event tells the arm's effect from those of the strata and covariates")
_NOT_CONVERGED = NotEstimable(
    "the Fine-Gray model has no finite estimate, as when an arm has no events while the other is at risk, "
    "or a covariate puts the events in perfect order"
)
_SMALLEST_TOTAL = 1e-140


@dataclass(frozen=True)
class _Parts:
    """One stratum at some coefficients. `hazards` and `means` are for each event, and the rest for each subject."""

    terms: Floats
    risks: Floats
    hazards: Floats
    means: Floats
    expected: Floats


@dataclass(frozen=True)
class FineGrayModel:
    """The weighted partial likelihood. `terms` has a row for each term, with the arm last, and a column per subject.

    A subject who is not `counted` has no risk of the event, but still informs the curve of censoring.

    Reference: Fine and Gray (1999), JASA 94, 496-509; for strata, Zhou and others (2011), Biometrics 67, 661-670.
    """

    strata: list[WeightedRiskSets]
    terms: Floats
    counted: Flags

    def arm_effect(self) -> tuple[float, float] | NotEstimable:
        """Return the arm's log hazard ratio and its sandwich standard error."""
        information = self._score(np.zeros(self.counted.size))[1]
        span = span_of(information, self.terms**2 @ self.counted)
        if not span.sees(np.eye(len(self.terms))[-1]):
            return _UNSEEN
        return replace(self, terms=self.terms[span.kept])._fit()

    def _fit(self) -> tuple[float, float] | NotEstimable:
        design = ModelMatrix(sparse.csr_array(self.terms.T))
        found = maximise_cox(design, log_likelihood=self._log_likelihood, score=self._score, tolerance=1e-9)
        if found is None or np.ptp(found[1]) > 0.1:
            return _NOT_CONVERGED
        log_hazards = design.times(found[0])
        arm_row = inverse_of(self._score(log_hazards)[1])[-1]
        variance = sum(float(np.sum(self._influences(sets, log_hazards, arm_row) ** 2)) for sets in self.strata)
        if variance < 1e-10 * arm_row[-1]:
            return TOO_FEW_FOR_VARIANCE
        return float(found[0][-1]), sqrt(variance)

    def _risks(self, sets: WeightedRiskSets, log_hazards: Floats) -> Floats:
        own = np.where(self.counted[sets.rows], log_hazards[sets.rows], -np.inf)
        return np.asarray(np.exp(own - own.max()))

    def _log_likelihood(self, log_hazards: Floats) -> float:
        total = 0.0
        for sets in self.strata:
            risks = self._risks(sets, log_hazards)
            if risks[sets.events].min() < _SMALLEST_TOTAL:
                return -np.inf
            total += float(np.log(risks[sets.events] / sets.over_risk_sets(risks)).sum())
        return total

    def _parts(self, sets: WeightedRiskSets, log_hazards: Floats) -> _Parts:
        terms, risks = self.terms.take(sets.rows, axis=1), self._risks(sets, log_hazards)
        hazards = 1 / np.maximum(sets.over_risk_sets(risks), _SMALLEST_TOTAL)
        means = sets.over_risk_sets(terms * risks) * hazards
        return _Parts(terms, risks, hazards, means, risks * sets.while_at_risk(hazards))

    def _score(self, log_hazards: Floats) -> tuple[Floats, Floats]:
        """Return the score and the information."""
        score, information = np.zeros(len(self.terms)), np.zeros((len(self.terms),) * 2)
        for sets in self.strata:
            parts = self._parts(sets, log_hazards)
            score += (parts.terms[:, sets.events] - parts.means).sum(axis=1)
            information += (parts.terms * parts.expected) @ parts.terms.T - parts.means @ parts.means.T
        return score, information

    def _influences(self, sets: WeightedRiskSets, log_hazards: Floats, arm_row: Floats) -> Floats:
        """Return how far each subject moves the arm's coefficient: directly, and through the curve of censoring."""
        parts = self._parts(sets, log_hazards)
        term, mean, risks, hazards = arm_row @ parts.terms, arm_row @ parts.means, parts.risks, parts.hazards
        direct = risks * sets.while_at_risk(mean * hazards) - term * parts.expected
        direct[sets.events] += term[sets.events] - mean
        affected = sets.across_each_time(risks * term, hazards) - sets.across_each_time(risks, mean * hazards)
        return np.asarray(direct + sets.censoring_integrals(affected))

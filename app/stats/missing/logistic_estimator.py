"""The analysis of every completed data set by a logistic model, as `compare_adjusted_rates` analyses one."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from app.stats.binary.logistic import NOT_CONVERGED
from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.missing.estimators import Analysed, in_an_imputation
from app.stats.missing.logistic_batch import Batch, patterns
from app.stats.missing.pooling import Scores
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.fit import Errors
from app.stats.statistic import Measure

_NO_INFORMATION = 1e-7
_SEPARATED = NotEstimable("the model predicts outcomes perfectly (separation), as when an arm has no events")


@dataclass(frozen=True)
class LogisticEstimator:
    """Compares the arms by a logistic model, in every completed data set at once.

    `full` has the arm as its last column, and `reduced` lacks it.
    """

    full: Batch
    reduced: Batch
    arm: Floats
    gather: sparse.csr_array

    @classmethod
    def of(cls, arm: Floats, basis: ModelMatrix) -> "LogisticEstimator":
        distinct, gather = patterns(basis.with_column(arm))
        sizes, own_arm = gather.sum(axis=0), distinct.columns[:, [-1]].toarray().ravel()
        reduced = ModelMatrix(distinct.columns[:, :-1])
        return cls(
            Batch(reduced.with_column(own_arm / np.sqrt(arm.sum())), sizes), Batch(reduced, sizes), own_arm, gather
        )

    def analyse(self, outcomes: Floats, measure: Measure, by_score: bool, errors: Errors) -> Analysed:
        events = outcomes @ self.gather
        return Analysed(
            self._effects(events, measure, errors), (lambda null: self._scores(events, null)) if by_score else None
        )

    def _scores(self, events: Floats, null: float) -> Scores | NotEstimable:
        coefficients = self.reduced.fit(events, null * self.arm)
        if coefficients is None:
            return in_an_imputation(NOT_CONVERGED)
        rates = expit(self.reduced.times(coefficients) + null * self.arm)
        rest, information = self._efficient(rates)
        informative = information > _NO_INFORMATION
        scores = np.sum(rest * (events - self.full.sizes * rates), axis=1)
        return Scores(scores * informative, information * informative, float(information.mean()))

    def _effects(self, events: Floats, measure: Measure, errors: Errors) -> Scores | NotEstimable:
        coefficients = self.full.fit(events, np.zeros(self.arm.size))
        if coefficients is None:
            return in_an_imputation(NOT_CONVERGED)
        rates, effects = expit(self.full.times(coefficients)), coefficients[:, -1] / np.sqrt(self.arm @ self.full.sizes)
        rest, information = self._efficient(rates)
        if (information <= _NO_INFORMATION).any():
            return in_an_imputation(_SEPARATED)
        if measure != "odds-ratio":
            return self._standardised(events, self.reduced.times(coefficients[:, :-1]), effects, measure)
        if errors == "model":
            return Scores(effects, 1 / information)
        squares = events * (1 - rates) ** 2 + (self.full.sizes - events) * rates**2
        return Scores(effects, np.sum(rest**2 * squares, axis=1) / information**2)

    def _efficient(self, rates: Floats) -> tuple[Floats, Floats]:
        """Return what the covariates leave of the arm, and the information in it."""
        weights = self.full.sizes * rates * (1 - rates)
        rest = self.reduced.unexplained(self.arm, weights)
        return rest, np.sum(rest**2 * weights, axis=1)

    def _standardised(self, events: Floats, on_control: Floats, effects: Floats, measure: Measure) -> Scores:
        """Return each set's standardised difference or log ratio, with its influence-function variance.

        A subject's influence is `base`, and `jump` more with the event.
        """
        sizes, n = self.full.sizes, self.full.sizes.sum()
        estimates, base, jump = np.zeros(len(events)), np.zeros(events.shape), np.zeros(events.shape)
        for sign, in_arm, log_odds in ((1, self.arm, on_control + effects[:, None]), (-1, 1 - self.arm, on_control)):
            predicted, weight = expit(log_odds), in_arm * n / (in_arm @ sizes)
            rate = predicted @ sizes / n
            estimates += sign * (rate if measure == "difference" else np.log(rate))
            slope = sign if measure == "difference" else sign / rate[:, None]
            base += slope * (predicted * (1 - weight) - rate[:, None])
            jump += slope * weight
        return Scores(estimates, np.sum(events * (base + jump) ** 2 + (sizes - events) * base**2, axis=1) / n**2)

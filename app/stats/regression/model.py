"""A fitted model, and what can be asked of it: a contrast, or the joint test of a variable."""

from dataclasses import dataclass
from functools import cached_property
from math import expm1, inf, sqrt
from typing import Literal

import numpy as np
from scipy.special import fdtrc

from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.cox import CoxLikelihood
from app.stats.regression.design import ModelDesign, Variable
from app.stats.regression.fit import Errors, Fit, Likelihood, Span
from app.stats.regression.logistic import LogisticLikelihood
from app.stats.regression.negative_binomial import NegativeBinomialLikelihood
from app.stats.regression.outcomes import Continuous, Outcome
from app.stats.significance import Significance, chi_square_test

JointTest = Literal["likelihood-ratio", "score", "wald"]

_ALIASED = NotEstimable("its effect cannot be told from those of the model's other terms")
_INFINITE = NotEstimable("the estimate is infinite (separation), as when a group has no events")
_ALONE = NotEstimable("it rests on a single subject, for whom a sandwich variance cannot be estimated")
_NO_VARIANCE = NotEstimable("too few of the outcomes vary for the standard error to be estimated")
_NOTHING_LEFT = NotEstimable("too few groups have outcomes that vary for it to be tested")
_CONSTANT = NotEstimable("it does not vary among these subjects")


@dataclass(frozen=True)
class Model:
    """An outcome regressed on a design, which is fitted when it is first asked for a result."""

    outcome: Outcome
    design: ModelDesign
    errors: Errors

    @cached_property
    def likelihood(self) -> Likelihood:
        return self.outcome.likelihood(self.design.complete)

    @cached_property
    def fit(self) -> Fit | NotEstimable:
        likelihood, events = self.likelihood, self.outcome.events
        if not self.design.complete.any():
            return NotEstimable("no subject has every value that the model needs")
        if events is not None and not events[self.design.complete].any():
            return NotEstimable("no subject has the event")
        return likelihood.fit(self.design.matrix, self.errors)

    @property
    def notes(self) -> tuple[str, ...]:
        left_out = np.unique(self.outcome.subjects[~self.design.complete]).size
        notes = [f"Subjects who lack a value that the model needs are left out ({left_out})."] if left_out else []
        if isinstance(self.fit, NotEstimable):
            return tuple(notes)
        constant = [each.name for each in self.design.variables if not (each.varies or each.is_interaction)]
        notes += [f"{name} does not vary and is left out of the model." for name in constant]
        if self.fit.limit is not self.likelihood:
            notes.append(_LEFT_ALONE if isinstance(self.outcome, Continuous) else _LIMIT_TAKEN)
        return tuple(notes)

    def contrast(self, variable: Variable, weights: Floats) -> tuple[float, float] | NotEstimable:
        """Return a contrast's estimate and standard error, for one unit of the variable."""
        if isinstance(self.fit, NotEstimable):
            return self.fit
        if not variable.varies:
            return _CONSTANT
        if not self.fit.span.sees(weights):
            lost = _ALONE if isinstance(self.outcome, Continuous) else _INFINITE
            return lost if self._full_span.sees(weights) else _ALIASED
        variance = self.fit.covariance.variance(weights, is_one_of_many=len(variable.levels) > 2)
        if variance is None:
            return _NO_VARIANCE
        return float(weights @ self.fit.coefficients) / variable.unit, sqrt(variance) / variable.unit

    def test(self, variable: Variable, kind: JointTest = "wald") -> Significance | NotEstimable:
        """Test that a variable has no effect, given all the others.

        A Wald test would ignore an infinite coefficient, which is the strongest evidence; so it gives way then.
        """
        if isinstance(self.fit, NotEstimable):
            return self.fit
        if not variable.varies:
            return _CONSTANT
        is_linear, by_wald = isinstance(self.outcome, Continuous), kind == "wald" or self.errors == "sandwich"
        if is_linear and self.errors == "model" and self.fit.covariance.is_wide:
            return _extra_squares_test(self.fit, self.likelihood.fit(self.design.without(variable).matrix, "model"))
        if is_linear or by_wald:
            hypothesis = self.design.hypothesis(variable)
            visible = self.fit.span.visible_part(hypothesis)
            if is_linear or len(visible) == len(hypothesis):
                return _wald_test(self.fit, visible)
        without = self.design.without(variable).matrix
        reduced = self.likelihood.fit(without, "model")
        if isinstance(reduced, NotEstimable):
            return reduced
        # Subjects whom the other terms already predict perfectly add nothing, not even degrees of freedom.
        kept = reduced.limit.span(self.design.matrix).kept
        df = kept.size - reduced.span.kept.size
        if df < 1:
            return _ALIASED if reduced.limit is self.likelihood else _NOTHING_LEFT
        if by_wald and len(visible) == df:
            return _wald_test(self.fit, visible)
        if kind == "likelihood-ratio" and not by_wald:
            return chi_square_test("Likelihood-ratio test", 2 * (self.fit.log_likelihood - reduced.log_likelihood), df)
        assert isinstance(reduced.limit, LogisticLikelihood | CoxLikelihood | NegativeBinomialLikelihood)
        wider = ModelMatrix(self.design.matrix.columns[:, kept])
        score, inverse = reduced.limit.score(wider, without.times(reduced.coefficients))
        method = "Score test, since a coefficient is infinite" if by_wald else "Score test"
        return chi_square_test(method, float(score @ inverse.solve(score)), df)

    @cached_property
    def _full_span(self) -> Span:
        return self.likelihood.span(self.design.matrix)


_LIMIT_TAKEN = (
    "Some coefficients are infinite (separation), as when a group has no events. The others are given at the limit "
    "that the fit approaches."
)
_LEFT_ALONE = "Subjects who have a coefficient to themselves are left out, which changes no other coefficient."


def _wald_test(fit: Fit, contrasts: Floats) -> Significance | NotEstimable:
    if len(contrasts) == 0:
        return _ALIASED
    variances, axes = np.linalg.eigh(fit.covariance.of(contrasts))
    if not variances[0] > fit.covariance.negligible:
        return _NO_VARIANCE
    statistic, df = float(np.sum((fit.coefficients @ contrasts.T @ axes) ** 2 / variances)), len(contrasts)
    if fit.df == inf:
        return chi_square_test("Wald test", statistic, df)
    return Significance("F test", float(fdtrc(df, fit.df, statistic / df)), statistic / df, df)


def _extra_squares_test(fit: Fit, reduced: Fit | NotEstimable) -> Significance | NotEstimable:
    """Return a linear model's F test from two fits' residuals. It equals Wald's, and needs no covariance."""
    if isinstance(reduced, NotEstimable):
        return reduced
    df, subjects = round(reduced.df - fit.df), fit.df + fit.span.kept.size
    if df < 1:
        return _ALIASED
    ratio = max(0.0, expm1(2 * (fit.log_likelihood - reduced.log_likelihood) / subjects)) * fit.df / df
    return Significance("F test", float(fdtrc(df, fit.df, ratio)), ratio, df)

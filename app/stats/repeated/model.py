"""The mixed model of a trial's repeated measures: its terms, and the means and differences that it estimates."""

from dataclasses import dataclass

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.comparison import TOO_FEW_FOR_VARIANCE
from app.stats.estimable import NotEstimable
from app.stats.regression.fit import Span, span_of
from app.stats.repeated.patterns import Terms
from app.stats.repeated.reml import Contrast, RemlFit, StandardError, fit_reml
from app.stats.repeated.visits import Visits

# The work grows with the cube of this, and the memory with its square.
MOST_COEFFICIENTS = 300

_TOO_FEW = NotEstimable("too few subjects have a value at this visit")
_UNSEEN = NotEstimable("an arm has no values at this visit, or the covariates determine the arm")
_TOO_LARGE = NotEstimable(f"the mixed model would have more than {MOST_COEFFICIENTS} coefficients")


@dataclass(frozen=True)
class MixedModel:
    """A fitted model. Each estimate takes a weight for every visit, of which those `modelled` are in the fit.

    `treatment` and `control` are rows of `Terms.columns`: a subject of that arm with everyone's mean covariates.
    """

    fit: RemlFit
    span: Span
    modelled: Flags
    visits: Floats
    treatment: Floats
    control: Floats

    def difference(self, weights: Floats) -> Contrast | NotEstimable:
        return self._estimate(self.treatment - self.control, weights)

    def mean(self, weights: Floats, *, treated: bool) -> Contrast | NotEstimable:
        return self._estimate(self.treatment if treated else self.control, weights)

    def _estimate(self, subject: Floats, weights: Floats) -> Contrast | NotEstimable:
        if weights[~self.modelled].any():
            return _TOO_FEW
        contrast = subject * (weights[self.modelled] @ self.visits)
        return self.fit.contrast(contrast[self.span.kept]) if self.span.sees(contrast) else _UNSEEN


def fit_mixed_model(
    data: Visits, *, covariates_by_visit: bool, standard_error: StandardError = "model"
) -> MixedModel | NotEstimable:
    """Fit a model in which each visit has its own intercept, arm effect and baseline slope.

    The other covariates have a slope for each visit, or one for all.
    """
    values, count, width = data.values, data.values.shape[1], data.covariates.shape[1]
    if count * (2 + data.baseline.shape[1]) + width * (count if covariates_by_visit else 1) > MOST_COEFFICIENTS:
        return _TOO_LARGE
    by_visit, common = np.hsplit(data.covariates.toarray(), [width if covariates_by_visit else 0])
    own = np.column_stack([np.ones(data.arm.size), data.arm, data.baseline, by_visit])
    # Values that a visit's own terms fit exactly say nothing of its variance, or of any other visit.
    modelled = np.array([_leaves_residuals(own[there]) for there in ~np.isnan(values.T)])
    if not modelled.any():
        return TOO_FEW_FOR_VARIANCE
    values, count = values[:, modelled], int(modelled.sum())
    columns = np.hstack([np.repeat(own, count, axis=1), common])
    terms = Terms(columns, np.hstack([np.tile(np.eye(count), own.shape[1]), np.ones((count, common.shape[1]))]))
    span = span_of(terms.products(~np.isnan(values)))
    if span.kept.size >= np.count_nonzero(~np.isnan(values)):
        return TOO_FEW_FOR_VARIANCE
    fit = fit_reml(values, terms.only(span.kept), standard_error)
    if isinstance(fit, NotEstimable):
        return fit
    treatment, control = columns.mean(axis=0), columns.mean(axis=0)
    treatment[count : 2 * count], control[count : 2 * count] = 1, 0
    return MixedModel(fit, span, modelled, terms.visits, treatment, control)


def _leaves_residuals(columns: Floats) -> bool:
    return len(columns) > 0 and len(columns) > span_of(columns.T @ columns).kept.size

"""The spread of repeated measures with the arms pooled. Nothing here takes an arm."""

from collections.abc import Sequence
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.repeated.model import fit_mixed_model
from app.stats.repeated.visits import usable_visits, visit_weights

_TOO_FEW = NotEstimable("too few subjects have a value at every visit tested")


def pooled_sd_over_visits(
    *, values: ArrayLike, baseline: ArrayLike | None = None, tested_visits: Sequence[int] | None = None
) -> float | NotEstimable:
    """Estimate the SD of a subject's mean over the tested visits, about a mixed model that has no arm.

    Each visit has its own intercept and slope on `baseline`. With w the visits' weights and S the covariance fitted
    by REML, the SD is sqrt(w'S w). Subjects with early visits alone inform it through S.

    >>> values = [[5, 4], [7, 5], [6, 6], [4, 2], [8, None], [7, 8], [9, 8], [6, 7], [8, 10], [7, None]]
    >>> round(pooled_sd_over_visits(values=values), 3)
    2.429
    """
    data = usable_visits(values, np.zeros(len(np.asarray(values, dtype=object))), baseline, Covariates())
    weights = visit_weights(tested_visits, data.values.shape[1])
    if np.isnan(data.values[:, weights > 0]).any(axis=1).all():
        return _TOO_FEW
    model = fit_mixed_model(data, covariates_by_visit=False)
    if isinstance(model, NotEstimable):
        return model
    if weights[~model.modelled].any():
        return _TOO_FEW
    weights = weights[model.modelled]
    return model.fit.unit * sqrt(weights @ model.fit.point.covariance @ weights)

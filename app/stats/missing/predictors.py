"""The columns of an imputation model, and draws of its coefficients."""

import numpy as np
from scipy import sparse

from app.stats.columns import Floats
from app.stats.covariates import Covariates
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.covariance import symmetric_root
from app.stats.regression.design import make_design
from app.stats.regression.fit import Fit

PRIOR_NOTE = (
    "The imputation model for {whom} cannot be fitted as it stands, as when a site has no events or no known "
    "outcome, so a weak prior draws its coefficients toward zero."
)


def predictors(covariates: Covariates, *, size: int) -> tuple[ModelMatrix, list[str]]:
    """Return an intercept and the covariates, with notes.

    Everyone needs a prediction, so a missing value is the average.
    """
    blocks, notes = [sparse.csr_array(np.ones((size, 1)))], []
    for name in covariates.names:
        design = make_design(covariates.only([name]), size=size, treated=None)
        if not design.complete.all():
            notes.append(f"In the imputation model, a missing {name} is taken to be the average.")
        if design.variables[0].varies:
            columns = design.variables[0].columns
            row = np.where(design.complete, np.cumsum(design.complete) - 1, columns.shape[0])
            average = sparse.csr_array(np.asarray(columns.mean(axis=0))[None, :])
            blocks.append(sparse.vstack([columns, average], format="csr")[row])
    return ModelMatrix(sparse.hstack(blocks, format="csr")), notes


def can_predict(fit: Fit, wanted: ModelMatrix) -> bool:
    """Say whether the data determine the model's prediction for every wanted row."""
    return bool(np.abs(wanted.columns @ fit.span.blind).max(initial=0) < 1e-6)


def coefficient_errors(fit: Fit, generator: np.random.Generator, count: int) -> Floats:
    """Draw normal errors with the fit's covariance.

    Its symmetric root does not depend on which columns the fit dropped. With very many columns a triangular root
    serves, which is far cheaper, and gives any prediction that the data determine the same distribution.
    """
    normal, covariance = generator.standard_normal((count, fit.coefficients.size)), fit.covariance
    if covariance.is_wide:
        errors = np.zeros(normal.shape)
        errors[:, fit.span.kept] = covariance.inverse.root_times(normal[:, fit.span.kept].T).T
        return np.asarray(np.sqrt(covariance.scale) * errors)
    seen = np.eye(fit.coefficients.size) - fit.span.blind @ fit.span.blind.T
    return np.asarray(normal @ symmetric_root(seen @ fit.span.spread(covariance.whole) @ seen) @ seen)

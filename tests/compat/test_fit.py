"""A fit's covariance was released as a matrix."""

from dataclasses import replace

import numpy as np
from pytest import approx

from app.stats.covariates import Covariates
from app.stats.regression.design import make_design
from app.stats.regression.model import Model
from app.stats.regression.outcomes import Continuous


def test_the_covariance_of_a_fit_still_reads_and_is_given_as_a_matrix():
    design = make_design(Covariates(), size=4, treated=[0, 0, 1, 1])
    fit = Model(Continuous([1.0, 3.0, 4.0, 8.0]), design, "model").fit
    # vcov(lm(c(1, 3, 4, 8) ~ c(0, 0, 1, 1)))
    assert np.asarray(fit.covariance) == approx(np.array([[2.5, -2.5], [-2.5, 5.0]]))
    assert np.ones(2) @ fit.covariance @ np.ones(2) == approx(2.5)
    assert replace(fit, covariance=2 * np.eye(2)).covariance[1, 1] == 2

"""A model with many sites gives the same answers by sparse elimination as by the dense algebra that R has checked."""

from contextlib import contextmanager
from dataclasses import asdict
from unittest.mock import patch

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from app.stats import model_matrix
from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.counts.recurrent import compare_recurrent_events
from app.stats.covariates import Covariates
from app.stats.elimination import eliminate
from app.stats.means import compare_means
from app.stats.missing.logistic_batch import Batch
from app.stats.missing.predictors import coefficient_errors, predictors
from app.stats.model_matrix import ModelMatrix
from app.stats.regression import covariance
from app.stats.regression.linear import LeastSquares
from app.stats.regression.outcomes import Binary, Continuous, EventCounts, TimeToEvent
from app.stats.regression.poolability import poolability
from app.stats.regression.table import compare_by_model, regress

SIZE, RANDOM = 400, np.random.default_rng(3)
# Some sites have one subject, one arm or no event. The first has no event, and a region is a set of sites.
SITE = np.sort((45 * RANDOM.random(SIZE) ** 0.6).astype(int))
TREATED, AGE = RANDOM.random(SIZE) < 0.5, RANDOM.normal(size=SIZE)
VALUE = 0.5 * AGE + 0.4 * TREATED + RANDOM.logistic(size=SIZE)
EVENT, TIME = (VALUE > 1) & (SITE[0] < SITE), RANDOM.integers(1, 60, SIZE)
COVARIATES = Covariates({"age": AGE}, {"site": SITE, "region": SITE // 12})
OUTCOMES = {
    "logistic": Binary(EVENT),
    "linear": Continuous(VALUE),
    "counts": EventCounts(EVENT * RANDOM.integers(1, 5, SIZE), TIME),
    "cox": TimeToEvent(TIME, EVENT),
    "stratified cox": TimeToEvent(TIME, EVENT, stratum=SITE // 5, start=TIME // 2 - 1),
}


@contextmanager
def as_if_wide():
    with patch.object(model_matrix, "WIDEST_DENSE", 10), patch.object(covariance, "WIDEST_DENSE", 10):
        yield


def leaves(value):
    if isinstance(value, dict):
        value = list(value.values())
    return [leaf for each in value for leaf in leaves(each)] if isinstance(value, list | tuple) else [value]


def check_both_ways(method):
    dense = leaves(asdict(method()))
    with as_if_wide():
        assert leaves(asdict(method())) == [
            approx(each, rel=1e-6, abs=1e-8) if isinstance(each, float) else each for each in dense
        ]
    assert sum(isinstance(each, float) for each in dense) > 3


@pytest.mark.parametrize("errors", ["model", "sandwich"])
@pytest.mark.parametrize("kind", OUTCOMES)
def test_the_treatments_effect(kind, errors):
    given = {"outcome": OUTCOMES[kind], "treated": TREATED, "covariates": COVARIATES, "errors": errors}
    check_both_ways(lambda: compare_by_model(**given, better="lower"))


@pytest.mark.parametrize(("kind", "errors"), [*((kind, "model") for kind in OUTCOMES), ("linear", "sandwich")])
def test_a_table_of_every_coefficient(kind, errors):
    check_both_ways(lambda: regress(outcome=OUTCOMES[kind], treated=TREATED, covariates=COVARIATES, errors=errors))


@pytest.mark.parametrize("kind", ["logistic", "linear", "cox"])
def test_the_interaction_with_site(kind):
    check_both_ways(lambda: poolability(outcome=OUTCOMES[kind], treated=TREATED, site=SITE))


def test_the_planned_comparisons():
    given = {"treated": TREATED, "covariates": COVARIATES, "better": "lower"}
    times = [[time / 2, time] if event else [] for time, event in zip(TIME, EVENT, strict=True)]
    check_both_ways(lambda: compare_adjusted_rates(event=EVENT, **given))
    check_both_ways(lambda: compare_means(values=VALUE, **given))
    check_both_ways(lambda: compare_recurrent_events(follow_up=TIME, event_times=times, **given))


def test_drawn_coefficients_give_predictions_the_covariance_of_the_fit():
    matrix, _ = predictors(COVARIATES, size=SIZE)
    likelihood, rows = LeastSquares(VALUE, np.full(SIZE, True)), matrix.columns[::50].toarray()
    expected = likelihood.fit(matrix, "model").covariance.of(rows)

    class Axes:
        def standard_normal(self, shape):
            return np.eye(*shape)

    with as_if_wide():
        errors = coefficient_errors(likelihood.fit(matrix, "model"), Axes(), matrix.width) @ rows.T
    assert errors.T @ errors == approx(expected, abs=1e-10)


@pytest.mark.parametrize("others", [0, 3, 30])
def test_many_sets_of_weights_are_solved_as_each_alone_is(others):
    random, sites = np.random.default_rng(others), np.eye(45)[np.arange(SIZE) % 45]
    columns = np.column_stack([random.normal(size=(SIZE, others)), sites])
    weights, values = random.random((2, 3, SIZE))
    expected = [np.linalg.solve(columns.T * w @ columns, columns.T @ v) for w, v in zip(weights, values, strict=True)]
    batch = Batch(ModelMatrix(sparse.csr_array(columns)), np.ones(SIZE))
    assert batch.solve(values, weights) == approx(np.array(expected), abs=1e-10)


def test_sites_and_their_interaction_leave_only_the_other_columns_dense():
    sites = np.eye(200)[np.arange(SIZE * 2) % 200]
    arm = np.arange(SIZE * 2) < SIZE
    columns = sparse.csr_array(np.column_stack([np.ones(arm.size), arm, sites, sites * arm[:, None]]))
    found = eliminate(sparse.csr_array(columns.T @ columns), least=1e-10)
    assert found.last.size <= 2
    assert found.independent().size == 400

"""Clusters on the made-up trial, whose module says how R builds it. With R 4.5.3 and sandwich 3.1-3:

ward <- i %% 10 + 10 * (i > 90); pair <- factor(ward %/% 10 * 3 + ward %% 5 %% 3)

Each row of figures is `cr2(v, model.matrix(formula), ward)`, from `examples.R`. The first three standard errors are
also those of `vcovCL(lm(formula), cluster = ward, type = "HC2")`, which gives NaN for the last.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm, t, ttest_ind

from app.stats.clustered_means import compare_clustered_means
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput
from tests.support.made_up_trial import AGE, ROW, SEX, SITE, TREATED, VALUES, stored

WARD = ROW % 10 + 10 * (ROW > 90)
PAIR = WARD // 10 * 3 + WARD % 5 % 3


def compare(**changes):
    trial = {"values": VALUES, "treated": TREATED, "cluster": WARD, "better": "higher"}
    return stored(compare_clustered_means(**trial | changes))


def figures(**changes):
    result = compare(**changes)
    return [result.comparison.estimate.value, result.standard_error, result.degrees_of_freedom]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [3.02847222222, 0.62555559826, 11.75424549712]),  # v ~ trt
        (  # v ~ trt + age + site + sex
            {"covariates": Covariates({"age": AGE}, {"site": SITE, "sex": SEX})},
            [3.34944103254, 0.26084152149, 10.55948302152],
        ),
        (  # v ~ trt + age + pair
            {"covariates": Covariates({"age": AGE}, {"pair": PAIR})},
            [3.179712847120, 0.312872776487, 7.961510336465],
        ),
        (  # v ~ trt + factor(i %% 7), with clusters i %% 7 that each have both arms
            {"covariates": Covariates(factors={"ward": ROW % 7}), "cluster": ROW % 7},
            [3.020427418438, 0.431988170295, 5.995374633952],
        ),
    ],
)
def test_the_figures_are_those_of_r(changes, expected):
    assert figures(**changes) == approx(expected, rel=1e-9)


def test_z_has_the_p_value_of_t_against_the_margin():
    expected = norm.isf(t.sf((3.02847222222 + 0.5) / 0.62555559826, 11.75424549712))
    assert compare(margin=0.5).comparison.statistic.z == approx(expected)


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(2, 8), st.integers(1, 5))
def test_equal_arms_of_equal_clusters_give_the_t_test_of_the_clusters_means(seed, clusters, size):
    values = np.random.default_rng(seed).normal(size=(2, clusters, size))
    cluster = np.arange(values.size) // size
    result = compare(values=values.ravel(), treated=cluster < clusters, cluster=cluster)
    assert result.comparison.estimate.interval == approx(ttest_ind(*values.mean(axis=2)).confidence_interval())


def test_repeating_every_subject_within_their_cluster_adds_no_information():
    assert figures(values=[*VALUES] * 2, treated=[*TREATED] * 2, cluster=[*WARD] * 2) == approx(figures())


@pytest.mark.parametrize("values", [VALUES + 1e7, VALUES * 1e-200, VALUES * 1e200])
def test_the_units_do_not_matter(values):
    assert compare(values=values).comparison.statistic.z == approx(compare().comparison.statistic.z)


def test_a_cluster_whose_subjects_all_lack_a_covariate_is_left_out():
    kept = WARD != 3
    rest = {"values": VALUES[kept], "treated": TREATED[kept], "cluster": WARD[kept]}
    expected = figures(**rest, covariates=Covariates({"age": AGE[kept]}))
    assert figures(covariates=Covariates({"age": np.where(kept, AGE, np.nan)})) == approx(expected)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"treated": ROW < 0}, "no subjects"),
        ({"values": [], "treated": [], "cluster": []}, "no subjects"),
        ({"cluster": np.where(TREATED, -1, WARD)}, "single cluster"),
        ({"cluster": ROW * 0}, "single cluster"),
        ({"covariates": Covariates(factors={"ward": WARD})}, "determine the arm"),
        ({"values": ROW * 0}, "do not vary"),
        ({"values": 0.1 + TREATED + 0.3 * SITE, "cluster": ROW % 10}, "do not vary"),
    ],
)
def test_no_statistic_comes_with_the_reason(changes, reason):
    result = compare(**changes)
    assert reason in result.comparison.statistic.reason
    assert result.standard_error == result.degrees_of_freedom == result.comparison.estimate.interval


def test_a_missing_cluster_is_refused():
    with pytest.raises(InvalidInput, match="cluster"):
        compare(cluster=[None, *WARD[1:]])

"""Properties of the scores for grades, and of the test of proportional odds. R's values are in the kind's tests."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2_contingency

from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.ordinal.probability import probability_better
from app.stats.ordinal.proportionality import bands, proportional_odds_test
from app.stats.ordinal.scores import compare_chances


def drawn(seed):
    random = np.random.default_rng(seed)
    size, grades = random.integers(8, 300), random.integers(2, 40)
    return random.choice(grades, size, p=random.dirichlet(np.full(grades, 0.5))), np.arange(size) % 3 == 0


@pytest.mark.parametrize("seed", range(20))
def test_the_excess_chance_is_that_over_all_pairs_with_their_variance(seed):
    grade, treated = drawn(seed)
    wins = np.sign(np.subtract.outer(grade[treated], grade[~treated])) / 2
    error = np.sqrt(wins.mean(axis=1).var(ddof=1) / len(wins) + wins.mean(axis=0).var(ddof=1) / len(wins.T))
    found = compare_chances(grade=grade, treated=treated, better="higher")
    assert found.estimate.value + 0.5 == approx(probability_better(grade=grade, treated=treated, better="higher"))
    assert found.statistic.standard_error == approx(error)
    assert -0.5 <= found.estimate.interval.lower < found.estimate.interval.upper <= 0.5


@pytest.mark.parametrize("seed", range(40))
def test_bands_keep_the_order_and_each_is_large_enough(seed):
    grade, treated = drawn(seed)
    band = bands(grade.astype(float), treated, np.ones(grade.size))
    assert (np.diff(band[np.argsort(grade)]) >= 0).all()
    assert band.max() == 0 or np.bincount(band).min() * treated.mean() >= 5 - 1e-9


def test_with_a_common_odds_ratio_of_one_the_test_is_that_of_independence():
    """By symmetry the fitted ratio is 1. One arm lacks the middle grade, which the wider model must allow."""
    table = np.array([[30, 0, 30], [20, 20, 20]])
    found = proportional_odds_test(grade=[0, 1, 2] * 2, count=table.ravel(), treated=[1] * 3 + [0] * 3)
    assert found.statistic == approx(chi2_contingency(table, lambda_="log-likelihood").statistic)


def test_an_infinite_odds_ratio_at_one_cut_counts_against_the_assumption():
    found = proportional_odds_test(grade=[0, 1, 2] * 2, count=[50, 50, 0, 50, 20, 30], treated=[1] * 3 + [0] * 3)
    assert found.p < 1e-6


def test_a_stratum_that_is_all_one_arm_or_one_grade_does_no_harm():
    grade, treated = drawn(1)
    stratum = np.where(grade == grade.max(), 0, np.where(treated & (np.arange(grade.size) < 20), 1, 2))
    found = proportional_odds_test(grade=grade, treated=treated, covariates=Covariates(factors={"site": stratum}))
    assert 0 < found.p <= 1


def test_two_grades_have_no_assumption_to_test():
    assert isinstance(proportional_odds_test(grade=[0, 1] * 50, treated=[0, 0, 1, 1] * 25), NotEstimable)

"""Ordered grades on the made-up trial, whose module says how R builds it.

With R 4.4.3, ordinal 2025.12-29 and sandwich 3.1-3, where `clm` has gradTol = 1e-11:

grade <- pmin(floor(v / 3.5), 5)
"""

from math import log, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.ordinal.compare import compare_grades
from app.stats.ordinal.probability import probability_better
from tests.support.made_up_trial import AGE, COVARIATES, ROW, SEX, SITE, TREATED, VALUES, stored

GRADE = np.minimum(np.floor(VALUES / 3.5), 5)
TRIAL = {"grade": GRADE, "treated": TREATED, "better": "higher"}
ADJUSTED = Covariates(numeric={"age": AGE}, factors={"sex": SEX, "site": SITE})
CELL = st.one_of(st.integers(0, 3), st.integers(0, 10**6))
TABLES = st.lists(st.tuples(CELL, CELL), min_size=1, max_size=6).map(np.transpose)


def compare(**changes):
    return stored(compare_grades(**TRIAL | changes))


def figures(**changes):
    statistic = compare(**changes).statistic
    return [statistic.estimate, statistic.standard_error]


def as_rows(table):
    grades = len(table[0])
    return {"grade": [*range(grades)] * 2, "treated": [1] * grades + [0] * grades, "count": np.ravel(table)}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [1.33892893878, 0.35296494677]),  # clm(factor(grade) ~ trt)
        ({"covariates": ADJUSTED}, [1.527226772828, 0.363612731707]),  # m <- clm(... + age + site + sex)
        # vcovCL(m, cluster = i %% 25, type = "HC0", cadjust = FALSE)
        ({"covariates": ADJUSTED, "cluster": ROW % 25}, [1.52722677283, 0.18586496047]),
        # A site with only the last grade: clm(factor(grade) ~ trt + age + site, subset = site != 0)
        ({"covariates": COVARIATES, "grade": np.where(SITE == 0, 5, GRADE)}, [1.929407252569, 0.468497461989]),
    ],
)
def test_the_fit_is_that_of_r(changes, expected):
    assert figures(**changes) == approx(expected, rel=1e-8)


def test_the_chance_of_doing_better_is_that_of_r():
    # wilcox.test(grade[trt == 1], grade[trt == 0])$statistic / 72 / 48
    assert probability_better(**TRIAL) == approx(0.700520833333)
    assert probability_better(**TRIAL | {"better": "lower"}) == approx(1 - 0.700520833333)


def test_a_margin_is_the_worst_acceptable_ratio():
    assert compare(margin=0.8).statistic.z == approx((1.33892893878 - log(0.8)) / 0.35296494677)


def test_a_count_stands_for_so_many_rows():
    count = ROW % 4
    rows = np.repeat(ROW - 1, count)
    repeated = figures(grade=GRADE[rows], treated=TREATED[rows], covariates=ADJUSTED.rows(rows), cluster=rows % 25)
    assert figures(count=count, covariates=ADJUSTED, cluster=(ROW - 1) % 25) == approx(repeated)


def test_separation_by_a_smaller_factor_leaves_the_others():
    grade, flagged = np.where(ROW < 9, 5, GRADE), Covariates(factors={"site": SITE, "flag": ROW < 9})
    rest = figures(grade=grade, covariates=Covariates(factors={"site": np.where(ROW < 9, None, SITE)}))
    assert figures(grade=grade, covariates=flagged) == approx(rest)


def test_few_clusters_or_many_terms_bring_a_caution():
    assert compare().caution is None
    assert "few clusters" in compare(cluster=ROW % 25).caution
    assert "few subjects" in compare(covariates=Covariates(factors={"site": ROW // 6})).caution


@given(st.lists(st.integers(1, 10**6), min_size=4, max_size=4))
@settings(max_examples=40)
def test_two_grades_give_the_odds_ratio_of_the_table(cells):
    a, b, c, d = cells
    expected = [log(b * c / (a * d)), sqrt(1 / a + 1 / b + 1 / c + 1 / d)]
    assert figures(**as_rows([[a, b], [c, d]])) == approx(expected, abs=1e-8)


@given(TABLES)
@settings(max_examples=60)
def test_reversing_the_scale_changes_nothing_and_swapping_the_arms_mirrors(table):
    statistic, swapped = compare(**as_rows(table)).statistic, compare(**as_rows(table[::-1])).statistic
    reversed_scale = compare(**as_rows(table[:, ::-1]), better="lower").statistic
    treatment, control = (np.flatnonzero(arm) for arm in table)
    if treatment.size and control.size and treatment[-1] > control[0] and control[-1] > treatment[0]:
        assert [reversed_scale.z, -swapped.z] == approx([statistic.z] * 2, abs=1e-6)
    else:
        assert all(isinstance(each, NotEstimable) for each in (statistic, swapped, reversed_scale))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"treated": ROW < 0}, "no subjects"),
        ({"count": TREATED}, "no subjects"),
        ({"grade": [], "treated": []}, "no subjects"),
        ({"grade": ROW * 0}, "same grade"),
        ({"grade": TREATED + SEX * 1}, "separation"),
        ({"grade": TREATED + 2 * SITE, "covariates": COVARIATES}, "separation"),
        ({"covariates": Covariates(factors={"site": TREATED})}, "determine the arm"),
        ({"cluster": np.where(TREATED, 0, ROW)}, "single cluster"),
        (as_rows([[1, 2, 1, 2], [2, 1, 2, 1]]) | {"grade": [0, 1] * 4, "cluster": [0, 0, 1, 1, 2, 2, 3, 3]}, "zero"),
    ],
)
def test_no_statistic_comes_with_the_reason(changes, reason):
    assert reason in compare(**changes).statistic.reason


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"grade": GRADE * np.nan}, "grade"),
        ({"grade": range(401)}, "grade"),
        ({"count": -ROW}, "count"),
        ({"count": ROW / 2}, "count"),
        ({"treated": [1]}, "treated"),
    ],
)
def test_bad_input_is_refused(changes, field):
    with pytest.raises(InvalidInput) as refusal:
        compare(**changes)
    assert refusal.value.field == field

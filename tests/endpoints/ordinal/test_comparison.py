"""Grades compared through a whole review. Values are from R 4.2.2 with ordinal 2022.11-16."""

import pytest
from pytest import approx

from app.stats.estimable import NotEstimable
from tests.endpoints.ordinal.cases import AGE, BY_CHANCE, BY_UTILITY, EXPECTED, ORDINAL, UTILITIES, graded, table
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

MEASURES = pytest.mark.parametrize("measure", [{}, BY_CHANCE, BY_UTILITY], ids=["odds", "chance", "utility"])


def reviewed(fields, rows=None, **sections):
    return Reviewed(plan_with(endpoint=ORDINAL | fields, **sections), subjects_of(table() if rows is None else rows))


def contrast(review):
    return review.closed.endpoints["primary"].contrasts["Treatment"]


# m <- clm(ordered(grade) ~ t + ...); anova(m, clm(ordered(grade) ~ ..., nominal = ~t))
@pytest.mark.parametrize(
    ("fields", "ratio", "z", "p"),
    [
        ({}, 0.3940079285, 3.215989806, 0.732578204),
        ({"strata": "site"}, 0.4187002557, 2.9704790546, 0.6846420782),
        ({"covariates": AGE}, 0.3568518332, 3.5146034626, 0.7685294057),
        ({"better": "higher"}, 0.3940079285, -3.215989806, 0.732578204),
        ({"margin": 1.2}, 0.3940079285, 3.215989806 + 0.1823215568 / 0.2896104475, 0.732578204),
    ],
)
def test_the_odds_ratio_and_the_test_of_its_assumption_are_those_of_clm(fields, ratio, z, p):
    found = contrast(reviewed(fields))
    assert (found.comparison.estimate.value, found.comparison.statistic.z) == approx((ratio, z), rel=1e-6)
    assert found.figures["proportional_odds_p"] == approx(p, rel=1e-6)
    assert found.comparison.caution is None


def test_the_odds_ratio_at_each_cut_is_adjusted_as_the_plan_says():
    estimates = contrast(reviewed({"strata": "site"})).estimates
    # glm(grade > j ~ t + site, binomial)
    ratios = [0.3287446477, 0.4405499939, 0.5140858358, 0.4440342715]
    assert [estimates[f"above {cut}"].value for cut in range(4)] == approx(ratios, rel=1e-6)


@pytest.mark.parametrize(("better", "sign"), [("lower", 1), ("higher", -1)])
def test_the_chance_of_doing_better_is_wilcoxons_with_delongs_error(better, sign):
    statistic = reviewed(BY_CHANCE | {"better": better}).comparison.statistic
    # p <- outer(x, y, "<") + outer(x, y, "==") / 2; mean(p); sqrt(var(rowMeans(p)) / 60 + var(colMeans(p)) / 120)
    assert (statistic.estimate, statistic.z) == approx((sign * 0.14277777778, sign * 0.14277777778 / 0.04334097863))


def test_more_utility_favours_treatment_although_lower_grades_are_better():
    statistic = reviewed(BY_UTILITY | {"margin": 0.05}).comparison.statistic
    # t.test(u[x + 1], u[y + 1])
    assert (statistic.estimate, statistic.z) == approx((0.175, 0.225 / 0.05798223843))


@pytest.mark.parametrize(
    ("fields", "estimate"),
    [
        (BY_UTILITY | {"covariates": AGE}, 0.187219036),  # lm(u ~ t + age)
        (BY_CHANCE | {"strata": "site"}, 0.1234236431),  # lm(rank(-grade) / 180 ~ t + site)
    ],
)
def test_scores_are_adjusted_by_least_squares(fields, estimate):
    assert reviewed(fields).comparison.estimate.value == approx(estimate)


@MEASURES
def test_turning_the_scale_over_changes_no_z(measure):
    rows, turned = table().assign(grade=4 - table()["grade"]), {"better": "higher", "utilities": UTILITIES[::-1]}
    first, second = reviewed(measure, rules=bounds_rule()), reviewed(measure | turned, rows, rules=bounds_rule())
    assert first.rule.z == approx(second.rule.z) and first.rule.z > 2.9
    assert "doing worse than" not in first.text + second.text


def test_benefit_for_some_and_more_deaths_draw_a_caution_beside_the_verdict():
    review = reviewed({}, graded([45, 20, 5, 5, 25], [15, 25, 30, 20, 10]), rules=bounds_rule(), sizes=(200, 400))
    assert contrast(review).estimates["above 3"].value == approx(25 / 75 / (10 / 90))
    assert review.comparison.caution in review.verdict.sentences


def test_the_open_side_has_the_pooled_grades_only_if_the_plan_opens_them():
    opened, closed = reviewed({}, open="pooled-outcomes"), reviewed({})
    outcomes = opened.open.endpoints["primary"].outcomes
    assert (outcomes.arms, outcomes.total.series["counts"]) == ({}, [36, 34, 42, 36, 32])
    assert "the share in each grade" in opened.open_text
    assert closed.open.endpoints == {} and "each grade" not in closed.open_text


def test_a_good_outcome_is_counted_from_the_best_grade():
    assert contrast(reviewed({"good": 1})).difference.value == approx(32 / 60 - 38 / 120)
    assert contrast(reviewed({"good": 3, "better": "higher"})).difference.value == approx(16 / 60 - 52 / 120)


@MEASURES
@pytest.mark.parametrize(
    "rows",
    [
        graded([0, 0, 9], [0, 0, 9]),
        [*graded([4, 4], []), {"arm": "C", "grade": None}],
        graded([1], [0, 1]),
        graded([5], [0, 0, 0, 5]),
        [{"arm": arm, "grade": None} for arm in "TC"],
    ],
    ids=["all alike", "an empty arm", "one each", "no overlap", "all missing"],
)
def test_what_cannot_be_estimated_spends_no_alpha(measure, rows):
    review = reviewed(measure | {"expected": EXPECTED}, rows, rules=bounds_rule(), open="pooled-outcomes")
    assert isinstance(review.rule, NotEstimable) and review.looks == []
    assert "not estimable" in review.text and review.open_text


@MEASURES
def test_a_subgroup_is_compared_as_its_subjects_alone_would_be(measure):
    analyses = [{"type": "subgroups", "endpoint": "primary", "by": "site", "at": "every"}]
    review = reviewed(measure, analyses=analyses)
    alone = reviewed(measure, table().query("site == 'a'")).comparison
    assert review.results.supporting.found[0].panels[0].groups[0].effects[0].z == approx(alone.statistic.z)
    assert "(n = 60)" in review.text


def test_clusters_widen_every_interval_and_leave_the_assumption_untested():
    rows = table().sort_values(["arm", "grade"]).assign(ward=[place // 15 for place in range(180)])
    plain, clustered = (
        contrast(reviewed({}, rows)),
        contrast(reviewed({}, rows, subjects={"id": "id", "cluster": "ward"})),
    )
    assert clustered.comparison.estimate.value == approx(plain.comparison.estimate.value)
    assert clustered.comparison.statistic.z < plain.comparison.statistic.z / 2
    for name in ("excess_chance", "above 1"):
        assert clustered.estimates[name].interval.lower < plain.estimates[name].interval.lower
    assert isinstance(clustered.figures["proportional_odds_p"], NotEstimable)

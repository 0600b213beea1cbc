"""Comparisons where whole clusters were randomised. `tests.support.clusters` has the data and `jk` in R."""

import shutil
import subprocess
from math import exp

import pytest
from scipy import stats

from app.reports.r_script import r_script
from app.stats.clustered_means import compare_clustered_means
from app.stats.estimable import NotEstimable
from tests.support.clusters import SURVIVAL, reviewed, wards
from tests.support.reviews import BINARY

SCORE = {"label": "Score", "type": "continuous", "column": "time", "better": "lower"}
ODDS = BINARY | {"measure": "odds-ratio"}


def contrast(review):
    return review.closed.endpoints["primary"].contrasts["Treatment"]


@pytest.mark.parametrize(("endpoint", "column"), [(BINARY, "y"), (SCORE, "time")])
def test_a_difference_is_the_calculators(endpoint, column):
    table, found = wards(), contrast(reviewed(endpoint=endpoint))
    wanted = compare_clustered_means(values=table[column], treated=table.arm == "T", cluster=table.ward, better="lower")
    assert found.comparison.statistic.z == pytest.approx(wanted.comparison.statistic.z)
    assert found.comparison.estimate.interval == pytest.approx(wanted.comparison.estimate.interval)
    assert found.clustering.spread.standard_error == pytest.approx(wanted.standard_error)
    assert (found.clustering.clusters, found.clustering.subjects, found.fisher_p) == ((6, 6), 120, None)


@pytest.mark.parametrize(
    ("endpoint", "estimate", "error"),
    [
        # jk(function(k) log(mean(y[k & treated == 1]) / mean(y[k & treated == 0])))
        (BINARY | {"measure": "ratio"}, -0.1206279878, 0.2379889255),
        # jk(function(k) coef(glm(y ~ treated + age, binomial, subset = k))[[2]])
        (ODDS | {"covariates": [{"column": "age", "type": "number"}]}, -0.2244942524, 0.4121331360),
        # jk(function(k) coef(coxph(Surv(time, y) ~ treated, subset = k))[[1]])
        (SURVIVAL, -0.3474980648, 0.3160591381),
    ],
)
def test_any_other_estimate_has_the_jackknifes_error(endpoint, estimate, error):
    found = contrast(reviewed(endpoint=endpoint))
    df = found.clustering.spread.degrees_of_freedom
    reach = stats.t.ppf(0.975, df) * error
    assert found.comparison.estimate.interval == pytest.approx((exp(estimate - reach), exp(estimate + reach)))
    assert found.comparison.statistic.z == pytest.approx(stats.norm.ppf(stats.t.cdf(-estimate / error, df)))


def test_a_stratum_within_clusters_does_not_undo_their_matching():
    # sqrt(0.5) * jk(function(k) coef(coxph(Surv(time, y) ~ treated + strata(ward %/% 2, i %% 2), subset = k))[[1]]),
    # since a cluster's weight among six pairs is 5 / 12.
    paired, found = (
        contrast(reviewed(endpoint=SURVIVAL | {"strata": each})).clustering.spread for each in ("pair", ["pair", "sex"])
    )
    assert found.standard_error == pytest.approx(0.2197917659)
    assert found.degrees_of_freedom == paired.degrees_of_freedom < 5


def test_the_first_pages_differences_allow_for_the_clusters():
    crude = contrast(reviewed(endpoint=ODDS))
    t = stats.t.ppf(0.975, crude.clustering.spread.degrees_of_freedom)
    # jk(function(k) mean(y[k & treated == 1]) - mean(y[k & treated == 0]))
    assert crude.difference.interval.upper - crude.difference.value == pytest.approx(t * 0.09886666707)
    # jk(function(k) diff(-summary(survfit(Surv(time, y) ~ treated, subset = k), times = 100)$surv))
    curves = reviewed(endpoint=SURVIVAL).closed.endpoints["primary"].curves
    assert curves.landmark == 100
    assert curves.differences["Treatment"].interval.upper == pytest.approx(-0.1614977575 + t * 0.2241796978)


def test_copying_each_subject_within_their_cluster_adds_no_information():
    table = wards()
    once, thrice = (contrast(reviewed(each, endpoint=ODDS)) for each in (table, table.loc[table.index.repeat(3)]))
    assert thrice.comparison.statistic.information == pytest.approx(once.comparison.statistic.information)
    assert thrice.clustering.effective_size == pytest.approx(once.clustering.effective_size, rel=0.02)


def test_subgroups_are_compared_by_the_jackknife():
    analysis = {"type": "subgroups", "endpoint": "primary", "by": ["sex"]}
    (group,) = reviewed(analyses=[analysis]).results.supporting.found[0].panels[0].groups
    # With d the difference in rates: jk(function(k) d(k & i %% 2 == 0) - d(k & i %% 2 == 1))
    assert group.interactions[""].statistic == pytest.approx((0.17496265692 / 0.08998871762) ** 2)


def test_a_supporting_regression_allows_for_the_clusters():
    how = {"measure": "odds-ratio", "covariates": [{"column": "age", "type": "number"}]}
    review = reviewed(analyses=[{"type": "comparison", "endpoint": "primary", **how}])
    reach = stats.t.ppf(0.975, contrast(review).clustering.spread.degrees_of_freedom) * 0.4121331360
    (effect,) = review.results.supporting.found[0].panels[0].effects
    assert effect.estimate.interval.upper == pytest.approx(exp(-0.2244942524 + reach))


@pytest.mark.parametrize(
    ("endpoint", "change"),
    [
        (BINARY, lambda table: table.assign(ward=table.ward.mask(table.arm == "T", "One"))),
        (ODDS, lambda table: table.assign(ward=table.ward.mask(table.arm == "T", "One"))),
        (SURVIVAL, lambda table: table.assign(y=table.y.mask((table.arm == "T") & (table.ward != "Ward-9"), 0))),
        (ODDS, lambda table: table.assign(y=0)),
        (BINARY, lambda table: table.assign(y=table.y.mask(table.arm == "T"))),
        (SURVIVAL, lambda table: table.assign(y=None)),
    ],
    ids=["one cluster", "one cluster, refitted", "events in one cluster", "no events", "an empty arm", "all missing"],
)
def test_without_a_variance_there_is_a_reason_and_no_test(endpoint, change):
    review = reviewed(change(wards()), endpoint=endpoint)
    assert isinstance(review.comparison.statistic, NotEstimable)
    assert isinstance(review.comparison.estimate.interval, NotEstimable)
    assert "what the clusters tell" in review.text


def test_r_agrees(tmp_path):
    if not shutil.which("Rscript"):
        pytest.skip("Rscript is not installed")
    mixed = wards()
    mixed.loc[[50, 100], "arm"] = "T", "C"
    reviews = [reviewed(mixed, endpoint=BINARY | {"strata": "sex"}), reviewed(endpoint=SURVIVAL | {"strata": "pair"})]
    (tmp_path / "check.R").write_text("\n".join(r_script(each.plan, each.results) for each in reviews))
    printed = subprocess.run(["Rscript", tmp_path / "check.R"], capture_output=True, text=True, check=True).stdout
    assert printed.count("1 agree, 0 differ") == 2

"""The jackknife over clusters."""

import numpy as np
import pytest
from scipy import stats

from app.stats.binary.clustered import clustered_rate_difference
from app.stats.clustered_means import compare_clustered_means
from app.stats.clusters import FEW_CLUSTERS
from app.stats.comparison import Estimate, Interval
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.jackknife import MOST_REFITS, jackknife
from app.stats.jackknifed import jackknifed_estimate


def spread_of(values, treated, refits):
    def difference(kept):
        return values[kept & treated].mean() - values[kept & ~treated].mean()

    return refits.spread(difference(np.full(values.size, True)), [difference(kept) for kept in refits.kept()])


def drawn(clusters, size=4, seed=1):
    random, cluster = np.random.default_rng(seed), np.repeat(np.arange(clusters), size)
    values = random.normal(size=clusters)[cluster] + random.normal(size=cluster.size)
    return values, cluster % 2 == 0, cluster, values.reshape(clusters, size).mean(axis=1)


@pytest.mark.parametrize("clusters", [4, 9, 30])
def test_with_clusters_of_one_size_it_is_welchs_error_for_their_means(clusters):
    values, treated, cluster, means = drawn(clusters)
    found = spread_of(values, treated, jackknife(treated=treated, cluster=cluster))
    assert found.standard_error == pytest.approx(np.hypot(stats.sem(means[::2]), stats.sem(means[1::2])))


@pytest.mark.parametrize("also_by_sex", [False, True])
def test_matched_pairs_give_the_paired_t_test(also_by_sex):
    _, treated, cluster, means = drawn(16)
    strata = [np.arange(cluster.size) % 2, cluster // 2] if also_by_sex else [cluster // 2]
    refits, gaps = jackknife(treated=treated, cluster=cluster, strata=strata), means[::2] - means[1::2]
    found = refits.spread(gaps.mean(), [np.delete(gaps, number // 2).mean() for number in range(16)])
    assert (found.standard_error, found.degrees_of_freedom) == pytest.approx((stats.sem(gaps), 7))


def test_many_clusters_are_left_out_in_groups_for_nearly_the_same_error():
    ratios = []
    for seed in range(8):
        values, treated, cluster, means = drawn(400, size=2, seed=seed)
        refits = jackknife(treated=treated, cluster=cluster)
        assert (refits.weights.size, refits.degrees_of_freedom) == (MOST_REFITS, MOST_REFITS - 2)
        exact = np.hypot(stats.sem(means[::2]), stats.sem(means[1::2]))
        ratios.append(spread_of(values, treated, refits).standard_error / exact)
    assert np.mean(ratios) == pytest.approx(1, abs=0.06)


def test_an_arm_of_one_cluster_has_no_variance():
    treated, cluster = [1, 1, 0, 0, 0, 0], list("aabbcc")
    assert jackknife(treated=treated, cluster=cluster) == FEW_CLUSTERS
    assert clustered_rate_difference(event=[1, 0, 1, 0, 0, 0], treated=treated, cluster=cluster).p == FEW_CLUSTERS


def test_a_further_ratio_keeps_the_log_scale_and_a_failed_refit_leaves_no_interval():
    refits = jackknife(treated=[1, 1, 0, 0], cluster=list("abcd"))
    ratio, refitted = Estimate(2.0, Interval(1.0, 4.0)), [Estimate(each, Interval(0, 9)) for each in (1.0, 4.0) * 2]
    reach = stats.t.ppf(0.975, 2) * np.sqrt(2) * np.log(2)
    assert jackknifed_estimate(ratio, refitted, refits).interval == pytest.approx(2 * np.exp([-reach, reach]))
    assert isinstance(jackknifed_estimate(ratio, [None, *refitted[1:]], refits).interval, NotEstimable)


def test_a_rare_harm_is_never_sharper_than_with_independent_subjects():
    cluster = np.arange(200) // 10
    treated = cluster < 10
    # One event in each treated cluster: the clusters agree exactly, so CR2 alone would find no variance.
    found = clustered_rate_difference(event=treated & (np.arange(200) % 10 == 0), treated=treated, cluster=cluster)
    assert found.p == pytest.approx(stats.fisher_exact([[10, 90], [0, 100]]).pvalue)
    # The same ten events in one cluster: t is 1, on 18 degrees of freedom.
    outbreak = clustered_rate_difference(event=cluster == 0, treated=treated, cluster=cluster)
    assert outbreak.p == pytest.approx(2 * stats.t.sf(1, 18))
    assert outbreak.estimate.interval.lower < 0 < found.estimate.interval.lower


@pytest.mark.parametrize("seed", range(3))
def test_its_degrees_of_freedom_are_those_of_the_cr2_test(seed):
    random = np.random.default_rng(seed)
    cluster = np.repeat(np.arange(9), random.integers(1, 30, 9))
    values, treated = random.normal(size=cluster.size), cluster % 3 == 0
    given = {"values": values, "treated": treated, "cluster": cluster, "better": "lower"}
    # A covariate that does not vary changes nothing, but takes the general solver in place of the closed form.
    wanted = compare_clustered_means(**given, covariates=Covariates({"one": np.ones(cluster.size)}))
    assert compare_clustered_means(**given).standard_error == pytest.approx(wanted.standard_error)
    assert jackknife(treated=treated, cluster=cluster).degrees_of_freedom == pytest.approx(wanted.degrees_of_freedom)

"""Recurrent events on the made-up trial, whose module says how R builds it. Each subject's events are at

    which((i * (1:time)^2 + 7 * i) %% 29 < i %% 9 - trt)

and `d` has a row for each stretch (start, stop] between them, with `id` the subject and `ward` = i %% 25.
"""

from math import log

import numpy as np
import pytest
from pytest import approx

from app.stats.counts.mean_count import mean_cumulative_count
from app.stats.counts.recurrent import compare_recurrent_events
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from tests.support.made_up_trial import AGE, COVARIATES, ROW, SEX, SITE, TIME, TREATED, stored

EVENT_TIMES = [
    [day for day in range(1, end + 1) if (row * day**2 + 7 * row) % 29 < row % 9 - treated]
    for row, end, treated in zip(ROW, TIME, TREATED, strict=True)
]
TRIAL = {"follow_up": TIME, "event_times": EVENT_TIMES, "treated": TREATED, "better": "lower"}


def compare(**changes):
    return stored(compare_recurrent_events(**TRIAL | changes))


def figures(**changes):
    statistic = compare(**changes).statistic
    return [statistic.estimate, statistic.standard_error]


def only(kept):
    return [times if keep else [] for times, keep in zip(EVENT_TIMES, kept, strict=True)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        # coxph(Surv(start, stop, event) ~ trt, d, ties = "breslow", cluster = id)
        ({}, [-0.226074995, 0.2412197173]),
        # The same with + age + site + strata(sex); then with cluster = ward
        ({"covariates": COVARIATES, "stratum": SEX}, [-0.2286310622, 0.2425960552]),
        ({"covariates": COVARIATES, "stratum": SEX, "cluster": ROW % 25}, [-0.2286310622, 0.1938543478]),
    ],
)
def test_the_fit_is_that_of_r(changes, expected):
    assert figures(**changes) == approx(expected)


def test_a_margin_is_the_worst_acceptable_ratio():
    assert compare(margin=1.3).statistic.z == approx((log(1.3) + 0.226074995) / 0.2412197173)


def test_few_clusters_bring_a_caution():
    assert compare().caution is None
    assert "few clusters" in compare(cluster=ROW % 25).caution


def test_repeating_every_event_adds_no_information():
    assert figures(event_times=[times * 2 for times in EVENT_TIMES]) == approx(figures())


def test_an_event_at_time_zero_counts():
    assert figures(follow_up=TIME - 1, event_times=[np.subtract(times, 1) for times in EVENT_TIMES]) == approx(
        figures()
    )


def test_a_site_with_no_events_adds_nothing():
    silent = figures(event_times=only(SITE > 0), covariates=COVARIATES)
    assert silent == approx(figures(covariates=Covariates({"age": np.where(SITE > 0, AGE, np.nan)}, {"site": SITE})))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"event_times": only(ROW < 0)}, "no subject has an event"),
        ({"event_times": only(TREATED)}, "an arm has no events"),
        ({"treated": ROW > 0}, "an arm has no subjects"),
        ({"follow_up": [], "event_times": [], "treated": []}, "an arm has no subjects"),
        ({"stratum": TREATED}, "cannot be told"),
        ({"covariates": Covariates(factors={"site": TREATED})}, "cannot be told"),
        ({"cluster": np.where(TREATED, 0, ROW)}, "single cluster"),
        ({"follow_up": [2, 2, 9, 9], "event_times": [[1], [], [5], [7]], "treated": [1, 1, 0, 0]}, "0 or infinite"),
        ({"follow_up": [2] * 4, "event_times": [[1], [1], [1, 2], [1, 2]], "treated": [1, 1, 0, 0]}, "do not vary"),
    ],
)
def test_no_statistic_comes_with_the_reason(changes, reason):
    result = compare(**changes)
    assert reason in result.statistic.reason
    assert result.estimate.interval == result.statistic


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"follow_up": -TIME}, "follow_up"),
        ({"follow_up": TIME / 2}, "event_times"),
        ({"event_times": EVENT_TIMES[1:]}, "event_times"),
        ({"event_times": [[np.nan]] * 120}, "event_times"),
        ({"cluster": [None] * 120}, "cluster"),
    ],
)
def test_bad_input_is_refused(changes, field):
    with pytest.raises(InvalidInput) as refusal:
        compare(**changes)
    assert refusal.value.field == field


def test_the_mean_count_is_that_of_r():
    # survfit(Surv(start, stop, event) ~ 1, d, id = id, robust = TRUE): cumhaz and std.chaz
    curve = mean_cumulative_count(follow_up=TIME, event_times=EVENT_TIMES)
    steps = np.searchsorted(curve.times, [1, 10, 20, 26], "right") - 1
    assert curve.mean[steps] == approx([0.14166666667, 1.2714851247, 3.909896528, 4.4598965275])
    assert curve.variance[steps] ** 0.5 == approx([0.03183253344, 0.1977362345, 0.43933908, 0.5389189494])


def test_the_mean_count_runs_from_zero_to_the_last_follow_up():
    before, last, after = mean_cumulative_count(follow_up=[4, 6], event_times=[[], [6]]).at([5, 6, 6.5])
    assert (before.value, last.value) == (0, 1)
    assert all(isinstance(each, NotEstimable) for each in (before.interval, last.interval, after.value))
    assert mean_cumulative_count(follow_up=[4], event_times=[[]]).at([4])[0].value == 0
    assert isinstance(mean_cumulative_count(follow_up=[], event_times=[]).at([0])[0].value, NotEstimable)


@pytest.mark.parametrize("seed", range(5))
def test_the_running_totals_give_the_variance_as_it_is_defined(seed):
    random = np.random.default_rng(seed)
    ends = random.integers(0, 12, 25)
    event_times = [random.integers(0, end + 1, random.poisson(2)) for end in ends]
    curve = mean_cumulative_count(follow_up=ends, event_times=event_times)
    own = np.array([np.sum(times[:, None] == curve.times, axis=0) for times in event_times])
    followed = ends[:, None] >= curve.times
    residuals = followed * (own - own.sum(axis=0) / followed.sum(axis=0)) / followed.sum(axis=0)
    assert curve.variance == approx(np.sum(residuals.cumsum(axis=1) ** 2, axis=0))

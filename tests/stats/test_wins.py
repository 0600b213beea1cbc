"""The win ratio on the made-up trial, whose module says how R builds it.

The figures are from R 4.2.2, by `win_ratio` in `examples.R`, which judges every pair:

win_ratio(cbind(time, pmin(time, 1 + (i * 7) %% 19)), cbind(i %% 4 == 0, y), trt)
"""

from itertools import combinations, product
from math import log
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.wins import pairs
from app.stats.wins.compare import compare_hierarchy, compare_wins
from app.stats.wins.levels import Level, ranges_of, share_of_ties
from tests.support.made_up_trial import OUTCOME, ROW, TIME, TREATED, stored

TIMES = np.column_stack([TIME, np.minimum(TIME, 1 + ROW * 7 % 19)])
EVENTS = np.column_stack([ROW % 4 == 0, OUTCOME])


def compare(**changes):
    return stored(compare_wins(**{"time": TIMES, "event": EVENTS, "treated": TREATED} | changes))


@pytest.mark.parametrize(
    ("stratum", "expected"),
    [(None, [1135, 591, 1.920473773266, 0.305217943819]), (ROW % 7 // 5, [657, 371, 1.904597542455, 0.305115395423])],
)
def test_the_figures_are_those_of_r(stratum, expected):
    result = compare(stratum=stratum)
    ratio, error = result.comparison.estimate.value, result.comparison.statistic.standard_error
    assert [sum(result.wins), sum(result.losses), ratio, error] == approx(expected, rel=1e-10)
    assert result.comparison.caution is None


def test_a_margin_is_the_worst_acceptable_ratio():
    assert compare(margin=0.8).comparison.statistic.z == approx(log(1.920473773266 / 0.8) / 0.305217943819)


def test_swapping_the_arms_mirrors_the_result():
    one, other = compare(), compare(treated=~TREATED)
    assert (other.wins, other.losses, other.ties) == (one.losses, one.wins, one.ties)
    assert other.comparison.statistic.z == approx(-one.comparison.statistic.z)


def check_against_every_pair(seed, sizes, count):
    random, size = np.random.default_rng(seed), sum(sizes)
    values = np.where(random.random((count, size)) < 0.1, np.nan, random.integers(0, 12, (count, size)))
    exact, least, better = random.random((count, size)) < 0.6, random.integers(0, 4, count), random.random(count) < 0.5
    ranges = ranges_of([Level(values[k], "higher" if better[k] else "lower", exact[k], least[k]) for k in range(count)])
    ours, theirs = np.split(np.arange(size), sizes[:1])
    gap, enough = values[:, ours, None] - values[:, None, theirs], np.maximum(least, 1)[:, None, None]
    above, below = exact[:, None, theirs] & (gap >= enough), exact[:, ours, None] & (-gap >= enough)
    beats, beaten = np.where(better[:, None, None], [above, below], [below, above])
    is_first = np.cumsum(beats | beaten, axis=0) == 1
    expected = [(each & is_first).sum(axis=2) for each in (beats, beaten)]
    assert np.array_equal(pairs.count_pairs(ranges.of(ours), ranges.of(theirs)), expected)


@settings(max_examples=40)
@given(st.integers(0, 1000), st.tuples(st.integers(1, 140), st.integers(1, 140)), st.integers(1, 4), st.booleans())
def test_the_counts_are_those_of_a_table_of_every_pair(seed, sizes, count, is_split):
    with patch.multiple(pairs, _FEW_PAIRS=20 if is_split else 2000, _FEW_OPPONENTS=5 if is_split else 1024):
        check_against_every_pair(seed, sizes, count)


@pytest.mark.parametrize("sizes", [(4100, 65), (65, 4100), (3, 1024)])
def test_so_they_are_in_large_arms(sizes):
    check_against_every_pair(0, sizes, 3)


def test_a_difference_of_exactly_the_least_decides_whatever_its_binary_form():
    assert share_of_ties([Level([0.1, 0.3, 0.299], least_difference=0.2)]) == approx(2 / 3)


def test_net_benefit_and_win_odds_of_one_measurement_are_those_of_the_rank_sum():
    """In R, with `k <- sign(outer(a, b, "-"))`: the net benefit is `mean(k)`, and its standard error is

    sqrt(sum((rowMeans(k) - mean(k))^2) / 6^2 + sum((colMeans(k) - mean(k))^2) / 5^2)
    """
    result = compare_hierarchy(levels=[Level([3, 5, 5, 8, 9, 2, 1, 3, 5, 4, 7])], treated=[1] * 6 + [0] * 5)
    net, error = 0.3000000000, 0.3236939570
    limits = np.tanh(np.arctanh(net) + np.array([-1, 1]) * 1.959963985 * error / (1 - net**2))
    assert [result.net_benefit.value, *result.net_benefit.interval] == approx([net, *limits])
    assert [result.win_odds.value, *result.win_odds.interval] == approx([(1 + x) / (1 - x) for x in (net, *limits)])


def test_matched_pairs_have_the_variance_of_a_log_odds():
    treated = [2] * 18 + [0] * 9 + [1] * 3
    result = compare_hierarchy(
        levels=[Level(treated + [1] * 30)], treated=[1] * 30 + [0] * 30, stratum=[*range(30)] * 2
    )
    assert result.comparison.statistic.standard_error == approx((1 / 18 + 1 / 9) ** 0.5)
    assert result.comparison.caution is None


def test_an_arm_that_wins_every_pair_has_a_net_benefit_and_no_ratio():
    result = compare_hierarchy(levels=[Level([3, 4, 1, 2])], treated=[1, 1, 0, 0])
    assert result.net_benefit.value == 1
    assert {type(result.comparison.statistic), type(result.win_odds.value)} == {NotEstimable}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"treated": ROW < 0}, "no subjects"),
        ({"stratum": TREATED}, "no stratum"),
        ({"event": EVENTS * 0}, "lost no pair"),
        ({"event": EVENTS * ~TREATED[:, None]}, "lost no pair"),
        ({"event": EVENTS * TREATED[:, None]}, "won no pair"),
        (
            {
                "time": [[2], [1]] * 10 + [[1], [2]] * 10,
                "event": [[1]] * 40,
                "treated": [1, 0] * 20,
                "stratum": [0] * 20 + [1] * 20,
            },
            "too few",
        ),
    ],
)
def test_no_statistic_comes_with_the_reason(changes, reason):
    result = compare(**changes).comparison
    assert reason in result.statistic.reason
    assert isinstance(result.estimate.interval, NotEstimable)


def test_a_small_trial_brings_a_caution():
    assert "few subjects" in compare(time=TIMES[:16], event=EVENTS[:16], treated=TREATED[:16]).comparison.caution


def test_small_strata_have_the_variance_of_every_allocation():
    level, stratum = Level([3, 1, 4, 1, 5, 9, 2, 6, 5], is_exact=[1, 1, 0, 1, 1, 0, 1, 1, 0]), [0] * 4 + [1] * 5

    def result(chosen):
        return compare_hierarchy(levels=[level], treated=np.isin(np.arange(9), chosen), stratum=stratum)

    every = product(combinations(range(4), 2), combinations(range(4, 9), 2))
    spread, found = np.std([result(one + other).net_benefit.value for one, other in every]), result((0, 1, 4, 5))
    expected = spread / (found.shares_won[0] * found.shares_lost[0]) ** 0.5
    assert found.comparison.statistic.standard_error == approx(expected)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("time", TIME),
        ("time", [[1], [1, 2]]),
        ("time", TIMES * np.nan),
        ("event", EVENTS[:, :1]),
        ("event", EVENTS * 2),
        ("treated", [1]),
    ],
)
def test_bad_input_is_refused(field, value):
    with pytest.raises(InvalidInput) as refusal:
        compare(**{field: value})
    assert refusal.value.field == field

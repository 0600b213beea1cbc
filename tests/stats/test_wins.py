"""The win ratio on the made-up trial, whose module says how R builds it.

The figures are from R 4.2.2, by `win_ratio` in `examples.R`, which judges every pair:

win_ratio(cbind(time, pmin(time, 1 + (i * 7) %% 19)), cbind(i %% 4 == 0, y), trt)
"""

from math import log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.wins.compare import compare_wins
from app.stats.wins.pairs import Outcomes, count_pairs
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


def check_against_every_pair(seed, sizes, outcomes):
    random = np.random.default_rng(seed)
    ours, theirs = (Outcomes(random.integers(0, 6, (n, outcomes)), random.random((n, outcomes)) < 0.4) for n in sizes)
    beats = theirs.event & (ours.time[:, None] > theirs.time)
    beaten = ours.event[:, None] & (ours.time[:, None] < theirs.time)
    is_first = np.cumsum(beats | beaten, axis=2) == 1
    assert np.array_equal(count_pairs(ours, theirs), [(each & is_first).sum(axis=1) for each in (beats, beaten)])


@settings(max_examples=40)
@given(st.integers(0, 1000), st.tuples(st.integers(1, 140), st.integers(1, 140)), st.integers(1, 4))
def test_the_bits_count_what_a_table_of_every_pair_does(seed, sizes, outcomes):
    check_against_every_pair(seed, sizes, outcomes)


@pytest.mark.parametrize("sizes", [(4100, 65), (65, 4100), (3, 2048)])
def test_so_they_do_over_several_blocks(sizes):
    check_against_every_pair(0, sizes, 3)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"treated": ROW < 0}, "no subjects"),
        ({"stratum": TREATED}, "no stratum"),
        ({"event": EVENTS * 0}, "lost no pair"),
        ({"event": EVENTS * ~TREATED[:, None]}, "lost no pair"),
        ({"event": EVENTS * TREATED[:, None]}, "won no pair"),
        ({"time": [[2], [1], [1], [2]], "event": [[1]] * 4, "treated": [1, 0] * 2, "stratum": [0, 0, 1, 1]}, "too few"),
    ],
)
def test_no_statistic_comes_with_the_reason(changes, reason):
    result = compare(**changes).comparison
    assert reason in result.statistic.reason
    assert isinstance(result.estimate.interval, NotEstimable)


def test_small_strata_bring_a_caution():
    assert "few subjects" in compare(stratum=ROW // 10).comparison.caution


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

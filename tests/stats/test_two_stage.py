"""Simon's designs, beside clinfun 1.1.5 in R 4.4.3 and beside a search with no shortcuts."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binom

from app.stats.estimable import NotEstimable
from app.stats.exact.crossing import exact_crossing
from app.stats.exact.two_stage import two_stage_designs


# Rows of ph2simon(null_rate, rate, alpha, beta, max_n)$out: the one with the least EN(p0), and the first
@pytest.mark.parametrize(
    ("asked", "optimal", "minimax"),
    [
        (
            (0.7, 0.85, 0.05, 0.1, 100),
            (18, 25, 61, 79, 43.3953648311, 0.659345095721),
            (33, 44, 53, 68, 48.524405852, 0.811483089501),
        ),
        (
            (0.3, 0.45, 0.05, 0.1, 150),
            (13, 40, 40, 110, 60.7725653383, 0.703249066596),
            (27, 77, 33, 88, 78.5122387204, 0.862523752689),
        ),
        ((0.02, 0.27, 0.2, 0.3, 100), (0, 4, 0, 5, 4.07763184, 0.92236816), (0, 4, 0, 5, 4.07763184, 0.92236816)),
        (
            (0.2, 0.4, 0.05, 0.1, 50),
            (4, 20, 14, 49, 30.7402003468, 0.629648263903),
            (5, 24, 13, 45, 31.226258922, 0.655892432285),
        ),
    ],
)
def test_the_designs_are_those_of_r(asked, optimal, minimax):
    null_rate, rate, alpha, beta, max_n = asked
    designs = two_stage_designs(null_rate=null_rate, rate=rate, alpha=alpha, power=1 - beta, max_n=max_n)
    for design, expected in ((designs.optimal, optimal), (designs.minimax, minimax)):
        assert astuple(design)[:6] == approx(expected, rel=1e-10)
        table = {"n": [design.first_n, design.n], "lower": [design.first_r, None], "upper": [None, design.r + 1]}
        successes = [exact_crossing(**table, rate=each).upper[1] for each in (null_rate, rate)]
        assert [design.type_one_error, design.power] == approx(successes)


def every_design(null_rate, rate, alpha, power, max_n):
    chances = [[binom.pmf(range(n + 1), n, each) for n in range(max_n)] for each in (null_rate, rate)]
    for n in range(2, max_n + 1):
        for first_n in range(1, n):
            tables = np.array([np.outer(each[first_n], each[n - first_n]) for each in chances])
            first, second = np.indices(tables.shape[1:])
            for first_r, r in np.ndindex(first_n, n):
                error, success = tables[:, (first > first_r) & (first + second > r)].sum(axis=1)
                if error <= alpha and success >= power:
                    yield n, first_n + (n - first_n) * tables[0, first_r + 1 :].sum()


@settings(max_examples=15)
@given(st.integers(1, 50), st.integers(30, 49), st.sampled_from([0.0513, 0.1517]), st.sampled_from([0.7013, 0.9017]))
def test_the_shortcuts_lose_no_design(percent, gain, alpha, power):
    asked = {"null_rate": percent / 100, "rate": (percent + gain) / 100, "alpha": alpha, "power": power, "max_n": 14}
    designs, fitting = two_stage_designs(**asked), list(every_design(**asked))
    if fitting:
        assert (designs.minimax.n, designs.minimax.expected_n) == approx(min(fitting))
        assert designs.optimal.expected_n == approx(min(expected for _, expected in fitting))
    else:
        assert isinstance(designs.optimal, NotEstimable)
        assert isinstance(designs.minimax, NotEstimable)

"""Exact crossing probabilities. The reference cases compare them with gsDesign's."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binom

from app.stats.exact.crossing import exact_crossing

LOOKS = st.lists(
    st.tuples(st.integers(1, 2), st.integers(-1, 4), st.integers(1, 6), st.booleans(), st.booleans()),
    min_size=1,
    max_size=4,
)


@settings(max_examples=60)
@given(LOOKS, st.sampled_from([0, 0.1, 0.5, 0.77, 1]))
def test_the_chances_are_those_of_every_path_counted(looks, rate):
    n = np.cumsum([look[0] for look in looks]).tolist()
    lower = [low if has_lower else None for _, low, _, has_lower, _ in looks]
    upper = [low + gap if has_upper else None for _, low, gap, _, has_upper in looks]
    stops, expected_n = np.zeros((2, len(n))), 0
    for path in product([0, 1], repeat=n[-1]):
        chance = rate ** sum(path) * (1 - rate) ** (n[-1] - sum(path))
        for look, (size, low, high) in enumerate(zip(n, lower, upper, strict=True)):
            crossed = [low is not None and sum(path[:size]) <= low, high is not None and sum(path[:size]) >= high]
            stops[:, look] += chance * np.array(crossed)
            if any(crossed):
                break
        expected_n += chance * size
    result = exact_crossing(n=n, lower=lower, upper=upper, rate=rate)
    assert np.array([result.lower, result.upper]) == approx(stops, abs=1e-14)
    assert result.expected_n == approx(expected_n)


@pytest.mark.parametrize(("low", "high"), [(5900, 6100), (5000, 7000)])
def test_looks_with_no_bounds_leave_the_binomial_tails_however_small(low, high):
    result = exact_crossing(n=[3000, 20_000], lower=[None, low], upper=[None, high], rate=0.3)
    expected = binom.cdf(low, 20_000, 0.3), binom.sf(high - 1, 20_000, 0.3)
    assert (result.lower[1], result.upper[1]) == approx(expected, rel=1e-9, abs=0)

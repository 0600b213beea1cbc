from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.document import numbers
from app.stats.estimable import NotEstimable


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (numbers.percent(0.6375), "63.8%"),
        (numbers.fixed(1.25, 1), "1.3"),
        (numbers.fixed(-1.25, 1), "−1.3"),
        (numbers.fixed(-0.04, 1), "0.0"),
        (numbers.fixed(60.55, 1), "60.6"),
        (numbers.whole(19435), "19,435"),
        (numbers.p_value(0.005339051289), "0.00534"),
        (numbers.p_value(0.09996), "0.100"),
        (numbers.p_equals(2e-8), "p < 0.00001"),
        (numbers.chance(0.99996), ">99.9%"),
        (numbers.chance(0.0), "<0.1%"),
        (numbers.points(0.092 - 0.102), "−1.0"),
        (numbers.points(0.0094), "0.94"),
        (numbers.out_of(0, 0), "0/0"),
        (numbers.percent(NotEstimable("no subjects")), "not estimable"),
        (numbers.share(1, 4000), "1 (<0.1%)"),
        (numbers.share(2, 4000), "2 (0.1%)"),
        (numbers.out_of(3999, 4000), "3,999/4,000 (>99.9%)"),
    ],
)
def test_numbers_are_written_as_sas_would(written, expected):
    assert written == expected


@given(count=st.integers(0, 10_000), total=st.integers(1, 10_000))
def test_a_percentage_is_the_exact_fraction_rounded_half_up(count, total):
    tenths = (2000 * count + total) // (2 * total)
    assert numbers.percent(count / total) == f"{Decimal(tenths) / 10:,.1f}%"

import pytest

from app.stats.descriptive import summarise
from app.stats.estimable import InvalidInput, NotEstimable


def test_quartiles_are_those_of_sas():
    summary = summarise([1, 2, 100, 101])
    assert (summary.lower_quartile, summary.median, summary.upper_quartile) == (1.5, 51, 100.5)


def test_missing_values_are_counted_and_left_out():
    summary = summarise([2, None, 4, float("nan"), 9])
    assert (summary.n, summary.missing, summary.mean, summary.minimum, summary.maximum) == (3, 2, 5, 2, 9)
    assert summary.sd == pytest.approx(13**0.5)


def test_too_few_values_give_a_reason():
    assert summarise([None]).mean == NotEstimable("there are no values")
    assert summarise([3]).sd == NotEstimable("there is only one value")


def test_infinity_is_refused():
    with pytest.raises(InvalidInput, match="values"):
        summarise([1, float("inf")])

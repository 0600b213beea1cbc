"""Refusals and undefined results of the calculators for exact rules."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

VALID = {
    "case-split": {"treatment": {"cases": 0, "time": 2}, "control": {"cases": 1, "time": 2}},
    "exact-crossing": {"n": [5, 9], "lower": [0, 3], "upper": [None, 4], "rate": 0.3},
    "two-stage": {"null_rate": 0.2, "rate": 0.4, "max_n": 20},
    "toxicity-bounds": {"n": 2, "rate": 0.5, "alpha": 0.1},
}


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("case-split", {"control": {"cases": 1, "time": 0}}, "control.time"),
        ("case-split", {"control": {"cases": 1, "time": 1e-300}}, "control.time"),
        ("case-split", {"prior": [1]}, "prior"),
        ("case-split", {"prior": [1, 0]}, "prior.1"),
        ("case-split", {"null_efficacy": 1}, "null_efficacy"),
        ("exact-crossing", {"n": [5, 5]}, "n"),
        ("exact-crossing", {"n": [5, 20_001]}, "n.1"),
        ("exact-crossing", {"upper": [4]}, "upper"),
        ("exact-crossing", {"lower": [0, 4]}, "lower"),
        ("exact-crossing", {"rate": 1.1}, "rate"),
        ("two-stage", {"rate": 0.2}, "rate"),
        ("two-stage", {"null_rate": 0}, "null_rate"),
        ("two-stage", {"power": 1}, "power"),
        ("two-stage", {"max_n": 501}, "max_n"),
        ("toxicity-bounds", {"n": 1001}, "n"),
        ("toxicity-bounds", {"rate": 1}, "rate"),
    ],
)
def test_a_refusal_names_the_field(name, change, field):
    with pytest.raises(Refused) as refusal:
        calculate(name, VALID[name] | change)
    assert refusal.value.field == field


def test_a_split_needs_only_one_control_case():
    assert None not in calculate("case-split", VALID["case-split"]).values()
    no_cases = calculate("case-split", VALID["case-split"] | {"control": {"cases": 0, "time": 2}})
    assert set(no_cases.values()) == {None}


def test_a_side_with_no_bounds_may_be_left_out():
    result = calculate("exact-crossing", {"n": [2, 3], "upper": [2, 2], "rate": 0.5})
    assert (result["lower_probability"], result["upper_probability"]) == ([0, 0], pytest.approx([0.25, 0.25]))


def test_both_designs_are_null_if_none_fits():
    assert calculate("two-stage", VALID["two-stage"]) == {"optimal": None, "minimax": None}


def test_too_few_subjects_have_no_toxicity_bound():
    assert calculate("toxicity-bounds", VALID["toxicity-bounds"]) == {"stop_at": [None, None], "probability": 0}

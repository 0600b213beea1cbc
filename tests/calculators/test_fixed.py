"""Refusals and undefined results. The reference cases have their own test."""

import pytest

from app.calculators.base import Refused
from app.calculators.registry import calculate

ARM = {"events": 3, "n": 10}
GROWING = ARM | {"final_n": 20}
FOLLOWED = {"time": [1, 2], "event": [1, 0]}
VALID = {
    "sample-size": {"treatment": {"rate": 0.1}, "control": {"rate": 0.2}},
    "two-proportions": {"treatment": ARM, "control": ARM},
    "one-proportion": ARM,
    "stratified-difference": {"strata": [{"treatment": ARM, "control": ARM}]},
    "posterior": {"treatment": ARM, "control": ARM},
    "predictive": {"treatment": GROWING, "control": GROWING, "threshold": 0.9},
    "roc": {"score": [1, 2, 3, 4], "truth": [0, 1, 0, 1]},
    "survival": {"treatment": FOLLOWED, "control": FOLLOWED, "at": [1]},
    "rank-sum": {"treatment": {"values": [1]}, "control": {"values": [2]}},
}


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("sample-size", {"better": "higher"}, "treatment.rate"),
        ("sample-size", {"control": {"rate": 0.2, "n": 50}}, "treatment.n"),
        ("sample-size", {"power": 0.01}, "power"),
        ("two-proportions", {"control": {"events": 11, "n": 10}}, "control.events"),
        ("two-proportions", {"control": {"events": 0, "n": 0}}, "control.n"),
        ("two-proportions", {"control": {"events": 0, "n": 10**30}}, "control.n"),
        ("two-proportions", {"margin": 1}, "margin"),
        ("one-proportion", {"null_rate": 0}, "null_rate"),
        ("one-proportion", {"alpha": 0.5}, "alpha"),
        ("stratified-difference", {"strata": [{"treatment": ARM}]}, "strata.0.control"),
        ("posterior", {"prior": {"log_odds_ratio": {"mean": 0, "sd": 0}}}, "prior.log_odds_ratio.sd"),
        ("posterior", {"treatment": {"events": 0, "n": 10**8}}, "treatment.n"),
        ("predictive", {"control": ARM | {"final_n": 9}}, "control.final_n"),
        ("predictive", {"control": ARM | {"final_n": 10**7}}, "control.final_n"),
        ("predictive", {"threshold": 1.5}, "threshold"),
        ("roc", {"truth": [0, 1, 1]}, "truth"),
        ("roc", {"truth": [0, 1, 1, 1]}, "truth"),
        ("roc", {"score": [0] * 250_001}, "score"),
        ("survival", {"control": FOLLOWED | {"event": [1]}}, "control.event"),
        ("survival", {"control": FOLLOWED | {"time": [1, -2]}}, "control.time.1"),
        ("survival", {"control": FOLLOWED | {"stratum": ["a", "b"]}}, "treatment.stratum"),
        ("rank-sum", {"control": {"values": []}}, "control.values"),
    ],
)
def test_a_refusal_names_the_field(name, change, field):
    with pytest.raises(Refused) as refusal:
        calculate(name, VALID[name] | change)
    assert refusal.value.field == field


def test_with_no_usable_stratum_everything_is_null():
    result = calculate("stratified-difference", {"strata": [{"treatment": ARM, "control": {"events": 0, "n": 0}}]})
    assert result == dict.fromkeys(["difference", "standard_error", "z", "difference_ci"])


def test_survival_stays_at_zero_once_everyone_has_had_the_event():
    result = calculate("survival", VALID["survival"] | {"control": {"time": [1, 2], "event": [1, 1]}, "at": [9]})
    assert result["control"] == {"survival": [0], "survival_ci": [None]}
    assert result["treatment"] == {"survival": [None], "survival_ci": [None]}


def test_computed_sizes_give_back_their_power():
    design = VALID["sample-size"] | {"margin": 0.02}
    sizes = calculate("sample-size", design | {"allocation_ratio": 3, "power": 0.85})
    sized = {arm: design[arm] | sizes[arm] for arm in ("treatment", "control")}
    assert calculate("sample-size", design | sized) == {"power": pytest.approx(0.85)}


def test_a_count_may_be_written_with_a_decimal_point():
    assert calculate("one-proportion", {"events": 3.0, "n": 1e1}) == calculate("one-proportion", {"events": 3, "n": 10})
    assert calculate("roc", {"score": [1, 2, 3, 4], "truth": [0.0, 0.0, 1.0, 1.0]})["auc"] == 1

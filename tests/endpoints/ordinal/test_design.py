"""Sizes on an ordered scale. Values are from `posamsize` of Hmisc 4.8-0, at a power of 0.9."""

import numpy as np
import pytest
from pytest import approx

from app.checking.check import check_plan
from app.endpoints.open import design_of
from app.language.problems import InvalidPlan
from app.plans.terms import adoption_of
from app.rules.blinded_reestimation.report.disclosure import pooled_ranges
from tests.endpoints.ordinal.cases import BY_CHANCE, BY_UTILITY, EXPECTED, ORDINAL, UTILITIES, table
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

DESIGNED = ORDINAL | {"expected": EXPECTED}
RESIZING = {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
CONTROL = np.array(EXPECTED["control_shares"])
# diff(c(0, plogis(qlogis(cumsum(control)) - log(0.6))))
TREATMENT = np.array([0.15625, 0.2604166667, 0.2976190476, 0.1552795031, 0.1304347826])
DIED = {"column": "died", "is": "Y"}


def design(**fields):
    return design_of(plan_with(endpoint=DESIGNED | fields).endpoints["primary"])


@pytest.mark.parametrize(("ratio", "size"), [(1, 509.2266047), (2, 573.1827567)])
def test_the_size_is_whiteheads(ratio, size):
    assert design().signal(ratio).size(power=0.9) == approx(size)


def test_the_other_measures_take_their_effects_from_the_shifted_shares():
    pairs = np.outer(TREATMENT, CONTROL)
    assert design(**BY_CHANCE).signal(1).gap == approx(np.triu(pairs, 1).sum() + np.trace(pairs) / 2 - 0.5)
    assert design(**BY_UTILITY).signal(1).gap == approx((TREATMENT - CONTROL) @ UTILITIES)


@pytest.mark.parametrize("fields", [{"margin": 1.3}, BY_CHANCE | {"margin": 0.05}, BY_UTILITY | {"margin": 0.05}])
def test_the_scenario_of_no_benefit_lies_on_the_margin(fields):
    null = design(**fields).null_effect()
    assert null.odds_ratio > 1
    assert design(**fields).assuming(null).signal(1).gap == approx(0, abs=1e-12)


def test_the_check_runs_a_scenario_with_other_shares():
    scenarios = {"tied": {"odds_ratio": 0.6, "control_shares": [0.9, 0.1, 0, 0, 0]}}
    plan = plan_with(endpoint=DESIGNED, sizes=(250, 510), rules=bounds_rule(), check={"scenarios": scenarios})
    tables = check_plan(plan).tables
    (sizes,) = (each for each in tables if each.topic == "size")
    assert sizes.rows[-1].cells[-1].value == 510


def test_a_blinded_size_is_whiteheads_at_the_pooled_shares():
    review = Reviewed(plan_with(endpoint=DESIGNED, sizes=(180, 400), rules=RESIZING), subjects_of(table()))
    # posamsize(table(grade) / 180, 0.6, power = 0.9) is 503.9.
    assert review.closed.reestimations["size"].size.evaluable == 504


@pytest.mark.parametrize("fields", [{}, BY_CHANCE, BY_CHANCE | {"margin": 0.005}, BY_UTILITY])
def test_the_range_that_a_size_discloses_holds_the_pooled_value(fields):
    plan = plan_with(endpoint=DESIGNED | fields, sizes=(180, 300), rules=RESIZING)
    closed = Reviewed(plan, subjects_of(table())).closed
    result = closed.reestimations["size"]
    ((low, high),) = pooled_ranges(plan, result, closed.proposals[0])
    assert low <= result.pooled <= high < 1.01 * low


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"grades": [4, 3, 2, 1, 0]}, "lowest number up"),
        ({"grades": [0, 1, "1.0"]}, "listed twice"),
        ({"grades": {"from": 3, "to": 3}}, "must be above"),
        ({"missing": 4}, "listed twice"),
        ({"good": 4}, "not of the worst"),
        ({"good": 7}, "one of the `grades`"),
        ({"death": {"where": DIED, "code": 0}}, "not the worst"),
        ({"measure": "utility"}, "needs `utilities`"),
        ({"utilities": UTILITIES[::-1]}, "more utility"),
        ({"utilities": UTILITIES, "death": {"where": DIED, "code": 5}}, "each of the 6 grades"),
        ({"expected": EXPECTED | {"control_shares": [0.5, 0.5]}}, "each of the 5 grades"),
        ({"expected": EXPECTED | {"control_shares": [0.3] * 5}}, "add up to 1"),
        ({"expected": EXPECTED | {"odds_ratio": 1.6}}, "no benefit"),
        (BY_UTILITY | {"expected": EXPECTED | {"odds_ratio": 1.6}}, "no benefit"),
        ({"imputation": {"seed": 1}}, "imputation"),
        ({"margin": 0.8}, "above 1"),
        (BY_CHANCE | {"margin": 0.5}, "distance from one half"),
        (BY_CHANCE | {"superiority_margin": 0.55}, "distance from one half"),
        (BY_UTILITY | {"margin": 1.3}, "range of the `utilities`"),
    ],
)
def test_a_plan_that_contradicts_itself_is_refused(fields, fault):
    with pytest.raises(InvalidPlan, match=fault):
        plan_with(endpoint=ORDINAL | fields)


def test_a_scenario_needs_a_share_for_each_grade():
    check = {"scenarios": {"short": {"odds_ratio": 0.6, "control_shares": [0.5, 0.5]}}}
    with pytest.raises(InvalidPlan, match="each of the 5 grades"):
        check_plan(plan_with(endpoint=DESIGNED | BY_UTILITY, rules=bounds_rule(), check=check))


@pytest.mark.parametrize(
    ("change", "is_same"),
    [
        ({"grades": {"from": 0, "to": 4}}, True),
        ({"grades": [{"code": 0, "label": "Well"}, 1, 2, 3, 4], "good": 1, "utilities": UTILITIES}, True),
        ({"grades": [0, 1, 2, [3, 4]]}, False),
        ({"grades": [0, 2, 1, 3, 4]}, False),
        ({"death": {"where": DIED, "code": 4}}, False),
        ({"better": "higher"}, False),
        (BY_UTILITY, False),
    ],
)
def test_the_hypothesis_follows_the_grades_and_not_their_labels(change, is_same):
    plans = (plan_with(endpoint=ORDINAL | each, rules=bounds_rule()) for each in ({}, change))
    assert len({adoption_of(plan).terms.test("primary").hypothesis for plan in plans}) == (1 if is_same else 2)

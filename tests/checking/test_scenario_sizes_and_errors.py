"""Each scenario is followed at its own standard errors, and each review at the sizes that its arms then have."""

import pytest
from pytest import approx

from app.checking.check import check_plan
from app.rules.base.progress import interim_progress
from tests.checking.plans import RATES, bounded, column, run, small_plan

RATIO = RATES | {"measure": "ratio", "expected": {"treatment": 0.1, "control": 0.3}}


def with_dropped(rule, sizes, others=None, **dropped):
    return small_plan(
        RATES,
        {"primary": rule | {"treatment": "New"}, **(others or {})},
        sizes,
        arms=[{"name": "Control", "control": True}, *({"name": name} for name in ("New", *dropped))],
        arm_changes={name: {"closed": "2027-03-01", "dropped": True, "size": size} for name, size in dropped.items()},
        subjects={"id": "subject", "enrolled": "day"},
    )


def test_a_dropped_arm_has_its_share_of_the_earlier_review():
    found = run(with_dropped(bounded(), (120, 240), Old=40)).operating
    # R: the chance of the 40-by-40 tables whose pooled z reaches 3.3569, the bound at 40%.
    assert found.efficacy[0] == approx(0.2884949993, abs=1e-7)
    assert found.size_mean == approx(240 - 120 * 0.2884949993, abs=1e-4)
    assert found.size_sd == approx(120 * (0.2884949993 * 0.7115050007) ** 0.5, abs=1e-4)


@pytest.mark.parametrize("prior", [{}, {"effect": {}}])
def test_a_bayesian_rule_fares_as_it_would_without_the_dropped_arm(prior):
    rule = {"type": "bayesian", "endpoint": "y", "success": 0.99, "prior": prior}
    alone = run(small_plan(RATES, {"primary": rule}, (40, 100))).operating
    assert run(with_dropped(rule, (60, 120), Old=20)).operating.efficacy == approx(alone.efficacy)


def test_an_arm_that_is_full_leaves_its_share_to_the_others():
    plan = with_dropped(bounded(), (140, 270), Early=20, Late=50)
    # The first review has 20 on Early, and 40 on each other arm. The lasting arms end with 100 each.
    assert interim_progress(plan, plan.rules["primary"]) == approx([0.4 * 270])


def test_a_stated_effect_is_compared_with_each_tables_estimate():
    rule = bounded(futility={"method": "stated", "effect": 0.7}, harm={"method": "stated", "effect": 1.5})
    found = run(small_plan(RATIO, {"primary": rule}, (100, 200)), "no-benefit").operating
    # R: outer(dbinom(0:50, 50, 0.3), dbinom(0:50, 50, 0.3)), summed by outer(0:50, 0:50, "/").
    assert (found.harm[0], found.futility[0]) == approx((0.1065833496, 0.7692400249), abs=1e-8)


def test_a_triangle_has_the_information_of_each_table():
    endpoint = RATIO | {"expected": {"treatment": 0.2, "control": 0.35}}
    rule = bounded(efficacy={"method": "triangular"}, power=0.8)
    found = run(small_plan(endpoint, {"primary": rule}, (150, 300, 450), allocation=2), "no-benefit").operating
    # R, with each table's own V, and the point midway between the lines where they have met.
    assert found.futility[0] == approx(0.9262157, abs=1e-6)


def test_false_alarms_and_advice_are_at_the_standard_error_without_benefit():
    advice = {
        "type": "conditions",
        "label": "Harm",
        "advice": "harm",
        "all": [{"endpoint": "y", "effect": {"above": 1.5}}],
    }
    rules = {"primary": bounded(harm={"method": "stated", "effect": 1.5}), "advice": advice}
    check = check_plan(small_plan(RATIO, rules, (100, 200)))
    bounds = next(table for table in check.tables if "on each scale" in table.title)
    # pnorm(-log(1.5) / sqrt(0.7 / 0.3 * 2 / 50))
    assert bounds.rows[0].cells[-1].value == approx(0.09222191)
    assert column(check, "advises", "First")["no-benefit"] == approx(0.09222191, abs=0.003)


def test_a_dropped_arm_does_not_grow_in_a_promising_zone():
    zone = {"type": "promising-zone", "boundaries": "primary", "zone": [0.4, 0.9], "target_power": 0.9, "maximum": 150}
    alone = run(small_plan(RATES, {"primary": bounded(), "zone": zone}, (40, 100))).operating
    found = run(with_dropped(bounded(), (60, 120), {"zone": zone}, Old=20)).operating
    assert (found.success, found.size_mean, found.size_sd) == approx(
        (alone.success, alone.size_mean + 20, alone.size_sd)
    )

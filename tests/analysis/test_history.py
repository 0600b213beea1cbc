"""Looks that were held under one plan, and carried into another."""

import pytest

from app.plans.amending import amendment_faults
from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.2, 0.9], "target_power": 0.9, "maximum": 900}
WEIGHTED = bounds_rule() | {"zone": ZONE | {"test": "weighted"}}


def test_a_promising_zone_is_not_applied_again_at_a_review_added_later():
    first = Reviewed(plan_with(sizes=(150, 300), rules=WEIGHTED), counts((22, 75), (30, 75)))
    reviews = [{"name": f"At {n}", "subjects": n, "tests": "sample-size"} for n in (150, 250)]
    amended = plan_with(sizes=(300,), rules=WEIGHTED, reviews=[*reviews, {"name": "Final", "subjects": 300}])
    second = Reviewed(amended, counts((38, 125), (50, 125)), number=2, after=first)
    assert (len(first.closed.proposals), second.closed.proposals) == (1, [])
    assert isinstance(second.rule, NotEstimable)
    assert "promising-zone rule has been applied" in second.text


@pytest.mark.parametrize("change", [{"sizes": (100, 400)}, {"rules": bounds_rule(alpha=0.02)}])
def test_a_planned_review_does_not_move_the_bound_of_an_unscheduled_look_at_the_same_data(change):
    data = counts((15, 50), (20, 50))
    first = Reviewed(plan_with(rules=bounds_rule()), data, occasion=Occasion.unscheduled(["efficacy"]))
    second = Reviewed(plan_with(**{"rules": bounds_rule()} | change), data, after=first)
    assert second.closed.trails == first.closed.trails
    assert "its bounds stand" in second.text


def test_the_z_of_another_endpoint_is_not_shown_as_an_earlier_value():
    sizes, endpoints = (100, 200, 300), {"stroke": BINARY | {"label": "Stroke", "event": 0, "no_event": 1}}
    first = Reviewed(plan_with(sizes=sizes, rules=bounds_rule()), counts((2, 50), (25, 50)))
    amended = plan_with(sizes=sizes, endpoints=endpoints, rules=bounds_rule(endpoint="stroke"))
    second = Reviewed(amended, counts((35, 100), (20, 100)), number=2, after=first)
    assert (second.bounds()[0], second.rule.looks[0].z) == (first.bounds()[0], None)
    assert "z has gone from" not in second.text


@pytest.mark.parametrize("rules", [bounds_rule(), bounds_rule() | {"zone": ZONE}])
def test_a_weighted_final_test_cannot_be_amended_away_once_its_review_is_held(rules):
    before, after = plan_with(rules=WEIGHTED), plan_with(rules=rules)
    [fault] = amendment_faults([before], after, {1})
    assert "Keep the rule, its `test`" in fault
    assert [*amendment_faults([before], after, set()), *amendment_faults([before], before, {1})] == []


def test_an_amendment_cannot_add_a_look_held_elsewhere_to_a_history_that_would_ignore_it():
    held = [{"name": f"Review {n}", "subjects": 100 * n, "held": {"information": 100 * n}} for n in (1, 2)]
    before = plan_with(sizes=(100, 200, 300), rules=bounds_rule())
    after = plan_with(sizes=(300,), rules=bounds_rule(), reviews=[*held, {"name": "Review 3", "subjects": 300}])
    [fault] = amendment_faults([before], after, {1})
    assert "`held` elsewhere" in fault


@pytest.mark.parametrize(
    ("change", "is_kept"),
    [({"better": "higher"}, False), ({"event": 0, "no_event": 1}, False), ({"label": "Died", "missing": "?"}, True)],
)
def test_an_earlier_z_is_kept_only_while_the_endpoint_means_the_same(change, is_kept):
    first = Reviewed(plan_with(rules=bounds_rule()), counts((15, 50), (20, 50)))
    amended = plan_with(endpoint=BINARY | change, rules=bounds_rule())
    second = Reviewed(amended, counts((30, 100), (40, 100)), number=2, after=first)
    assert (second.bounds()[0], second.rule.looks[0].z) == (first.bounds()[0], first.rule.z if is_kept else None)
    # The first look spent 0.001525. A new hypothesis gets the rest, with no correlation: qnorm(1 - 0.025 + 0.001525)
    assert second.bounds()[-1] == pytest.approx(1.968596 if is_kept else 1.986757, abs=1e-5)
    weighted = [plan_with(endpoint=each, rules=WEIGHTED) for each in (BINARY, BINARY | change)]
    assert any(amendment_faults(weighted[:1], weighted[1], {1})) != is_kept


@pytest.mark.parametrize(("better", "is_recalled"), [("lower", True), ("higher", False)])
def test_a_bayesian_rule_recalls_only_what_it_found_on_the_same_question(better, is_recalled):
    rules = {"belief": {"type": "bayesian", "endpoint": "primary", "success": 0.99}}
    first = Reviewed(plan_with(rules=rules), counts((5, 50), (25, 50)))
    amended = plan_with(endpoint=BINARY | {"better": better}, rules=rules)
    second = Reviewed(amended, counts((30, 100), (40, 100)), number=2, after=first)
    assert first.closed.bayesian["belief"].outcome == "efficacy"
    assert bool(second.closed.bayesian["belief"].earlier) == is_recalled
    assert bool(second.results.last_review.probabilities) == is_recalled


def test_a_correction_of_a_review_of_futility_cannot_declare_a_bayesian_success():
    rules = {"belief": {"type": "bayesian", "endpoint": "primary", "success": 0.99, "futility_below": 0.05}}
    as_held = Occasion(name="Review 1", number=1, tests=("futility",))
    review = Reviewed(plan_with(sizes=(30, 32), rules=rules), counts((0, 15), (13, 15)), occasion=as_held)
    belief = review.closed.bayesian["belief"]
    assert belief.posterior.probability_better > 0.99
    assert (belief.threshold, belief.outcome) == (None, "continue")


@pytest.mark.parametrize(("better", "status"), [("lower", "shown"), ("higher", "not-shown")])
def test_a_settled_step_of_a_testing_order_does_not_pass_to_a_redefined_endpoint(better, status):
    order = {"type": "testing-order", "steps": [{"rule": "primary"}]}
    sections = {"rules": bounds_rule(maximum=150), "analyses": [order], "sizes": (100, 400)}
    first = Reviewed(plan_with(**sections), counts((10, 80), (40, 80)))
    amended = plan_with(endpoint=BINARY | {"better": better}, **sections)
    final = Reviewed(amended, counts((30, 200), (90, 200)), number=2, after=first)
    assert final.results.supporting.found[0].steps[0].status == status

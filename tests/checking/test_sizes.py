"""The number to enrol against the reviews' sizes."""

from app.checking.check import check_plan
from app.checking.sizes import unfitting_target
from app.plan_editing.starters import starters
from app.plan_editing.values import sections_of
from app.plans.loading import load_plan
from app.plans.plan import Plan

PLAN = """
title: A trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject}
enrolment: {target: 600}
reviews: [{name: First, subjects: 150}, {name: Final, subjects: 600}]
"""


def findings(target):
    return check_plan(load_plan("plan.yaml", PLAN.replace("target: 600", f"target: {target}"))).findings


def test_a_target_below_the_reviews_is_a_finding():
    [found] = findings(60)
    assert found.headline == "The trial enrols 60 subjects, but its final analysis needs 600 subjects"
    assert found.sentences[0] == "“First”, at 150 subjects, would never fall due."


def test_a_target_ten_times_too_large_is_a_finding_and_an_allowance_for_losses_is_not():
    assert [len(findings(target)) for target in (600, 750, 6000)] == [0, 0, 1]


def test_no_example_or_recipe_is_found_at_fault():
    plans = {name: Plan.model_validate(sections_of(each.source)) for name, each in starters().items()}
    assert [name for name, plan in plans.items() if any(unfitting_target(plan))] == []

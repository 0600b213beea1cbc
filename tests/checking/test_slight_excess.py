"""A textbook design's exact error is a hair from its alpha, which is no alarm."""

import pytest

from app.checking.check import check_plan
from app.plans.loading import load_plan

PLAN = """
title: A trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject}
enrolment: {target: 600}
endpoints: {death: {label: Death, type: binary, column: died, better: lower, expected: {treatment: 0.1, control: RATE}}}
rules: {primary: {type: boundaries, endpoint: death, efficacy: {method: lan-demets-obrien-fleming}}}
reviews: [{name: A, subjects: 150}, {name: B, subjects: 300}, {name: C, subjects: 450}, {name: D, subjects: 600}]
"""


# The exact errors are 0.02501 and 0.02519.
@pytest.mark.parametrize(("rate", "kinds"), [("0.2", []), ("0.3", ["other-model"])])
def test_a_slight_excess_raises_no_alarm(rate, kinds):
    assert [each.kind for each in check_plan(load_plan("plan.yaml", PLAN.replace("RATE", rate))).findings] == kinds

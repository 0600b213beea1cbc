"""A fixed sequence of tests."""

import pytest

from tests.analysis.supporting.trial import Supported
from tests.support.reviews import BINARY, bounds_rule, plan_with, subjects_of

SUCCESS = BINARY | {"label": "Success", "better": "higher", "margin": 0.1}
STEPS = [
    {"rule": "primary"},
    {"endpoint": "early", "test": "non-inferiority"},
    {"endpoint": "early", "test": "posterior", "threshold": 0.9},
    {"endpoint": "primary", "test": "superiority"},
    {"endpoint": "early"},
]


def review_of(primary, early, number=2):
    """Successes among 200 on treatment, against 150 and 100 of 200 on control."""
    plan = plan_with(
        sizes=(300, 500),
        endpoint=SUCCESS,
        supporting_endpoints={"early": SUCCESS | {"column": "early"}},
        rules=bounds_rule(),
        analyses=[{"type": "testing-order", "steps": STEPS, "at": "every"}],
    )
    arms = {"T": (primary, early), "C": (150, 100)}
    subjects = [{"arm": arm, "y": int(i < y), "early": int(i < e)} for arm, (y, e) in arms.items() for i in range(200)]
    return Supported(plan, subjects_of(subjects), number=number)


@pytest.mark.parametrize(
    ("primary", "early", "statuses"),
    [
        (175, 120, "shown shown shown shown shown"),
        (155, 120, "shown shown shown not-shown exploratory"),
        (175, 105, "shown shown not-shown exploratory exploratory"),
        (175, 90, "shown not-shown exploratory exploratory exploratory"),
        (135, 160, "not-shown exploratory exploratory exploratory exploratory"),
    ],
)
def test_what_follows_a_failure_is_exploratory(primary, early, statuses):
    review = review_of(primary, early)
    assert [step.status for step in review.found[0].steps] == statuses.split()
    assert f"In the order of testing, {statuses.split().count('shown')} of 5 steps" in review.text


def test_a_step_without_a_rule_waits_for_the_last_review():
    steps = review_of(175, 120, number=1).found[0].steps
    assert [step.status for step in steps] == ["shown", *["waiting"] * 4]

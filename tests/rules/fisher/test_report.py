"""What the closed report says of the planned safety tests."""

from tests.support.reviews import Reviewed, plan_with, rows, subjects_of


def test_safety_tests_that_cannot_be_made_do_not_reassure():
    rule = {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}
    text = Reviewed(plan_with(rules={"safety": rule}), subjects_of(rows((0, 5), (0, 5), y=None))).text
    assert "The safety tests cannot be judged" in text
    assert "No safety test is significant" not in text

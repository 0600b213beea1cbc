"""The first page says where a safety signal sets an arm against controls from outside its own time."""

import pytest

from tests.support.reviews import Reviewed, plan_with, rows, subjects_of


@pytest.mark.parametrize(("worse", "is_said"), [("New", True), ("T", False)])
def test_a_signal_on_an_arm_that_joined_says_which_controls_it_uses(worse, is_said):
    plan = plan_with(
        arms=[{"name": "C", "control": True}, {"name": "T"}, {"name": "New"}],
        subjects={"id": "id", "enrolled": "entry"},
        arm_changes={"New": {"joined": "2024-02-01", "size": 40}},
        rules={"safety": {"type": "fisher", "events": [{"label": "Deaths", "endpoint": "primary"}]}},
    )
    subjects = [*rows((0, 0), (2, 40), entry="2024-01-01"), *rows((0, 0), (1, 20), entry="2024-03-01")]
    for arm in ("T", "New"):
        subjects += [{"arm": arm, "y": int(i < (12 if arm == worse else 1)), "entry": "2024-03-01"} for i in range(20)]
    text, caution = Reviewed(plan, subjects_of(subjects)).text, "New was open for only part of the trial"
    assert (f"divided by 2). {caution}" in text, f"repeated looks. {caution}" in text) == (is_said, is_said)

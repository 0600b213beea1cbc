"""What a blank leaves in doubt, for the toxicity bounds and the pause rules alike."""

import pytest

from tests.support.reviews import Reviewed, plan_with, subjects_of

TABLE = {"type": "toxicity", "rate": 0.2, "method": "table", "stop_at": {"6": 2, "12": 4}}
PAUSE = {"type": "pause", "at_least": 2, "among_first": 6}


def verdict(rule, outcomes, undated=0):
    """The first `undated` of 20 subjects have no date of enrolment."""
    rules = {"watch": {"events": {"label": "Toxic events", "endpoint": "primary"}} | rule}
    plan = plan_with(sizes=(20, 40), subjects={"id": "id", "enrolled": "enrolled"}, rules=rules)
    dates = [None if place < undated else f"2024-01-{place + 1:02}" for place in range(20)]
    table = {"arm": ["T", "C"] * 10, "enrolled": dates, "y": [*outcomes, *["0"] * (20 - len(outcomes))]}
    return Reviewed(plan, subjects_of(table)).verdict


@pytest.mark.parametrize("rule", [TABLE, PAUSE])
@pytest.mark.parametrize(
    ("outcomes", "undated", "tone"), [("11", 0, "alert"), ("11", 2, "notice"), ("11", 1, "notice"), ("10", 2, "plain")]
)
def test_a_rule_may_be_met_if_undated_subjects_could_be_among_the_first(rule, outcomes, undated, tone):
    found = verdict(rule, outcomes, undated)
    assert (found.tone, "may be" in found.headline) == (tone, tone == "notice")


@pytest.mark.parametrize(("rule", "missing"), [(TABLE, 3), (PAUSE, 2), (PAUSE | {"among_first": None}, 3)])
def test_missing_outcomes_are_counted(rule, missing):
    found = verdict(rule, ["1", None, None, *"0000", None])
    assert f"Not judged: {missing} subjects whose outcome is missing." in found.sentences

"""Where a finding of the cut at the cut-off points."""

from datetime import date

import pytest

from tests.support.reviews import csv, plan_with, read

SUBJECTS = csv("subjects.csv", "id,arm,enrolled\n1,T,2024-01-01\n2,C,2024-01-01\n3,T,2024-01-01\n")
OUTCOMES = csv("outcomes.csv", "id,days,events\n3,90,1\n2,10,0\n1,80,0\n")
FOLLOWED = {"label": "Events", "table": "outcomes", "time": "days", "better": "lower"}


@pytest.mark.parametrize(
    ("fields", "rows"),
    [
        ({"type": "counts", "column": "events"}, (2, 4)),
        # This finding says how many had an event, and is open, so its rows would give away a subject's outcome.
        ({"type": "time-to-event", "status": "events", "event": 1, "no_event": 0}, ()),
    ],
)
def test_follow_up_past_the_cut_off_is_placed_in_its_own_table(fields, rows):
    sections = {"subjects": {"id": "id", "enrolled": "enrolled"}, "tables": {"outcomes": {}}, "rules": {}}
    plan = plan_with(endpoint=FOLLOWED | fields, **sections)
    findings = read(plan, SUBJECTS, OUTCOMES, cutoff=date(2024, 2, 1)).findings
    (found,) = (each for each in findings if "past the cut-off" in each.problem)
    assert (found.file, found.column, found.rows, found.subjects) == ("outcomes.csv", "days", rows, ())

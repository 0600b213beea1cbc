"""The columns that the upload page proposes, and the note on a cut-off."""

from datetime import date

import pytest

from app.intake.arrangement import read_uploads
from app.intake.cutoff_check import far_cutoff
from app.intake.preview import preview
from app.intake.snapshot import read_snapshot
from tests.support.reviews import csv, plan_with

INFECTION = {"label": "Wound infection within 30 days", "type": "binary", "column": "infected", "better": "lower"}
DEATH = {"label": "Death by day 28", "type": "binary", "column": "died", "better": "lower"}
PAIN = {"label": "Pain at week 12", "type": "continuous", "column": "pain_12", "better": "lower"}


@pytest.mark.parametrize(
    ("endpoint", "columns", "proposed"),
    [
        (INFECTION, {"SSI by day 30": "Yes", "Diabetes": "No"}, None),
        (INFECTION, {"Injected": "Yes", "Wound": "No", "Prior infection": "No", "Not infected": "No"}, None),
        (INFECTION, {"Diabetes": "No", "Wound infection (Y/N)": "Yes"}, "Wound infection (Y/N)"),
        (INFECTION, {"Infection": "Yes", "Wound infection": "Yes"}, None),
        (INFECTION, {"Infection date": "2024-01-01"}, None),
        (DEATH | {"event": "Dead", "no_event": "Alive"}, {"Mother": "Dead"}, None),
        (DEATH, {"Diet": "No", "Died by day 90": "No", "28-day mortality": "No"}, "28-day mortality"),
        (PAIN, {"Pain week 2": 3, "Pain at baseline": 4, "Pain": 1}, None),
        (PAIN, {"Pain week 2": 3, "Week 12 pain score": 4}, "Week 12 pain score"),
    ],
)
def test_an_outcome_is_proposed_only_where_one_column_plainly_names_it(endpoint, columns, proposed):
    plan = plan_with(endpoint=endpoint)
    upload = csv("s.csv", f"id,{','.join(columns)}\n1,{','.join(map(str, columns.values()))}\n")
    [role] = preview(plan, read_uploads(plan, [upload]), {}, with_key=False).roles
    assert (role.matches[-1].outcome, role.matches[-1].column) == (endpoint["label"], proposed)


@pytest.mark.parametrize(
    ("cutoff", "seen", "note"),
    [
        ("2024-03-31", "", None),
        ("2025-03-15", "", "379 days before the cut-off, 2025-03-15: the latest enrolment is on 2024-03-01"),
        ("2025-03-15", "2025-02-01", None),
        ("2025-03-15", "2024-03-15", "365 days before the cut-off, 2025-03-15: the latest contact is on 2024-03-15"),
        ("2023-03-15", "", "Most subjects, 2 of 3, were enrolled after the cut-off"),
    ],
)
def test_a_cutoff_far_from_the_data_is_noted(cutoff, seen, note):
    plan, day = plan_with(subjects={"id": "id", "enrolled": "on", "last_seen": "seen"}), date.fromisoformat(cutoff)
    upload = csv("s.csv", f"id,on,seen,y\n1,2023-01-01,,0\n2,2024-02-01,,1\n3,2024-03-01,{seen},0\n")
    notes = list(far_cutoff(plan, read_snapshot(plan, read_uploads(plan, [upload]), day, split_key=False), day))
    assert [note in each.problem for each in notes] == ([True] if note else [])

"""Quarantine by a column's name and its values together."""

import pytest

from app.intake.arrangement import read_uploads
from app.intake.blinding import arm_columns, suspect_columns
from tests.support.reviews import csv, plan_with

ARMS = [{"name": "Placebo", "control": True}, {"name": "Zentra"}]
PLAN = plan_with(arms=ARMS)

TELLING = """
Treatment arm (A/B): A, B
Group assignment: ZEN, PBO
Study drug: Active, Control
Randomisation result: Arm A, Arm B
Group: A, B
group: 1, 2
RandGrp: 0, 1
Randomized to: X, Y, Not randomised
Which group was the patient randomised to?: Red, Blue
Allocated intervention: 1, 2
Intervention: Yes, No
Study medication: 1, 2
IMP: K, L
Group (1=left, 2=right): 1, 2
Treatment at day 1: A, B
Drug dispensed: Z, P
Behandlungsgruppe: 1, 2
Bras de randomisation: A, B
x17: verum, control
notes: Zen, Pla
v3: Arm 1, Arm 2
Treatment by site: Active, Control
bottle: PBO, 200 mg
"""
HARMLESS = """
Age group: A, B
Blood group: A, B
Child-Pugh group: A, B
Streptococcus: Group A, Group B
Randomisation stratum: A, B
Randomised: Yes, No
Randomised: 1, 0
Which arm: Left, Right
arm_l: 0, 1, 2
Status: Placebo run-in, Randomised
Randomisation: 2024-01-01, 2024-01-02
Randomisation number: 101, 102, 103, 104
Randomisation code: R1, R2, R3, R4, R5, R6, R7
Study drug: Y, N
Study drug taken: 1, 0
Study drug stopped: Yes, No
Treatment response: Good, Poor
Treatment guess: Active, Control
Relation to study drug: 1, 2
Injection arm: Left, Right
Arm weakness: 0, 1
Alarm: A, B
Pharmacy: A, B
Cohort: A, B
Condition: Stable, Critical
Medication: Aspirin, Heparin
Smoker: Active, Former
Subject type: Case, Control
Treatment arm (A/B): BLINDED, BLINDED
Important: 1, 2
Result: Positive, Negative
Improved: 1, 2
"""


def suspects(line, plan=PLAN, find=suspect_columns):
    column, _, values = line.rpartition(": ")
    rows = "".join(f"{n},{value}\n" for n, value in enumerate(values.split(", ") * 3))
    return find(plan, read_uploads(plan, [csv("s.csv", f'id,"{column}"\n{rows}')]))


def test_a_name_and_values_that_together_tell_the_arm_are_suspect():
    assert [line for line in TELLING.strip().splitlines() if not suspects(line)] == []


def test_ordinary_columns_are_not():
    assert [line for line in HARMLESS.strip().splitlines() if suspects(line)] == []


def test_a_hint_refuses_neither_a_plan_that_reads_the_column_nor_a_stored_snapshot():
    assert not suspects("Group: A, B", plan_with(arms=ARMS, baseline=[{"column": "Group", "type": "category"}]))
    assert not suspects("Group: A, B", find=arm_columns)


@pytest.mark.parametrize(("second", "is_suspect"), [("Aspirin", True), ("Heparin", False)])
def test_what_changes_within_a_subject_is_not_the_arm(second, is_suspect):
    upload = csv("cm.csv", f"id,drug\n1,Aspirin\n1,{second}\n2,Heparin\n")
    assert bool(suspect_columns(PLAN, read_uploads(PLAN, [upload]))) == is_suspect


def test_a_long_file_that_is_sorted_by_arm_is_suspect():
    rows = "".join(f"{n},{'Active' if n > 2_500 else 'Control'}\n" for n in range(3_000))
    assert suspect_columns(PLAN, read_uploads(PLAN, [csv("s.csv", f"id,v\n{rows}")])) == [("s.csv", "v")]

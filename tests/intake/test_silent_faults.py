"""Exports that would give another number in silence: each gives the clean result, or a finding for the first page."""

from dataclasses import replace
from datetime import date

import pytest

from app.intake.arrangement import read_uploads
from app.intake.choices import Choices
from app.intake.examination import Setting, _examine
from app.intake.snapshot import read_snapshot
from app.tables.findings import UnusableData
from tests.support.reviews import BINARY, csv, plan_with, read

SUBJECTS = csv("subjects.csv", "id,day,y\n" + "".join(f"{n},2024-01-05,{n % 2}\n" for n in range(4)))
ENROLLED = {"id": "id", "enrolled": "day"}
EVENTS = {"term": "term", "start": "start", "serious": {"column": "serious", "is": "Y"}}
PLAN = plan_with(subjects=ENROLLED, adverse_events=EVENTS)


def doubts(intake):
    return [(each.column, each.rows) for each in intake.findings if each.prominent]


def events(*rows, header="id,term,start,serious"):
    return csv("events.csv", "\n".join([header, *rows]))


def outcomes_with(labels, cells, endpoint=BINARY):
    plan = plan_with(endpoint=endpoint)
    (table,) = read_uploads(plan, [csv("s.csv", "id,y\n" + "".join(f"{n},{y}\n" for n, y in enumerate(cells)))])
    intake = read_snapshot(plan, [replace(table, value_labels={"y": labels})], None, split_key=False)
    return intake.data.outcomes["primary"]["value"].fillna(-1).tolist(), doubts(intake)


def test_the_labels_say_which_code_is_yes():
    assert outcomes_with({"1": "No", "2": "Yes"}, "122") == ([0, 1, 1], [])
    assert outcomes_with({"0": "Yes", "1": "No"}, "011") == ([1, 0, 0], [])
    with pytest.raises(UnusableData, match="row 3, column y: Unknown outcome code"):
        outcomes_with({"0": "No", "1": "Possibly", "2": "Yes"}, "012")


def test_the_labels_of_a_number_are_heeded():
    score = BINARY | {"type": "continuous"}
    assert outcomes_with({"7": "Not done", "1": "Worst"}, "175", score) == ([1, -1, 5], [("y", (3,))])
    assert outcomes_with({"1": "10", "2": "2", "3": "Grade 4"}, "123", score) == ([1, 2, 3], [("y", (2, 4))])
    assert outcomes_with({"0": "Mild", "1": "Moderate"}, "01", score) == ([0, 1], [("y", (2, 3))])
    assert outcomes_with({"0": "None", "1": "Mild"}, "01", score) == ([0, 1], [])


@pytest.mark.parametrize("code", [99, 88, -9, -1])
def test_a_code_stands_out_sooner_among_many_values(code):
    cells = [*range(5, 40), code]
    assert outcomes_with({}, cells, BINARY | {"type": "continuous"})[1] == [("y", (37,))]


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        ("2,Cough,1970-01-01,N,1", ("start", (4,))),
        ("2,Cough,2024-02-01,,1", ("serious", (4,))),
        ("2,Cough,2024-02-01,N,0", ("RecordActive", (4,))),
        ("2,(Rash),2024-02-01,N,1", ("term", (4,))),
        ("1,RASH.,2024-02-01,No,1", (None, (4,))),
    ],
)
def test_a_doubtful_event_is_on_the_first_page(row, doubt):
    clean = ["0,Rash,2024-02-01,Y,1", "1,Rash,2024-02-01,N,1"]
    assert doubts(read(PLAN, SUBJECTS, events(*clean, row, header="id,term,start,serious,RecordActive"))) == [doubt]


def test_a_filter_tells_of_a_code_that_it_nearly_matches():
    plan = plan_with(adverse_events={"term": "term", "where": {"column": "form", "is": ["AE", "ER+", "T2"]}})
    rows = [f"{n % 4},Term {n},{form}" for n, form in enumerate(["AE", "A.E.", "SAE", "ER-", "T2*"])]
    assert doubts(read(plan, SUBJECTS, events(*rows, header="id,term,form"))) == [("form", (3,))]


def test_undated_copies_are_told_by_every_column():
    plan, rows = plan_with(adverse_events={"term": "term"}), ["1,Rash,1", "1,Rash,2", "2,Cough,1"]
    assert read(plan, SUBJECTS, events(*rows, header="id,term,number")).findings == []
    assert doubts(read(plan, SUBJECTS, events(*rows, *rows, header="id,term,number"))) == [(None, (5, 6, 7))]


def test_a_row_of_codes_for_missing_is_no_event_and_castors_times_are_read():
    rows = ["0,Rash,15-02-2024;10:30,Y", "1,-99,01-01-2999;00:00,-99", "2,Keine,,", "3,-99,16-02-2024;08:00,N"]
    found = read(PLAN, SUBJECTS, events(*rows)).data.adverse_events.rows
    assert found.set_index("subject")["start"].dt.day.to_dict() == {"0": 15, "3": 16}


def test_a_line_that_says_there_are_no_rows_leaves_an_empty_table():
    assert doubts(read(PLAN, SUBJECTS, events("No records found"))) == [(None, ())]


def test_a_grade_may_come_with_its_definition_or_its_scale():
    plan = plan_with(adverse_events={"term": "term", "severity": "grade"})
    grades = ["Gr. 1", "Grade 2 Moderate; minimal intervention", "Grade 3 (CTCAE v5.0)", "Grade 2 Moderate to severe"]
    intake = read(
        plan, SUBJECTS, events(*(f"{n},Rash,{each}" for n, each in enumerate(grades)), header="id,term,grade")
    )
    assert intake.data.adverse_events.rows["severity"].cat.codes.tolist() == [0, 1, 2, -1]
    assert doubts(intake) == [("grade", (5,))]


@pytest.mark.parametrize(("result", "expected"), [("600 H", [("value", (3,))]), ("Haemolysed", [])])
def test_a_result_that_is_lost_may_be_the_abnormal_one(result, expected):
    section = {"table": "labs", "test": "test", "value": "value", "upper": "high", "date": "date"}
    plan = plan_with(subjects=ENROLLED, tables={"labs": {}}, conduct={"laboratory": section})
    labs = csv("labs.csv", f"id,test,value,high,date\n0,ALT,20,40,2024-02-01\n1,ALT,{result},40,2024-02-01\n")
    assert doubts(read(plan, SUBJECTS, labs)) == expected


def test_a_supporting_analysis_reads_dates_and_limits_as_the_rest_does():
    analysis = {"type": "over-visits", "title": "QTc", "table": "ecg", "visit": "visit", "date": "on", "value": "qtc"}
    plan = plan_with(subjects=ENROLLED, tables={"ecg": {}}, analyses=[analysis])
    rows = "0,A,03/02/2024,>500,13/02/2024\n1,A,NA,NA,13/02/2024\n2,A,04/02/2024,410,13/02/2024\n"
    intake = read(plan, SUBJECTS, csv("ecg.csv", f"id,visit,on,qtc,entered\n{rows}"))
    results = intake.data.supporting.results["ecg", "qtc"]
    assert (results["value"].dropna().tolist(), (results["bound"] > 500).tolist()) == ([410], [True, False, False])
    assert intake.data.supporting.dates["ecg", "on"]["earliest"].dropna().dt.month.tolist() == [2, 2]
    assert intake.findings == []


def test_a_redcap_export_that_r_has_written_again_has_its_blanks_back():
    export = csv("x.csv", "id,redcap_event_name,day,y\n1,a_arm_1,2024-01-05,NA\n1,b_arm_1,NA,1\n")
    assert read(plan_with(subjects=ENROLLED), export).data.outcomes["primary"]["value"].tolist() == [1]


@pytest.mark.parametrize(
    ("arms", "is_quarantined"),
    [
        ([["_arm_1"], ["_arm_2"]], True),
        ([["_arm_1", "_arm_2"], ["_arm_1", "_arm_3"]], True),
        ([["_arm_1", "_arm_2"], ["_arm_1"]], False),
        ([[" (Arm 1: Usual care)"], [" (Arm 2: Active)"]], True),
        ([[" (Arm 1: Control)"], [" (Arm 2: Treatment)"]], True),
        ([[" (Arm 1: Adults)"], [" (Arm 2: Children)"]], False),
    ],
)
def test_redcap_arms_that_may_be_the_treatments_are_kept_from_the_blinded_side(arms, is_quarantined):
    rows = "".join(f"{n},week_{week}{arm},1\n" for n, own in enumerate(arms) for arm in own for week in range(5))
    setting = Setting(plan_with(), date(2024, 6, 1), Choices(), None)
    found = _examine([csv("x.csv", f"id,redcap_event_name,y\n{rows}")], setting, Choices(), True, False)
    assert found.suspects == ([("x.csv", "redcap_event_name")] if is_quarantined else [])

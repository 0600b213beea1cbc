"""Rows that are no event, are there twice or are not there at all, and laboratory results beyond a limit."""

from datetime import date

import pytest

from app.intake.arrangement import read_uploads
from app.intake.key_checks import check_key
from app.intake.splitting import why_no_key
from app.tables.findings import UnusableData
from tests.support.reviews import Reviewed, csv, plan_with, read

SUBJECTS = csv(
    "subjects.csv", "id,day,arm,y\n" + "".join(f"{n},2024-01-05,{'TC'[n % 2]},{n % 3 % 2}\n" for n in range(8))
)
EVENTS = {"term": "term", "start": "start", "serious": {"column": "serious", "is": 1}}
PLAN = plan_with(subjects={"id": "id", "enrolled": "day"}, adverse_events=EVENTS)


def events(text, header="id,term,start,serious"):
    return csv("events.csv", f"{header}\n{text}")


def test_a_row_with_no_event_is_left_out_but_an_uncoded_event_counts():
    rows = "1,Rash,2024-02-01,0,\n2,,,0,\n3,None,2024-02-01,,\n4,No adverse events.,,,\n"
    rows += "5,,2024-02-01,0,\n6,,,,itch\n7,,,1,\n"
    intake = read(PLAN, SUBJECTS, events(rows, "id,term,start,serious,AETERM"))
    assert intake.data.adverse_events.rows["subject"].tolist() == ["1", "5", "6", "7"]
    assert [each.rows for each in intake.findings] == [(3, 4, 5), (6, 7, 8), (7,)]


def test_repeats_and_a_split_term_are_on_the_first_page():
    plan = plan_with(subjects={"id": "id", "enrolled": "day"}, adverse_events=EVENTS | {"organ_class": "soc"})
    rows = ["0,Pneumonia,2024-02-01,0,Infections"] * 2 + ["2,Pneumonia,2024-02-01,0,Lungs", "0,Other,,0,Lungs"]
    file = events("\n".join([*rows, "0,Other,,0,Skin", "0,Other,,0,Skin"]), "id,term,start,serious,soc")
    classes = read(plan, SUBJECTS, file).data.adverse_events.rows["organ_class"]
    assert classes.tolist() == ["Infections"] * 3 + ["Lungs", "Skin", "Skin"]
    first_page = str(Reviewed(plan, SUBJECTS, file).closed_document.sections[0].blocks)
    assert "events.csv, row 4, column soc: A term is under more than one organ class" in first_page
    assert "events.csv, row 3: The event repeats an earlier row" in first_page


def test_the_first_page_gives_a_few_of_many_doubts_and_counts_the_rest():
    plan = plan_with(baseline=[{"column": name, "type": "number"} for name in "abcde"])
    lines = "".join(f"{n},{'TC'[n % 2]},0{f',{n or 999}' * 5}\n" for n in range(6))
    review = Reviewed(plan, csv("subjects.csv", f"id,arm,y,a,b,c,d,e\n{lines}"))
    blocks = review.closed_document.sections[0].blocks
    (doubts,) = (each for each in blocks if "could change a conclusion" in getattr(each, "headline", ""))
    assert (len(doubts.sentences), "2 more such findings" in doubts.sentences[-1]) == (4, True)
    assert review.text.count("Could change a conclusion. “999”") == 5


def test_an_empty_file_is_the_one_that_is_blamed():
    assert [(each.file, each.prominent) for each in read(PLAN, SUBJECTS, events("")).findings] == [("events.csv", True)]
    with pytest.raises(UnusableData) as raised:
        read(PLAN, csv("subjects.csv", "id,day,arm,y\n"), events("".join(f"{n},Rash,,0\n" for n in range(8))))
    assert raised.value.messages == ["subjects.csv: The subject table has no rows. Export it again."]


def test_only_the_checks_of_the_key_tell_of_those_who_are_in_it_alone():
    plan, cutoff = plan_with(), date(2024, 6, 1)
    key = csv("key.csv", "id,arm,on\n1,T,2024-01-01\n2,C,2024-01-01\n3,T,2024-05-01\n4,C,2024-07-01\n")
    files = [csv("subjects.csv", "id,y\n1,0\n2,1\n"), key]
    intake = read(plan, *files, cutoff=cutoff)
    found = check_key(plan, read_uploads(plan, files), {}, intake.data, intake.key, None)
    assert ([each.subjects for each in found], intake.findings) == ([("3",)], [])


def test_a_result_beyond_a_limit_compares_as_it_is_written():
    section = {"table": "labs", "test": "test", "value": "value", "lower": "low", "upper": "high", "date": "date"}
    plan = plan_with(subjects={"id": "id", "enrolled": "day"}, tables={"labs": {}}, conduct={"laboratory": section})
    results = ["<30", "< 30", "<=30", ">50", "≥50", "greater than 50", ">10", "<99"]
    lines = "".join(f"{n},Albumin,{value},30,<50,2024-02-01\n" for n, value in enumerate(results))
    intake = read(plan, SUBJECTS, csv("labs.csv", f"id,test,value,low,high,date\n{lines}"))
    rows = intake.data.conduct.laboratory
    assert rows["subject"][rows["value"] < rows["lower"]].tolist() == ["0", "1"]
    assert rows["subject"][rows["value"] > rows["upper"]].tolist() == ["3", "5"]
    assert (len(rows), [each.rows for each in intake.findings]) == (6, [(8, 9)])


def test_a_coded_outcome_is_missing_and_never_a_blank_that_means_no_event():
    plan = plan_with(endpoint={"label": "Death", "type": "binary", "column": "y", "better": "lower", "no_event": None})
    intake = read(plan, csv("subjects.csv", "id,y\n1,Y\n2,\n3,-99\n"))
    assert intake.data.outcomes["primary"]["value"].fillna(-1).tolist() == [1, 0, -1]
    assert [(each.rows, each.prominent) for each in intake.findings] == [((4,), True)]


def test_a_key_column_with_one_value_is_not_said_to_be_absent():
    tables = read_uploads(PLAN, [csv("all.csv", "id,arm,y\n1,T,0\n2,T,1\n")])
    assert why_no_key(PLAN, tables).startswith("all.csv, column arm: It has one value throughout")

"""REDCap's raw and label exports. The layout follows the sample projects of the R package REDCapR."""

import json
from datetime import date

import pytest

from app.intake.arrangement import read_uploads
from app.intake.choices import Choices
from app.intake.drafting import draft_plan
from app.intake.examination import Setting, _examine
from app.intake.key import read_key
from app.plans.loading import load_plan
from app.tables.findings import UnusableData
from tests.support.reviews import BINARY, csv, plan_with, read

DICTIONARY = csv(
    "dictionary.csv",
    """
    Variable / Field Name,Form Name,Section Header,Field Type,Field Label,"Choices, Calculations, OR Slider Labels"
    study_id,entry,,text,Study ID,
    note,entry,,descriptive,Date,
    rand_date,entry,,text,Date,
    sex,entry,,radio,<b>Sex</b>,"1, Female | 2, Male"
    grp,entry,,radio,Given,"1, Placebo | 2, Drug"
    past,entry,,checkbox,History,"1, Stroke, any kind | x, Diabetes"
    weight,visit,,text,Weight (kg),
    vital,visit,,radio,Status,"0, Dead | 1, Alive"
    ae_term,harms,,dropdown,Adverse event,"1, Rash | 2, Cough"
    ae_start,harms,,text,Date,
    ae_serious,harms,,yesno,Serious,
    """,
)
RAW = """\
study_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,rand_date,sex,grp,past___1,past___x,\
entry_complete,weight,vital,visit_complete,ae_term,ae_start,ae_serious,harms_complete
1,baseline_arm_1,,,2024-01-05,1,1,1,0,2,60,,2,,,,
1,day_30_arm_1,,,,,,,,,61,0,2,,,,
1,day_30_arm_1,harms,1,,,,,,,,,,2,2024-01-09,1,2
1,day_30_arm_1,harms,2,,,,,,,,,,1,2024-01-10,0,2
2,baseline_arm_1,,,2024-01-06,2,2,0,1,2,,,0,,,,
2,day_30_arm_1,,,,,,,,,72,1,2,,,,
3,baseline_arm_1,,,,2,,0,0,0,80,,2,,,,
"""
LABELS = """\
Study ID,Event Name,Repeat Instrument,Repeat Instance,Date,Sex,Given,"History (choice=Stroke, any kind)",\
History (choice=Diabetes),Complete?,Weight (kg),Status,Complete?,Adverse event,Date,Serious,Complete?
1,Baseline,,,2024-01-05,Female,Placebo,Checked,Unchecked,Complete,60,,Complete,,,,
1,Day 30,,,,,,,,,61,Dead,Complete,,,,
1,Day 30,Harms and worries,1,,,,,,,,,,Cough,2024-01-09,Yes,Complete
1,Day 30,Harms and worries,2,,,,,,,,,,Rash,2024-01-10,No,Complete
2,Baseline,,,2024-01-06,Male,Drug,Unchecked,Checked,Complete,,,Incomplete,,,,
2,Day 30,,,,,,,,,72,Alive,Complete,,,,
3,Baseline,,,,Male,,Unchecked,Unchecked,Incomplete,80,,Complete,,,,
"""
FROM_THE_API = "\n".join([RAW.splitlines()[0], *LABELS.splitlines()[1:]])
DEATH = BINARY | {"column": "vital", "event": "Dead", "no_event": "Alive"}
OF_HARMS = {"column": "redcap_repeat_instrument", "is": "harms"}


def plan_of(**sections):
    usual = {
        "arms": [{"name": "Placebo", "control": True}, {"name": "Drug"}],
        "key": {"assigned": "grp"},
        "endpoint": DEATH,
        "subjects": {"id": "study_id", "enrolled": "rand_date", "where": {"column": "rand_date", "is_not": None}},
        "adverse_events": {"term": "ae_term", "start": "ae_start", "serious": {"column": "ae_serious", "is": 1}},
        "baseline": [
            {"column": "sex", "type": "category"},
            {"column": "past___x", "type": "category", "levels": {"1": "Yes", "0": "No"}},
            {"column": "weight@baseline", "type": "number"},
        ],
    }
    return plan_with(**usual | sections)


AT_DAY_30 = {
    "endpoint": DEATH | {"table": "visit"},
    "tables": {"visit": {"where": {"column": "redcap_event_name", "is": "day_30_arm_1"}}},
    "adverse_events": {"term": "ae_term", "serious": {"column": "ae_serious", "is": "Yes"}, "where": OF_HARMS},
}


@pytest.mark.parametrize("sections", [{}, AT_DAY_30])
@pytest.mark.parametrize("export", [RAW, LABELS, FROM_THE_API], ids=["raw", "labels", "labels under raw names"])
def test_one_plan_reads_each_kind_of_export_alike(export, sections):
    plan = plan_of(**sections)
    intake = read(plan, csv("export.csv", export), DICTIONARY)
    data = intake.data
    # The second subject's weight at day 30 does not stand in for the one at baseline.
    assert [row.fillna(0).tolist() for row in data.baseline] == [["Female", "Male"], ["0", "1"], [60, 0]]
    assert data.outcomes["primary"]["value"].to_dict() == {"1": 1, "2": 0}
    assert data.adverse_events.rows[["term", "serious"]].to_numpy().tolist() == [["Cough", True], ["Rash", False]]
    assert read_key(plan, csv("key.csv", intake.key.as_csv.decode())).table["assigned"].tolist() == ["Placebo", "Drug"]
    assert [each.problem for each in intake.findings if "same name" not in each.problem] == []


def test_a_label_export_needs_no_dictionary_if_the_plan_names_its_headings():
    sections = {
        "key": {"assigned": "Given"},
        "endpoint": DEATH | {"column": "Status"},
        "subjects": {"id": "Study ID"},
        "adverse_events": {"term": "Adverse event"},
        "baseline": [{"column": "Weight (kg)@Day 30", "type": "number"}],
    }
    for more in ([], [DICTIONARY]):
        data = read(plan_of(**sections), csv("export.csv", LABELS.rsplit("3,Baseline")[0]), *more).data
        assert (data.baseline[0].tolist(), data.adverse_events.rows["term"].tolist()) == ([61, 72], ["Cough", "Rash"])


@pytest.mark.parametrize(
    ("column", "export", "message"),
    [
        ("weight", RAW, "column weight: This field has values at several events: “baseline”, “day_30”."),
        ("sex", RAW.replace("2,day_30", ",day_30"), "row 7, column study_id: The subject is blank"),
        ("ae_start", RAW, "rows 4, 5, column ae_start: A record has several values"),
        ("weight@baseline", RAW.replace("72,1,", "72,7,"), "row 7, column vital: Unknown outcome code"),
    ],
)
def test_what_is_unclear_is_refused_at_its_place_in_the_export(column, export, message):
    sections = {"subjects": {"id": "study_id"}, "baseline": [{"column": column, "type": "category"}]}
    with pytest.raises(UnusableData, match=message):
        read(plan_of(**sections, open="pooled-safety"), csv("export.csv", export), DICTIONARY)


@pytest.mark.parametrize(
    ("column", "code", "records"),
    [("redcap_repeat_instrument", None, "123"), ("redcap_event_name", "day_30", "12"), ("vital", "Alive", "2")],
)
def test_a_filter_on_subjects_keeps_the_records_that_have_such_a_row(column, code, records):
    plan = plan_of(subjects={"id": "study_id", "where": {"column": column, "is": code}}, open="pooled-outcomes")
    data = read(plan, csv("export.csv", RAW.replace(",2,,0,0,0", ",2,1,0,0,0")), DICTIONARY).data
    assert "".join(data.subjects.index) == records


def test_an_event_that_no_row_has_is_on_the_first_page():
    intake = read(plan_of(endpoint=DEATH | {"column": "vital@day_60"}), csv("export.csv", RAW), DICTIONARY)
    assert [(each.column, each.prominent, "day_60" in each.problem) for each in intake.findings] == [
        ("vital", True, True)
    ]


def test_an_event_is_read_in_every_redcap_arm_unless_the_plan_names_one():
    files = csv("export.csv", RAW.replace("2,day_30_arm_1", "2,day_30_arm_2")), DICTIONARY
    in_all = AT_DAY_30 | {"tables": {"visit": {"where": {"column": "redcap_event_name", "is": "day_30"}}}}
    assert read(plan_of(**in_all), *files).data.outcomes["primary"]["value"].to_dict() == {"1": 1, "2": 0}
    assert [each.rows for each in read(plan_of(**AT_DAY_30), *files).findings if each.prominent] == [(7,)]
    with pytest.raises(UnusableData, match="row 7, column redcap_event_name: The plan reads this event in another"):
        read(plan_of(**AT_DAY_30, open="pooled-outcomes"), *files)


def test_arms_that_only_the_dictionary_names_are_kept_from_a_blinded_upload():
    setting = Setting(plan_of(key={"assigned": "arm"}), date(2024, 6, 1), Choices(), None)
    found = _examine([csv("export.csv", RAW), DICTIONARY], setting, Choices(), True, False)
    assert (found.suspects, found.accepted) == ([("export.csv", "grp")], None)


@pytest.mark.parametrize("export", [RAW, LABELS], ids=["raw", "labels"])
def test_a_plan_is_drafted_from_an_export_and_its_dictionary(export):
    files = [csv("export.csv", export), DICTIONARY]
    plan = load_plan("plan.yaml", draft_plan(read_uploads(plan_with(), files), outcome="vital"))
    assert [row.column for row in plan.baseline] == ["sex", "weight@baseline"]
    assert json.loads(plan.arms[0].model_dump_json(include={"name", "code"})) == {
        "name": "Placebo",
        "code": [1, "Placebo"],
    }
    data = read(plan, *files).data
    assert data.outcomes["primary"]["value"].to_dict() == {"1": 1, "2": 0}
    assert data.adverse_events.rows[["term", "serious"]].to_numpy().tolist() == [["Cough", True], ["Rash", False]]

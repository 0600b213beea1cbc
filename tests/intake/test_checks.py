"""Recognition of CDISC names, checks across tables, and a snapshot against the one before."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.intake.arrangement import Upload, read_uploads
from app.intake.blinding import arm_columns
from app.intake.comparison import Digest, compare
from app.intake.key import read_key
from app.intake.key_checks import check_key
from app.tables.findings import UnusableData
from app.tables.values import Distinct, has_repeats, order_of
from tests.intake.test_files_formats import archive, workbook
from tests.support.reviews import BINARY, csv, plan_with, read, subjects_of

TIMED = {"label": "Relapse", "type": "time-to-event", "time": "days", "censored": "lost", "better": "lower"}
EVENTS = {"term": "term", "start": "start", "fatal": {"column": "fatal", "is": "Y"}}
DM = csv(
    "dm.csv",
    """
    USUBJID,SITEID,RANDDT,ARM,ARMCD,ACTARMCD,DTHFL,y
    1,01,2024-01-05,Tablets,T,NOTTRT,Y,1
    2,02,2024-02-05,Dummies,C,T,,0
    3,02,,Screen Failure,SCRNFAIL,SCRNFAIL,,
    """,
)
AE = csv("ae.csv", "USUBJID,AEDECOD,AESTDTC,AESDTH\n1,Stroke,2024-03,Y\n")


def blocks(plan, *uploads):
    with pytest.raises(UnusableData) as raised:
        read(plan, *uploads)
    return raised.value.messages


def found(intake):
    return {(each.file, each.rows, each.problem.split(":")[0]) for each in intake.findings}


def test_cdisc_names_stand_in_for_the_plans_own():
    subjects = {"id": "id", "site": "centre", "enrolled": "day"}
    intake = read(plan_with(subjects=subjects, adverse_events=EVENTS, key={"actual": "given"}), DM, AE)
    assert intake.data.subjects["site"].to_dict() == {"1": "01", "2": "02"}
    assert intake.data.adverse_events.rows[["term", "fatal"]].to_numpy().tolist() == [["Stroke", True]]
    assert intake.key.table.to_numpy().tolist() == [["Treatment", "Treatment"], ["Control", "Treatment"]]
    assert intake.tables[0].columns == {"id": "USUBJID", "centre": "SITEID", "day": "RANDDT"}
    assert ("dm.csv", (4,), "The subject was screened, but not randomised.") in found(intake)


def test_a_standard_column_does_not_stand_in_where_its_codes_would_not_match():
    events = EVENTS | {"fatal": {"column": "grade", "is": 5}}
    assert blocks(plan_with(adverse_events=events), DM, AE)[0].startswith("ae.csv, column grade")


def test_a_key_is_found_in_an_archive_and_under_cdisc_names():
    packed = archive({"notes.xlsx": workbook({"A": [["note"], ["sealed"]]}), "dm.csv": DM.content})
    assert read_key(plan_with(), Upload("key.zip", packed)).table["assigned"].to_dict() == {
        "1": "Treatment",
        "2": "Control",
    }


def test_one_file_serves_several_tables_and_its_arms_are_no_second_key():
    tables = {name: {"where": {"column": "PARAMCD", "is": name}} for name in ("os", "pfs")}
    plan = plan_with(tables=tables, endpoints={name: TIMED | {"table": name} for name in tables})
    times = csv("adtte.csv", "USUBJID,PARAMCD,AVAL,CNSR\n1,OS,9,0\n1,PFS,4,0\n2,OS,7,1\n")
    intake = read(plan, DM, times, csv("advs.csv", "USUBJID,ARMCD,AVAL\n1,T,1\n1,T,2\n"))
    assert [intake.data.outcomes[name]["time"]["1"] for name in tables] == [9, 4]


def test_a_lacking_column_does_not_hide_the_other_faults():
    plan = plan_with(baseline=[{"column": "age", "type": "number"}])
    messages = blocks(plan, csv("s.csv", "id,y,arm\n1,1,T\n1,0,T\n2,maybe,C\n3,0,X\n4,0,\n"))
    assert [message.split(":")[0] for message in messages] == [
        "s.csv, column age",
        "s.csv, rows 2, 3, column id",
        "s.csv, row 4, column y",
        "s.csv, row 5, column arm",
        "s.csv",
    ]
    assert "nothing for 1 of the enrolled subjects: “4”" in messages[-1]


def test_dirt_is_reported_and_rows_after_the_cutoff_are_counted():
    subjects = """
        id,day,seen,dead,y
        1,2024-01-05,2023-12-01,,1
        2,2024-01-05,2024-02-01,Y,
        3,2024-01-05,2024-02-01,,
        4,2024-01-05,2024-06-01,,
        5,2024-08-01,2024-08-01,,
        """
    events = "id,term,start,fatal\n1,Stroke,2024-02-01,Y\n5,Rash,2024-08-02,\n4,Rash,2024-07-01,\n4,Rash,2024-02-30,\n"
    plan = plan_with(
        subjects={"id": "id", "enrolled": "day", "last_seen": "seen"},
        adverse_events=EVENTS,
        conduct={"died": {"column": "dead", "is": "Y"}},
    )
    intake = read(plan, csv("s.csv", subjects), csv("ae.csv", events), cutoff=date(2024, 6, 30))
    assert found(intake) >= {
        ("s.csv", (2,), "The last contact comes before enrolment."),
        ("s.csv", (3,), "The subject has died, but has no fatal adverse event."),
        ("s.csv", (4,), "Follow-up is stale"),
        ("ae.csv", (2,), "The event is fatal, but the subject table has no death by the cut-off."),
        ("ae.csv", (5,), "Not a possible date"),
    }
    assert [(table.rows, table.after_cutoff) for table in intake.tables] == [(5, 1), (4, 2)]


def test_an_event_that_starts_after_the_death_is_reported():
    subjects = "id,day,death,y\n2,2024-01-05,,0\n1,2024-01-05,2024-02-10,1\n3,2024-01-05,2024-02,1\n"
    starts = [(1, "2024-02-10"), (1, "2024-02-11"), (1, "2024-02"), (2, "2024-03-01"), (3, "2024-02-20")]
    events = "id,term,start,fatal\n" + "".join(f"{subject},Rash,{start},\n" for subject, start in starts)
    plan = plan_with(subjects={"id": "id", "enrolled": "day"}, adverse_events=EVENTS, conduct={"death_date": "death"})
    intake = read(plan, csv("s.csv", subjects), csv("ae.csv", events), cutoff=date(2024, 6, 30))
    assert ("ae.csv", (3,), "The event starts after the death.") in found(intake)


def test_a_table_that_names_its_subjects_differently_does_not_count_as_empty():
    events = csv("ae.csv", "id,term\n" + "".join(f"00{n},Rash\n" for n in range(1, 6)))
    [message] = blocks(plan_with(adverse_events={"term": "term"}), subjects_of({"y": [0] * 5}), events)
    assert "None of this table's subjects" in message


def test_a_date_order_that_the_column_contradicts_blocks():
    plan = plan_with(subjects={"id": "id", "enrolled": "day"}, reading={"date_order": "dmy"})
    assert "row 3, column day: The order" in blocks(plan, csv("s.csv", "id,day,y\n1,03/04/2024,1\n2,03/24/2024,0\n"))[0]


def test_sas_missing_values_are_blanks():
    plan = plan_with(baseline=[{"column": "sex", "type": "category"}])
    data = read(plan, csv("s.csv", "id,y,sex\n1,.A,.\n2,._,f\n3,1,F\n4,1,F\n")).data
    assert data.outcomes["primary"]["value"].isna().tolist() == [True, True, False, False]
    assert data.baseline[0].fillna("").tolist() == ["", "F", "F", "F"]


def test_longer_follow_up_is_no_change_but_a_moved_event_is():
    plan, names = plan_with(endpoint=TIMED), "id,days,lost\n"
    before = read(plan, csv("s.csv", names + "1,10,1\n2,10,1\n3,10,0\n4,10,0\n5,10,1\n6,10,0\n7,,\n"))
    now = read(plan, csv("s.csv", names + "1,20,1\n2,15,0\n3,12,0\n4,30,1\n5,8,1\n6,10,0\n7,5,0\n"))
    digest = Digest.from_bytes(Digest.of(plan, before).to_bytes())
    [finding] = compare(plan, now, digest).findings
    assert (finding.subjects, finding.rows) == (("3", "4", "5"), (4, 5, 6))
    assert compare(plan_with(endpoint=TIMED | {"unit": "weeks"}), now, digest).changed == {"Relapse": None}


@pytest.mark.parametrize(
    ("files", "is_suspect"),
    [
        ({"s.csv": "id,kit\n1,Placebo\n2,XY-12\n"}, True),
        ({"s.csv": "id,value\n" + "".join(f"1,{n}\n" for n in range(9)) + "1,Placebo\n2,DRUG\n"}, True),
        ({"placebo.csv": "id\n1\n", "drug.csv": "id\n2\n"}, True),
        ({"s.csv": "id,Placebo,Drug\n1,1,0\n"}, True),
        ({"s.csv": "id,cause\n1,Drug\n2,Disease\n"}, False),
        ({"dm.csv": "USUBJID,ARM\n1,BLINDED\n2,Screen Failure\n"}, False),
        ({"ta.csv": "DOMAIN,ARM\nTA,Placebo\nTA,Drug\n"}, False),
    ],
)
def test_arms_are_known_however_they_are_laid_out(files, is_suspect):
    plan = plan_with(arms=[{"name": "Placebo", "control": True}, {"name": "Drug"}])
    assert bool(arm_columns(plan, read_uploads(plan, [csv(*each) for each in files.items()]))) == is_suspect


def test_columns_that_predict_the_arm_are_found_and_noise_is_not():
    random, size = np.random.default_rng(1), 400
    treated = random.random(size) < 0.5
    columns = {
        "arm": np.where(treated, "T", "C"),
        "y": (random.random(size) < np.where(treated, 0.2, 0.4)).astype(int),
        "level": random.normal(treated * 3.0).round(2),
        "kit": [
            f"{'KA' if each else 'KB'}{number:04}"
            for number, each in zip(random.permutation(size), treated, strict=True)
        ],
        "reduced": np.where(treated & (random.random(size) < 0.25), "Y", "N"),
    } | {f"noise{n}": random.integers(0, 2 + 3 * n, size) for n in range(20)}
    plan = plan_with(baseline=[{"column": "level", "type": "number"}])
    intake = read(plan, subjects_of(columns))
    findings = check_key(plan, read_uploads(plan, [subjects_of(columns)]), {}, intake.data, intake.key, None)
    assert [(each.column, each.prominent) for each in findings] == [("level", True), ("kit", False), ("reduced", False)]


def test_the_cdisc_pilots_doses_predict_the_arm(public_data):
    arms = [{"name": "Placebo", "control": True}, {"name": "Xanomeline Low Dose"}, {"name": "Xanomeline High Dose"}]
    plan = plan_with(arms=arms, endpoint=BINARY | {"column": "DTHFL"})
    upload = Upload("adsl.xpt", (public_data / "cdisc-pilot/adam/adsl.xpt").read_bytes())
    intake = read(plan, upload)
    findings = check_key(plan, read_uploads(plan, [upload]), {}, intake.data, intake.key, None)
    assert {each.column for each in findings} == {"TRT01P", "TRT01PN", "TRT01A", "TRT01AN", "AVGDD", "CUMDOSE"}


@given(st.lists(st.text("01a-é語", min_size=1, max_size=30), max_size=12), st.sampled_from(["", "STUDY-0001-", "é"]))
def test_identifiers_sort_as_text_does(rests, start):
    ids = [start + rest for rest in rests]
    order = order_of(pd.Series(ids, dtype="str"))
    assert (ids if order.positions is None else [ids[at] for at in order.positions]) == sorted(ids)
    assert order.has_repeats == has_repeats(pd.Series(ids, dtype="str")) == (len(set(ids)) < len(ids))


@pytest.mark.parametrize("form", ["SITE-{:03}-SUBJECT-{:05}", "{:03}{:05}", "{}-{}"])
def test_one_repeat_among_many_identifiers_is_found(form):
    ids = [form.format(n % 97, n) for n in np.random.default_rng(1).permutation(20_000)]
    assert not has_repeats(pd.Series(ids, dtype="str"))
    assert has_repeats(pd.Series([*ids, ids[7]], dtype="str"))


@pytest.mark.parametrize("last", ["N", "No", "é"])
def test_a_long_column_of_flags_keeps_every_cell(last):
    cells = pd.Series([*["Y", None, "n", "."] * 3_000, last], dtype="str")[1:]
    distinct = Distinct.of(cells)
    assert distinct.values.take(distinct.codes).tolist() == cells.fillna("").tolist()

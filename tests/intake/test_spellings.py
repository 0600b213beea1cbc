"""The same trial as R, pandas, SAS and spreadsheets save it."""

from datetime import date

import pandas as pd
import pytest

from app.intake.arrangement import Upload
from app.intake.files import UnreadableFile, read_tables
from app.intake.key import read_key
from app.tables.values import as_whole_numbers, parse_moments
from tests.intake.test_checks import blocks
from tests.support.reviews import BINARY, csv, plan_with, read

DATED = {"id": "id", "enrolled": "day"}


def problems(intake):
    return [(each.rows, each.problem) for each in intake.findings]


def with_population(*cells, **test):
    plan = plan_with(populations={"p": {"label": "P", "where": {"column": "c", **test}}})
    intake = read(plan, csv("s.csv", "id,y,c\n" + "".join(f"{n},0,{cell}\n" for n, cell in enumerate(cells))))
    return intake.data.populations["p"].tolist(), problems(intake)


@pytest.mark.parametrize(
    ("subjects", "events", "key", "expected"),
    [
        ("1001.0 100000.0", "1e+05", "1001 100000", ["100000", "1001"]),
        ("1001 1002", "1002.0", "1001.0 1002.0", ["1002", "1001"]),
        ("Ab-1 Ab-2", "AB-2", "ab-1 ab-2", ["Ab-2", "Ab-1"]),
        ("a A", "A", "a A", ["A", "a"]),
    ],
)
def test_subjects_match_however_a_program_saved_them(subjects, events, key, expected):
    plan = plan_with(adverse_events={"term": "term"})
    key_file = csv("key.csv", "id,arm\n{},C\n{},T\n".format(*key.split()))
    files = csv("s.csv", "id,y\n{},0\n{},1\n".format(*subjects.split())), csv("ae.csv", f"id,term\n{events},Rash\n")
    intake = read(plan, *files, key_file)
    assert intake.data.adverse_events.rows["subject"].tolist() == expected[:1]
    for found in (intake.key, read_key(plan, key_file).spelt_as(intake.data.subjects.index)):
        assert found.of(pd.Index(expected))["assigned"].tolist() == ["Treatment", "Control"]


def test_doubtful_identifiers_stay_as_they_are():
    for cells in (["1.0", "1.1", "1.10"], ["01.0", "2.0"], ["1.000", "2.000"], ["1.23457E+11"]):
        assert as_whole_numbers(pd.Series(cells, dtype="str")).tolist() == cells
    key = csv("key.csv", "id,arm\nab,C\nAB,T\n")
    assert "The key has nothing" in blocks(plan_with(), csv("s.csv", "id,y\nAb,0\n"), key)[0]


@pytest.mark.parametrize("code", ["Y", 1])
@pytest.mark.parametrize("pair", ["T F", "Ja Nein", "OUI NON", "WAHR FALSCH", "Checked Unchecked", "1.0 0.0", "y n"])
def test_flags_match_in_any_spelling(code, pair):
    assert with_population(*pair.split(), "", **{"is": code}) == ([True, False, False], [])


@pytest.mark.parametrize(
    ("cells", "met", "finding"),
    [
        (["1", "2"], [False, False], ((), "No row holds “Y”, which the plan looks for.")),
        (["T", "C"], [False, False], ((), "No row holds “Y”, which the plan looks for.")),
        (["Yes", "Yse", "No"], [True, False, False], ((3,), "Neither yes nor no: “Yse”.")),
    ],
)
def test_what_may_not_be_a_flag_is_reported(cells, met, finding):
    assert with_population(*cells, **{"is": "Y"}) == (met, [finding])


def test_na_is_a_blank_only_where_the_column_has_no_other():
    assert with_population("NULL", "NaT", "x", is_not=None) == ([False, False, True], [])
    assert with_population("NA", "x", is_not=None) == ([False, True], [((2,), "“NA” counts as a blank.")])
    assert with_population("NA", "", is_not=None) == ([True, False], [])


@pytest.mark.parametrize(("missing", "values"), [([], [1, 0]), (["NA"], [1, -1])])
def test_an_outcome_of_y_or_blank_survives_r(missing, values):
    plan = plan_with(endpoint=BINARY | {"no_event": ["N", None], "missing": missing})
    outcome = read(plan, csv("s.csv", "id,y\n1,Y\n2,NA\n")).data.outcomes["primary"]
    assert outcome["value"].fillna(-1).tolist() == values


def test_an_arm_may_be_coded_na_and_an_unused_slot_may_be_na():
    key = csv("key.csv", "id,arm\n1,NA\n2,T\n")
    assert list(read_key(plan_with(), key).table.index) == ["2"]
    arms = [{"name": "Noradrenaline", "code": "NA", "control": True}, {"name": "Treatment", "code": "T"}]
    assert read_key(plan_with(arms=arms), key).table["assigned"].tolist() == ["Noradrenaline", "Treatment"]


def test_rs_quotes_tell_a_missing_value_from_north_america():
    [table] = read_tables("r.csv", b'"","region","age"\n"1","NA",NA\n"2",NA,5\n"3","",6\n')
    assert table.frame["region"].fillna("-").tolist() == ["NA", "-", "-"]
    [table] = read_tables("other.csv", b'id,region\n1,NA\n2,"Asia, East"\n')
    assert table.frame["region"].tolist() == ["NA", "Asia, East"]


def test_na_is_no_term_and_a_site_has_no_decimals():
    plan = plan_with(subjects={"id": "id", "site": "site"}, adverse_events={"term": "term"})
    data = read(plan, csv("s.csv", "id,y,site\n1,0,7.0\n2,0,\n"), csv("ae.csv", "id,term\n1,NA\n")).data
    assert (data.adverse_events.rows["term"].tolist(), data.subjects["site"].iloc[0]) == (["Not coded"], "7")


def test_names_match_across_spaces_and_dated_file_names():
    plan = plan_with(subjects={"id": "id", "enrolled": "rand_date", "file": "dm"})
    files = [csv(name, "id,y,Rand.Date\n1,0,20240105.0\n") for name in ("ABC_dm_2024-03-01.csv", "admin.csv")]
    intake = read(plan, *files)
    assert (intake.data.cutoff, intake.tables[0].file) == (date(2024, 1, 5), "ABC_dm_2024-03-01.csv")
    assert intake.tables[0].columns == {"rand_date": "Rand.Date"}


def test_a_files_other_dates_settle_the_order_if_they_agree():
    plan, head = plan_with(subjects=DATED), "id,y,day,born,seen\n1,0,03/04/2024,"
    assert read(plan, csv("s.csv", head + "25/12/1950,\n")).data.cutoff == date(2024, 4, 3)
    assert read(plan, csv("s.csv", head + "12/25/1950,\n")).data.cutoff == date(2024, 3, 4)
    assert "date_order" in blocks(plan, csv("s.csv", head + "25/12/1950,12/25/2024\n"))[0]


def test_a_column_of_dates_in_an_unknown_form_blocks():
    subjects = csv("s.csv", "id,y,day\n" + "".join(f"{n},0,170000000{n}\n" for n in range(5)))
    assert "column day: Most of this column is not in a form of date" in blocks(plan_with(subjects=DATED), subjects)[0]


def test_midnight_throughout_is_no_time_of_day():
    def hours(*cells):
        return parse_moments(pd.Series(cells, dtype="str")).latest.dt.hour.tolist()

    assert hours("2024-03-04 00:00:00", "2024-03-05 00:00:00") == [23, 23]
    assert hours("2024-03-04 00:00:00", "2024-03-05 07:00:00") == [0, 7]


def test_a_filler_among_the_dates_of_death_is_no_death():
    def subjects(filler):
        return csv("s.csv", f"id,y,on\n1,1,2023-02-30\n2,0,{filler}\n")

    dated = plan_with(conduct={"death_date": "on"})
    flagged = plan_with(conduct={"death_date": "on", "died": {"column": "y", "is": 1}})
    for plan, filler in ((dated, "None"), (dated, "NaT"), (dated, ".A"), (flagged, "0000-00-00")):
        assert read(plan, subjects(filler)).data.conduct.deaths["died"].tolist() == [True, False]
    assert "row 3, column on: This does not tell whether" in blocks(dated, subjects("0000-00-00"))[0]


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page():
    upload = Upload("s.csv", "id,name\n1,Völä Goçrîsé".encode() + b" Su\xeb\n")
    with pytest.raises(UnreadableFile, match="row 2: the text is not valid utf-8"):
        read_tables(upload.name, upload.content)


def test_an_idle_midnight_does_not_pass_into_a_derived_column():
    plan = plan_with(
        derived={"until": {"type": "first-known", "columns": ["died", "seen"]}},
        baseline=[{"column": "until", "type": "category"}],
    )
    subjects = csv("s.csv", "id,y,died,seen\n1,1,2024-03-04T07:00,\n2,0,,2024-03-09 00:00:00\n")
    assert read(plan, subjects).data.baseline[0].tolist() == ["2024-03-04T07:00", "2024-03-09"]


def test_a_footnote_is_no_subject():
    [table] = read_tables("s.csv", b"id,age\nS1,50\nS2,\n\nExported by the data centre,\nPage 1,\n")
    assert table.frame["id"].tolist() == ["S1", "S2"]
    with pytest.raises(UnreadableFile, match="row 3: this row looks like a footnote"):
        read_tables("s.csv", b"id,age\nS1,50\nExported by the data centre,\n")
    assert len(read_tables("s.csv", b"id,age\nS 1,50\nS 2,\n")[0].frame) == 2


def test_row_labels_of_r_and_pandas_neither_shift_nor_lose_a_column():
    [table] = read_tables("r.txt", b'"id"\t"age"\n"1"\t"A"\t50\n"2"\t"B"\tNA\n')
    assert table.frame.fillna("").to_dict("list") == {"column 1": ["1", "2"], "id": ["A", "B"], "age": ["50", ""]}
    frame = pd.DataFrame({"age": [50, 60]}, index=pd.RangeIndex(1001, 1003, name="id"))
    assert read_tables("s.parquet", frame.to_parquet())[0].frame["id"].tolist() == ["1001", "1002"]


def test_a_point_between_semicolons_may_set_off_thousands():
    plan = plan_with(baseline=[{"column": "n", "type": "number"}])
    assert "reading.decimal" in blocks(plan, csv("s.csv", "id;y;n\n1;0;1.234\n2;0;250\n"))[0]
    for text in ("id,y,n\n1,0,1.234\n2,0,250\n", "id;y;n;kg\n1;0;1.234;70.5\n2;0;250;80\n"):
        assert read(plan, csv("s.csv", text)).data.baseline[0].tolist() == [1.234, 250]


def test_dates_that_may_start_with_a_short_year_are_not_read_day_first():
    subjects = csv("s.csv", "id,y,day\n1,0,22/01/15\n2,0,22/02/03\n3,0,22/02/27\n")
    assert "may start with a two-digit year" in blocks(plan_with(subjects=DATED), subjects)[0]


def test_a_reference_standard_of_other_subjects_blocks():
    endpoint = {"name": "A", "score": "x", "threshold": 1, "reference": "truth"}
    section = {"readings": {"scores": "x"}, "endpoints": [endpoint], "goals": {"sensitivity": 0.5, "specificity": 0.5}}
    plan, readings = plan_with(arms=[], endpoints={}, diagnostic=section), csv("r.csv", "id,x\n01,1\n02,2\n")
    assert read(plan, readings, csv("key.csv", "id,truth\n01,Y\n")).key is not None
    assert "The key has nothing for 2" in blocks(plan, readings, csv("key.csv", "id,truth\n1,Y\n2,N\n"))[0]

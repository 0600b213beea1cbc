"""Values as trial databases write them: codes for missing, limits, grades, partial dates, zones and stray marks."""

import pandas as pd
import pytest

from app.language.conditions import Condition
from app.language.reading import Reading
from app.tables.sheet import Sheet
from app.tables.table import Table
from app.tables.values import comparable_value
from app.tables.values.grades import read_grade


def sheet_of(*cells, **reading):
    frame = pd.DataFrame({"x": pd.array(cells, dtype="str")}, index=range(2, len(cells) + 2))
    return Sheet(Table("t", "t.csv", frame), Reading(**reading), [])


def meets(sheet, **tests):
    return sheet.meets(Condition(column="x", **tests)).tolist()


@pytest.mark.parametrize("code", ["-95", "-99", "-99.0", "-999", "##USER_MISSING_97##", "NASK", "Missing (not done)"])
def test_a_systems_code_is_a_missing_number_category_and_date(code):
    numbers, categories, dates = (sheet_of(*cells, code) for cells in (("60", "80"), "FM", ("2024-01-02",) * 2))
    assert numbers.numbers("x", blocking=True).fillna(0).tolist() == [60, 80, 0]
    assert categories.categories("x").isna().tolist() == dates.dates("x")["latest"].isna().tolist() == [0, 0, 1]
    for sheet in (numbers, categories, dates):
        assert [(each.rows, each.blocking, code in each.problem) for each in sheet.findings] == [((4,), False, True)]
    assert numbers.findings[0].prominent


@pytest.mark.parametrize(
    ("cells", "is_doubted"),
    [
        ("-60 -20 15 40 -99", False),
        ("-2 -1 1 3 -99", True),
        ("10 300 700 1000 -99", True),
        ("54 61 70 75 999", True),
        ("54 61 70 75 99", False),
        ("0 2 3 6 99", True),
        ("200 400 700 900 999", False),
    ],
)
def test_a_number_that_may_be_true_counts_and_is_doubted_if_it_stands_apart(cells, is_doubted):
    sheet = sheet_of(*cells.split())
    assert sheet.numbers("x", blocking=True).tolist() == list(map(float, cells.split()))
    assert [(each.rows, each.prominent) for each in sheet.findings] == ([((6,), True)] if is_doubted else [])


def test_the_plans_own_codes_are_missing_everywhere_with_no_finding():
    sheet = sheet_of("1", "999", "unk", missing=[999, "UNK"])
    assert sheet.numbers("x", blocking=True).count() == sheet.categories("x").count() == 1
    assert meets(sheet, is_not=None) == [True, False, False]
    dates = sheet_of("2024-01-02", "999", missing=999)
    assert (dates.dates("x")["earliest"].count(), sheet.findings, dates.findings) == (1, [], [])


@pytest.mark.parametrize(
    ("cells", "code", "stray"),
    [("1 0 UNK", 1, (4,)), ("0 9 0", 1, (3,)), ("1 2 -99", 1, (4,)), ("Y N ?", "Y", (4,)), ("1 2 3 9", 1, None)],
)
def test_an_unknown_code_in_a_flag_is_named_but_a_scale_is_no_flag(cells, code, stray):
    sheet = sheet_of(*cells.split())
    meets(sheet, **{"is": code})
    assert [(each.rows, each.prominent) for each in sheet.findings if each.rows] == ([(stray, True)] if stray else [])


def test_a_limit_in_place_of_an_outcome_is_refused_as_one():
    sheet = sheet_of("5", "<0.1", "BLQ")
    sheet.numbers("x", blocking=True)
    assert [(each.rows, each.blocking, "limit" in each.problem) for each in sheet.findings] == [((3, 4), True, True)]


def test_a_grade_is_read_from_its_number_or_its_word():
    severe = [
        "3",
        "3.0",
        "G3",
        "Grade III",
        "grade three",
        "Grade 3 - Severe",
        "3=Severe",
        "Severe (Grade 3)",
        "SEVERE",
    ]
    assert {read_grade(cell).grade for cell in [*severe, "CTCAE Grade 3", "2 - Severe"]} == {3}
    assert {read_grade(cell) for cell in ("Grade 1 - Severe", "Grade 3-4", "3+", ">3", "-3", "6", "Not severe")} == {
        None
    }
    sheet = sheet_of("Grade 1 - Mild", "Grade 3 - Severe", "4")
    assert meets(sheet, at_least=3) == meets(sheet, **{"is": [3, 4]}) == [False, True, True]
    assert (meets(sheet, **{"is": "Severe"}), sheet.findings) == ([False, True, False], [])


@pytest.mark.parametrize(
    ("cells", "period"),
    [
        ("202406|2024-06-00|2024-06-99|202406UN|20240600|UUJUN2024", ("2024-06-01", "2024-06-30")),
        ("2024-00-00|2024-99-99|99/99/2024|UNUNK2024|2024---15", ("2024-01-01", "2024-12-31")),
        ("15062024|06152024|202406151030|20240615103000|20240615T1030", ("2024-06-15", "2024-06-15")),
        ("2024-06-15 23:30 CST|Sat Jun 15 23:30:00 EDT 2024|15/06/2024 09:00 Central Time", ("2024-06-15",) * 2),
        ("--06-15|UNK-06-15|XXXX-06-15|15JUNUNKN|15-Jun|1900-01-01|30/12/1899|01-01-2999", ("NaT", "NaT")),
    ],
)
def test_partial_and_compact_dates(cells, period):
    for cell in cells.split("|"):
        sheet = sheet_of(cell)
        assert (cell, *(str(day)[:10] for day in sheet.dates("x").iloc[0])) == (cell, *period)
        assert bool(sheet.findings) == (period[0] == "NaT")


def test_a_zone_by_name_gives_the_moment_in_utc():
    """From `date -u -d 'TZ="Europe/Berlin" 2024-07-01 12:00'` and the like."""
    summer = ["12:00 CEST", "06:00 EDT", "6:00 AM EDT", "12:00 Europe/Berlin", "12:00+02:00[Europe/Berlin]"]
    cells = [f"2024-07-01 {clock}" for clock in (*summer, "15:30 UTC+5:30", "07:00 GMT-3", "10:00 (UTC)", "20:00 AEST")]
    sheet = sheet_of(*cells, "2024-01-01 11:00 Europe/Berlin", "2024-07-01 11:00 IST")
    moments = list(map(str, sheet.moments("x")["earliest"]))
    assert moments == ["2024-07-01 10:00:00"] * len(cells) + ["2024-01-01 10:00:00", "2024-07-01 00:00:00"]
    assert [(each.rows, "time zone" in each.problem) for each in sheet.findings] == [((12,), True)]


def test_stray_marks_make_no_new_category():
    assert set(sheet_of("Female.", "Female.", "Female", "female,", "'Female'", "Female*").categories("x")) == {"Female"}
    assert meets(sheet_of("Yes.", "No;"), **{"is": "Y"}) == [True, False]
    assert len(set(map(comparable_value, ["A", "A*", "A+", "A-", "A?", "5", ".5", "-5", "<5", "5%"]))) == 10

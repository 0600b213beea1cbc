"""Reading a row for each event, and cutting events and follow-up at the cut-off."""

from datetime import date

import pytest
from pytest import approx

from app.intake.comparison import Digest, compare
from app.language.problems import InvalidPlan
from app.tables.findings import UnusableData
from tests.endpoints.recurrent_events.cases import DATED, SECTIONS, TIMED, tables, uploads
from tests.endpoints.repeated_measures.cases import upload
from tests.support.drafts import drafted_estimate
from tests.support.reviews import csv, plan_with, read

CUTOFF = date(2024, 1, 31)


def intake(*events, endpoint=DATED, until="2024-03-01", days="61", cutoff=CUTOFF, **sections):
    subjects = csv(
        "subjects.csv", f"id,arm,randomised,until,days\n1,C,2024-01-01,2024-01-20,20\n2,T,2024-01-11,{until},{days}"
    )
    attacks = csv("attacks.csv", "\n".join(["id,date,day", "1,2024-01-05,5", *events]))
    return read(plan_with(endpoint=endpoint, **SECTIONS | sections), subjects, attacks, cutoff=cutoff)


def second(found):
    row = found.data.outcomes["primary"].iloc[1]
    return row["times"], row["time"]


@pytest.mark.parametrize("endpoint", [DATED, TIMED], ids=["dates", "times"])
@pytest.mark.parametrize("first", [1, 0])
def test_the_day_of_the_cutoff_is_the_last_of_events_and_of_time_at_risk(endpoint, first):
    events = f"2,2024-02-01,{21 + first}", f"2,2024-01-31,{20 + first}", f"2,2024-01-11,{first}"
    found = intake(*events, endpoint=endpoint, reading={"count_first_day": bool(first)})
    assert second(found) == ((first, 20 + first), 20 + first)
    assert sum("1 event from after the cut-off" in each.problem for each in found.findings) == 1


@pytest.mark.parametrize("first", [1, 0])
def test_a_window_holds_that_many_days_at_risk_as_the_plan_counts_them(first):
    endpoint, reading = DATED | {"window_days": 10}, {"count_first_day": bool(first)}
    found = intake("2,2024-01-20,", "2,2024-01-21,", "2,2024-01-22,", endpoint=endpoint, reading=reading)
    assert second(found) == ((10,) if first else (9, 10), 10)


def test_a_rounded_time_on_the_day_of_the_cutoff_counts():
    found = intake("2,,0.69", "2,,0.73", endpoint=TIMED | {"unit": "months"}, days="2")
    assert second(found) == (approx((21 / 30.4375,)), approx(21 / 30.4375))


@pytest.mark.parametrize(
    ("event", "times", "problem"),
    [
        ("2,2024-01-10,", (), "before enrolment"),
        ("2,2024-01-26,", (), "after the subject's follow-up"),
        ("2,2024-01,", (1,), "partial"),
        ("9,2024-01-12,", (), "does not have this subject"),
        ("1,2024-01-05,", (), "more than one event"),
    ],
)
def test_a_doubtful_event_is_reported_with_its_row(event, times, problem):
    found = intake(event, until="2024-01-25")
    assert second(found) == (times, 15)
    assert [each.rows[-1] for each in found.findings if problem in each.problem] == [3]


@pytest.mark.parametrize(
    ("endpoint", "event", "column"),
    [(DATED, "2,,3", "date"), (DATED, "2,soon,3", "date"), (TIMED, "2,,", "day"), (TIMED, "2,,x", "day")],
)
def test_an_event_that_cannot_be_placed_blocks(endpoint, event, column):
    with pytest.raises(UnusableData, match=f"attacks.csv, row 3, column {column}"):
        intake(event, endpoint=endpoint)


@pytest.mark.parametrize(
    ("until", "is_ongoing", "time"),
    [("", True, 21), ("", False, None), ("never", True, None), ("2024-01-02", True, None)],
)
def test_a_subject_without_an_end_of_follow_up_is_missing_unless_the_plan_says_so(until, is_ongoing, time):
    found = intake("2,2024-01-12,", endpoint=DATED | {"blank_is_ongoing": is_ongoing}, until=until)
    outcome = found.data.outcomes["primary"].dropna()
    assert outcome["time"].tolist() == ([20, time] if time else [20])
    assert any(each.prominent for each in found.findings) == (time is None)


def test_an_event_in_no_time_leaves_its_subject_out():
    found = intake("2,2024-01-11,", cutoff=date(2024, 1, 11), reading={"count_first_day": False})
    assert found.data.outcomes["primary"]["value"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("events", "day", "changed"), [(2, 31, 0), (1, 31, 0), (0, 31, 1), (1, 25, 0), (2, 25, 1), (1, 24, 1)]
)
def test_between_snapshots_a_count_may_grow_with_its_time(events, day, changed):
    plan, rows = plan_with(endpoint=DATED, **SECTIONS), ["2,2024-01-12,", "2,2024-01-14,"]
    before = Digest.of(plan, intake(rows[0], cutoff=date(2024, 1, 25)))
    assert compare(plan, intake(*rows[:events], cutoff=date(2024, 1, day)), before).changed == {"Attacks": changed}


@pytest.mark.parametrize(
    ("endpoint", "sections"),
    [
        (DATED | {"table": None}, {}),
        (DATED | {"time": "day"}, {}),
        (TIMED | {"follow_up": None}, {}),
        (DATED | {"margin": 0.8}, {}),
        (DATED, {"subjects": {"id": "id"}}),
    ],
)
def test_an_endpoint_that_cannot_be_read_is_refused(endpoint, sections):
    with pytest.raises(InvalidPlan):
        plan_with(endpoint=endpoint, **SECTIONS | sections)


def test_a_plan_drafted_from_a_table_of_events_fits_the_model():
    subjects, events = tables()
    files = uploads(subjects.rename(columns={"until": "last_seen"}), events)
    assert drafted_estimate(*files) == approx(0.4533225)


def test_a_date_that_is_asked_for_drafts_it_whatever_its_table_is_called():
    subjects, events = tables()
    files = upload("subjects", subjects.rename(columns={"until": "last_seen"})), upload("log", events)
    assert drafted_estimate(*files, outcome="date") == approx(0.4533225)


@pytest.mark.parametrize(
    ("endpoint", "until", "column", "times"),
    [(DATED, "2024-01", "until", [20, 1]), (DATED, "", "until", [20]), (TIMED, "", "days", [20])],
)
def test_a_doubtful_end_of_follow_up_is_reported_with_its_row(endpoint, until, column, times):
    found = intake(endpoint=endpoint, until=until, days="")
    assert found.data.outcomes["primary"]["time"].dropna().tolist() == times
    assert [(each.file, each.rows, each.column) for each in found.findings if each.rows] == [
        ("subjects.csv", (3,), column)
    ]


def test_a_table_with_no_rows_is_reported_on_the_first_page():
    subjects, events = tables(10)
    found = read(plan_with(endpoint=DATED, **SECTIONS), *uploads(subjects, events[:0]))
    assert [each.file for each in found.findings if each.prominent] == ["attacks.csv"]


def test_a_partial_date_of_enrolment_is_named_on_the_first_page():
    subjects = csv("subjects.csv", "id,arm,randomised,until\n1,C,2024-01-01,2024-01-20\n2,T,2024-01,2024-01-30")
    attacks = csv("attacks.csv", "id,date\n1,2024-01-05")
    found = read(plan_with(endpoint=DATED, **SECTIONS), subjects, attacks, cutoff=CUTOFF).findings
    assert [list(each.rows) for each in found if each.prominent and "no full date" in each.problem] == [[3]]

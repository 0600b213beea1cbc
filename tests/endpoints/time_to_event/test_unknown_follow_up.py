"""Subjects who are left out because their follow-up is not known."""

from datetime import date

import pytest

from tests.support.reviews import csv, plan_with, read

TIMED = {"label": "Death", "type": "time-to-event", "time": "t", "status": "y", "better": "lower"}
KINDS = {
    "time-to-event": TIMED,
    "restricted-mean": TIMED | {"type": "restricted-mean", "horizon": 5, "better": "higher"},
    "win-ratio": {"label": "Wins", "type": "win-ratio", "levels": [TIMED]},
    "counts": {"label": "Falls", "type": "counts", "time": "t", "column": "y", "better": "lower"},
    "composite": {
        "label": "Death",
        "type": "time-to-event",
        "since": "rand",
        "until": "seen",
        "parts": [{"label": "Death", "date": "died"}],
        "better": "lower",
    },
}
ROWS = """id,arm,rand,seen,died,t,y
1,T,2024-01-01,2024-01-10,,9,0
2,T,2024-01-01,,2024-01-05,,1
3,C,2024-01-01,,,,0
4,C,2024-01-01,2024-01-10,,9,
5,C,2024-01-01,2024-01-10,,,
6,C,2024-03-01,,,,0"""


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        *((kind, {"t": (3, 4), "y": (5,)}) for kind in ("time-to-event", "restricted-mean", "win-ratio")),
        ("counts", {"t": (3, 4)}),
        ("composite", {"seen": (4,)}),
    ],
)
def test_the_first_page_names_their_rows(kind, rows):
    rules = {"safety": {"type": "fisher", "events": [{"label": "Death", "endpoint": "dead"}]}}
    endpoints = {"primary": KINDS[kind], "dead": {"label": "Dead", "type": "binary", "column": "y", "better": "lower"}}
    plan = plan_with(endpoints=endpoints, rules=rules, subjects={"id": "id", "enrolled": "rand"})
    intake = read(plan, csv("subjects.csv", ROWS), cutoff=date(2024, 1, 31))
    assert {each.column: each.rows for each in intake.findings if each.prominent} == rows


def intake_of(endpoint, rows, *others, **sections):
    sections |= {"subjects": {"id": "id", "enrolled": "rand"}, "reading": {"count_first_day": False}}
    pause = {"type": "pause", "at_least": 1, "events": {"label": "Any", "endpoint": "flag"}}
    flag = {"label": "Flag", "type": "binary", "column": "flag", "better": "lower"}
    plan = plan_with(endpoints={"primary": endpoint, "flag": flag}, rules={"pause": pause}, **sections)
    header, *lines = rows.split()
    table = "\n".join([f"id,arm,flag,{header}", *(f"{n},{'TC'[n % 2]},0,{each}" for n, each in enumerate(lines))])
    return read(plan, csv("subjects.csv", table), *others, cutoff=date(2024, 1, 31))


def on_the_first_page(intake, words):
    return [each.rows for each in intake.findings if each.prominent and words in each.problem]


@pytest.mark.parametrize(("died", "rows"), [("2024-01-05", [(3,)]), ("", [])])
def test_an_event_that_is_lost_for_want_of_a_start_is_on_the_first_page(died, rows):
    intake = intake_of(KINDS["composite"], f"rand,seen,died 2024-01-01,2024-01-10, ,2024-01-10,{died}")
    assert on_the_first_page(intake, "no full date") == rows


def test_an_event_on_the_day_of_a_start_after_the_cutoff_does_not_count():
    rows = "rand,dose,seen,died 2024-01-01,2024-01-31,,2024-01-31 2024-01-01,2024-02-05,,2024-02-05"
    outcome = intake_of(KINDS["composite"] | {"since": "dose"}, rows).data.outcomes["primary"]
    assert (list(outcome["value"]), list(outcome["time"])) == ([1, 0], [0, 0])


def test_a_partial_date_that_decides_which_event_came_first_is_on_the_first_page():
    parts = [{"label": "Death", "date": "died", "competes": True}, {"label": "Relapse", "date": "relapse"}]
    endpoint = KINDS["composite"] | {"label": "Relapse", "type": "competing-risks", "parts": parts}
    rows = "rand,seen,relapse,died 2023-11-01,,2023-12-10,2023-12 2023-11-01,,2023-11-10,2023-12 2023-11-01,,,2023-12"
    assert on_the_first_page(intake_of(endpoint, rows), "partial date") == [(2,)]


@pytest.mark.parametrize(("longest", "findings"), [(60, 1), (30, 0)])
def test_an_event_with_no_date_of_enrolment_matters_if_the_data_runs_past_the_cutoff(longest, findings):
    intake = intake_of(TIMED, f"rand,t,y 2024-01-01,{longest},0 ,50,1")
    assert len(on_the_first_page(intake, "1 event cannot be placed")) == findings


@pytest.mark.parametrize(
    ("endpoint", "found"),
    [
        *((KINDS[kind], [(3, 4)]) for kind in ("time-to-event", "restricted-mean", "win-ratio")),
        (TIMED | {"label": "Cardiovascular death"}, []),
    ],
)
def test_a_death_that_the_endpoint_lacks_is_on_the_first_page(endpoint, found):
    cells = ["2024-01-15,14,1", "2024-01-10,5,0", "2024-01-20,25,0", "2024-01-25,15,0", ",30,0"]
    rows = " ".join(["rand,died,t,y", *(f"2024-01-01,{each}" for each in cells)])
    assert on_the_first_page(intake_of(endpoint, rows, conduct={"death_date": "died"}), "to be alive") == found


def test_time_at_risk_of_recurrences_that_runs_past_a_death_is_on_the_first_page():
    endpoint = {"label": "Falls", "type": "recurrent-events", "table": "falls", "date": "on", "better": "lower"}
    endpoint |= {"followed_until": "seen", "blank_is_ongoing": True}
    cells = ["Y,2024-01-15,2024-01-15", "Y,2024-01-15,2024-01-20", "Y,,", "Y,,2024-01-20", "N,,"]
    rows = " ".join(["rand,dead,died,seen", *(f"2024-01-01,{each}" for each in cells)])
    conduct = {"death_date": "died", "died": {"column": "dead", "is": "Y"}}
    falls = csv("falls.csv", "id,on\n0,2024-01-05")
    intake = intake_of(endpoint, rows, falls, conduct=conduct, tables={"falls": {"file": "falls"}})
    assert on_the_first_page(intake, "to be alive") == [(3, 4)]

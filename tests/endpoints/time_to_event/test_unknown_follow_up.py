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

"""Results over visits, on a table small enough to check by eye."""

from datetime import date

from tests.analysis.supporting.trial import Supported
from tests.support.reviews import csv, plan_with

SUBJECTS = "id,arm,y,start\n1,T,0,2024-01-10\n2,T,0,2024-01-10\n3,C,0,2024-01-10\n"
ROWS = """
    id,visit,taken,test,value
    1,SCR,2024-01-01,QTC,520
    1,BL,2024-01-10,QTC,400
    1,BL,2024-01-10,QTC,410
    1,W2,2024-01-24,QTC,430
    1,W2,2024-01-24,QTC,440
    2,W2,2024-01-24,qtc,>500
    3,BL,2024-01-10,QTC,420
    3,EXTRA,2024-01-15,QTC,501
    3,W2,2024-03-01,QTC,600
    3,W2,2024-01-24,HR,70
"""
QTC = {"label": "QTc", "code": "QTC", "outliers": [{"above": 500}, {"of": "change", "above": 30}]}
VISITS = {"column": "visit", "levels": {"SCR": "Screening", "BL": "Day 1", "W2": "Week 2"}}


def review(**fields):
    analysis = {
        "type": "over-visits",
        "title": "ECG",
        "table": "ecg",
        "visit": VISITS,
        "test": "test",
        "value": "value",
    }
    plan = plan_with(subjects={"id": "id", "enrolled": "start"}, tables={"ecg": {}}, analyses=[analysis | fields])
    return Supported(plan, csv("subjects.csv", SUBJECTS), csv("ecg.csv", ROWS), cutoff=date(2024, 2, 1))


def counts(measure):
    return [(each.subjects.total, each.of.total) for each in measure.outliers]


def test_repeats_are_averaged_and_any_single_result_can_be_an_outlier():
    dated = review(date="taken", measures=[QTC])
    [qtc] = dated.found[0].measures
    baseline, later = qtc.visits
    assert (baseline.values.total.mean, later.values.total.n, later.changes.total.mean) == (412.5, 1, 30)
    # Subject 2's >500 has no baseline, and subject 3's 501 is from a visit that the plan does not list.
    assert counts(qtc) == [(2, 3), (2, 2)]
    assert "in no summary: 1 result such as >500" in dated.text


def test_without_dates_the_listed_order_tells_what_came_after_the_baseline():
    undated = review(baseline={"column": "visit", "is": "BL"}, measures=[QTC])
    assert (counts(undated.found[0].measures[0])[0], undated.found[0].unplaced) == ((2, 3), 1)
    assert "none is left out as after the cut-off" in undated.text


def test_every_test_is_shown_unless_the_plan_chooses():
    assert [each.label for each in review(date="taken").found[0].measures] == ["HR", "QTC"]

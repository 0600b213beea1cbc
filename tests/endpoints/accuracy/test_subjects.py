"""From files to subjects: reading, refusing, and rolling readings up."""

import json

import pandas as pd
import pytest
from pytest import approx

from app.endpoints.accuracy.reading.scores import read_readings
from app.intake.key import key_in
from app.stats.binary.counts import Counts
from app.tables.findings import UnusableData
from tests.support.diagnostic import (
    Reviewed,
    as_read,
    endpoints_of,
    plan_of,
    read_from_csv,
    right,
    section_with,
    sheet_of,
    table_of,
)

READINGS = """
    id,kind,n,score,truth
    spare-unused,A,1,0.1,N
    spare-unused,A,2,0.2,N
    spare-unused,A,3,0.9,Y
    spare-used,A,1,0.9,
    spare-used,A,2,0.1,N
    spare-used,A,10,0.2,Y
    any-and-highest,A,2,0.7,N
    any-and-highest,A,1,0.1,Y
    on-threshold,A,1,0.5,Y
    half-grey,A,1,Grey,N
    half-grey,A,2,0.3,N
    all-grey,A,1,grey,Y
    no-score,A,1,,N
    no-label,A,1,0.9,
"""


def two_readings(endpoint=None, **readings):
    return section_with(endpoint={"first": 2} | (endpoint or {}), readings={"order": "n"} | readings)


def test_a_subject_counts_by_the_first_labelled_readings():
    pair = Reviewed(two_readings(), READINGS).primary
    assert (pair.accuracy.sensitivity, pair.accuracy.specificity) == (Counts(2, 3), Counts(2, 2))
    tally = pair.tally
    assert (tally.without_label, tally.present_without_score, tally.absent_without_score) == (1, 1, 1)
    assert (tally.counted_readings, tally.unlabelled_readings, tally.grey_readings, tally.unscored_readings) == (
        11,
        2,
        2,
        1,
    )


@pytest.mark.parametrize(
    ("settings", "sensitivity", "specificity"),
    [
        ({"grey_counts_as": "positive"}, (3, 4), (1, 2)),
        ({"grey_counts_as": "negative"}, (2, 4), (2, 2)),
        ({"subject_score": "mean"}, (1, 3), (2, 2)),
        ({"subject_score": "first"}, (1, 3), (2, 2)),
    ],
)
def test_the_settings_of_the_roll_up(settings, sensitivity, specificity):
    accuracy = Reviewed(two_readings(**settings), READINGS).primary.accuracy
    assert (accuracy.sensitivity, accuracy.specificity) == (Counts(*sensitivity), Counts(*specificity))


def test_low_scores_can_point_to_the_condition():
    accuracy = Reviewed(two_readings({"positive": "low", "threshold": 0.1}), READINGS).primary.accuracy
    assert (accuracy.sensitivity, accuracy.specificity) == (Counts(2, 3), Counts(1, 2))


def test_readings_hold_nothing_of_the_reference_and_ignore_the_order_of_rows():
    table = sheet_of(READINGS).table.frame
    frames = [
        read_readings(
            endpoints_of(two_readings()), sheet_of(each), subject="id", enrolled=pd.Index(table["id"].unique())
        )
        for each in (table, table[::-1].assign(truth="Y"))
    ]
    pd.testing.assert_frame_equal(*frames)


def test_the_key_keeps_only_its_own_columns_and_reads_back():
    plan = plan_of(two_readings())
    key = key_in(plan, sheet_of(READINGS))
    text = key.as_csv.decode("utf-8-sig")
    assert text.splitlines()[0] == "id,kind,n,truth"
    pd.testing.assert_frame_equal(key_in(plan, sheet_of(text)).table, key.table)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,A,1,high,Y", "row 3, column score: Not a number"),
        ("b,A,1,0.4,maybe", "row 3, column truth: Unknown label: “maybe”"),
        ("a,a,1.0,0.4,Y", "rows 2, 3, column n: More than one row for the same reading"),
        ("b,B,1,0.4,Y", "row 3, column kind: No endpoint uses this series"),
        ("b,A,,0.4,Y", "row 3, column n: Without this the reading cannot be matched"),
    ],
)
def test_a_fault_is_named_by_row_and_column(row, message):
    with pytest.raises(UnusableData, match=f"data.csv, {message}"):
        Reviewed(two_readings(), f"id,kind,n,score,truth\na,A,1,0.2,N\n{row}\n")


def test_a_key_that_lacks_a_subject_is_refused():
    with pytest.raises(UnusableData, match="no row for 1 of the enrolled subjects: “no-score”"):
        Reviewed(two_readings(), READINGS, key=READINGS.replace("no-score", "someone-else"))


def test_the_asah_cohort_agrees_with_proc(public_data):
    rows = pd.read_csv(public_data / "asah/asah.csv")
    want = json.loads((public_data / "asah/expected.json").read_text())
    endpoint = {"name": "S100B", "score": "s100b", "threshold": 0.22, "reference": "outcome"}
    section = section_with(
        readings={"scores": "s100b", "series": None}, endpoints=[endpoint | {"present": "Poor", "absent": "Good"}]
    )
    pair = Reviewed(section, rows).primary
    assert (pair.roc.auc, *pair.roc.interval) == approx(
        (want["auc"]["s100b"]["auc"], *want["auc"]["s100b"]["ci_delong"])
    )
    assert pair.roc.best.threshold == 0.22
    for name in ("sensitivity", "specificity", "ppv", "npv"):
        stated = want["thresholds"]["s100b_ge_0.22"][name]
        found = pair.estimates[name]
        assert (found.value, *found.interval) == approx((stated["estimate"], *stated["ci_wilson"]))


def test_the_tables_that_other_tests_build_are_those_that_intake_reads():
    section, table = section_with(pairs="AB"), table_of(A=right((2, 3), (1, 2)), B=right((1, 1), (3, 4)))
    for built, read in zip(as_read(section, table)[:2], read_from_csv(section, table)[:2], strict=True):
        pd.testing.assert_frame_equal(built, read)

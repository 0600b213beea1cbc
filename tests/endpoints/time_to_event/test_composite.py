"""The earliest of several dates, with its parts."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from app.plans.hypotheses import definition
from app.plans.loading import InvalidPlan
from app.tables.findings import UnusableData
from tests.endpoints.time_to_event.cases import trial
from tests.support.reviews import Reviewed, csv, plan_with, read, subjects_of

PARTS = [{"label": "Death", "date": "died"}, {"label": "Stroke", "date": "stroke"}]
MACE = {"label": "Death or stroke", "type": "time-to-event", "better": "lower"}
MACE |= {"parts": PARTS, "since": "rand", "until": "seen"}
CUTOFF = date(2024, 1, 31)
HEAD = "id,arm,rand,seen,died,stroke\n"
ROWS = """1,T,2024-01-01,2024-01-20,2024-01-20,2024-01-10
2,T,2024-01-01,2024-01-31,2024-01-31,2024-01-31
3,T,2024-01-01,2024-02-01,2024-02-01,2024-01-05
4,C,2024-01-01,2024-01-15,,2024-02-01
5,C,2024-01-01,2024-01-15,,NA
6,C,2024-01-01,2024-01-15,2024-01-25,
7,C,2024-01-01,,,"""


def outcome(rows=ROWS, endpoint=MACE, **sections):
    plan = plan_with(endpoint=endpoint, **sections)
    return read(plan, csv("subjects.csv", HEAD + rows), cutoff=CUTOFF).data.outcomes["primary"]


@pytest.mark.parametrize("first_day", [True, False])
def test_the_earliest_date_by_the_cut_off_is_the_event(first_day):
    found = outcome(reading={"count_first_day": first_day})
    np.testing.assert_array_equal(found["value"], [1, 1, 1, 0, 0, 1, np.nan])
    np.testing.assert_array_equal(found["time"] - first_day, [9, 30, 4, 30, 14, 24, np.nan])


def test_the_parts_are_counted_as_first_events_and_at_any_time():
    review = Reviewed(plan_with(endpoint=MACE), csv("subjects.csv", HEAD + ROWS), cutoff=CUTOFF)
    arms = review.closed.endpoints["primary"].outcomes.arms
    assert arms["Treatment"].series == {"first": [1, 2], "at_any_time": [2, 3]}
    assert arms["Control"].series == {"first": [1, 0], "at_any_time": [1, 0]}
    assert "As the first event: Stroke 0/3 (0.0%) 2/3 (66.7%)" in review.text
    assert "Stroke" not in review.open_text


@pytest.mark.parametrize(
    ("change", "has_a_line"),
    [
        ({}, True),
        ({"type": "competing-risks", "parts": [PARTS[0] | {"competes": True}, PARTS[1]]}, True),
        ({"parts": PARTS[:1]}, False),
    ],
)
def test_deaths_keep_their_line_on_page_one_where_another_event_could_hide_them(change, has_a_line):
    plan = plan_with(endpoint=MACE | change, conduct={"death_date": "died"})
    review = Reviewed(plan, csv("subjects.csv", HEAD + ROWS), cutoff=CUTOFF)
    assert ("Any death so far 1/4 (25.0%) 2/3 (66.7%)" in review.text) == has_a_line


def test_an_event_comes_before_what_competes_with_it_on_the_same_day():
    found = outcome(endpoint=MACE | {"type": "competing-risks", "parts": [PARTS[0] | {"competes": True}, PARTS[1]]})
    assert (found["value"][:6].tolist(), found["competing"][:6].tolist()) == ([1, 1, 1, 0, 0, 0], [0, 0, 0, 0, 0, 1])


def test_a_subject_with_no_row_among_the_events_has_had_none():
    plan = plan_with(endpoint=MACE | {"table": "events"}, tables={"events": {}})
    subjects = csv("subjects.csv", "id,arm,rand,seen\n1,T,2024-01-01,2024-01-20\n2,C,2024-01-01,2024-01-20")
    found = read(plan, subjects, csv("events.csv", "id,died,stroke\n2,,2024-01-03")).data.outcomes["primary"]
    assert (found["value"].tolist(), found["time"].tolist()) == ([0, 1], [20, 3])


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("8,T,2024-01-01,2024-01-20,yes,", "died"),
        ("8,T,2024-01-01,2024-01-20,,2023-12-31", "stroke"),
        ("8,T,2024-01-01,2023-01-20,,", "seen"),
    ],
)
def test_a_date_that_cannot_be_right_blocks(row, column):
    with pytest.raises(UnusableData) as refusal:
        outcome(f"{ROWS}\n{row}")
    assert [(each.column, each.rows) for each in refusal.value.findings if each.blocking] == [(column, (9,))]


def test_each_part_has_its_own_hazard_ratio():
    table, start = trial(), pd.Timestamp("2024-01-01")
    end = start + pd.to_timedelta(table["days"], unit="D")
    dates = {"rand": start, "seen": end, "died": end.where(table["end"] == 2), "stroke": end.where(table["end"] == 1)}
    review = Reviewed(plan_with(endpoint=MACE), subjects_of(table.assign(**dates)))
    found = review.closed.endpoints["primary"].contrasts["Treatment"].estimates
    # coxph(Surv(days, end == 2) ~ trt, d), and the same with end == 1
    assert [each.value for each in found.values()] == pytest.approx([0.6452785544, 0.6880770681])


def test_the_hypothesis_is_the_dates_and_not_their_labels_or_order():
    def hypothesis(parts):
        plan = plan_with(endpoint=MACE | {"parts": parts})
        return definition(plan, "primary", plan.endpoints["primary"], plan.treatments[0], None)

    assert hypothesis(PARTS) == hypothesis([PARTS[1] | {"label": "Any stroke"}, PARTS[0]]) != hypothesis(PARTS[:1])


@pytest.mark.parametrize(
    "change",
    [
        {"time": "days"},
        {"until": None},
        {"unit": "hours"},
        {"parts": PARTS * 2},
        {"parts": [PARTS[0] | {"competes": True}]},
    ],
)
def test_an_unsound_composite_is_refused(change):
    with pytest.raises(InvalidPlan, match="part"):
        plan_with(endpoint=MACE | change)

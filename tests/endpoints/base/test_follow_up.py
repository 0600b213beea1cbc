"""No event after the cut-off is counted, however the time to it is made."""

from datetime import date

import pytest

from app.plans.hypotheses import definition
from app.reports.sections.methods import counting_of_days
from tests.support.reviews import Reviewed, bounds_rule, csv, plan_with, read

CUTOFF = date(2024, 1, 31)
TIMED = {"label": "Death", "type": "time-to-event", "time": "t", "status": "y", "better": "lower"}
ENROLLED = {"id": "id", "enrolled": "rand"}
# The first subject dies on the day of the cut-off, and the second on the day after it.
DATED = """id,arm,y,diagnosed,rand,dosed,end,rand_at,end_at
1,T,1,2023-12-01,2024-01-01,2024-01-11,2024-01-31,2024-01-01T18:00,2024-01-31T23:59
2,C,1,2023-12-01,2024-01-01,2024-01-11,2024-02-01,2024-01-01T18:00,2024-02-01T00:00"""
LASTED = {"type": "duration", "start": "rand", "end": "end"}


def outcome(text, endpoint=TIMED, subjects=ENROLLED, **fields):
    intake = read(plan_with(endpoint=endpoint, subjects=subjects, **fields), csv("subjects.csv", text), cutoff=CUTOFF)
    return intake.data.outcomes["primary"], [each for each in intake.findings if each.column == "t"]


@pytest.mark.parametrize(
    ("reading", "events", "times", "findings"),
    [
        ({"count_first_day": False}, [1, 0, 0], [30, 30, 30], 1),
        ({"count_first_day": True}, [1, 1, 0], [30, 31, 31], 1),
        ({}, [1, 1, 0], [30, 31, 31], 2),
    ],
)
def test_a_time_in_a_file_is_cut_as_the_plan_counts_days(reading, events, times, findings):
    text = "id,arm,y,rand,t\n1,T,1,2024-01-01,30\n2,C,1,2024-01-01,31\n3,C,1,2024-01-01,32"
    cut, found = outcome(text, reading=reading)
    assert (cut["value"].tolist(), cut["time"].tolist(), len(found)) == (events, times, findings)


@pytest.mark.parametrize(
    ("derived", "unit", "longest"),
    [
        ({"t": LASTED}, "days", 31),
        ({"t": LASTED | {"count_first_day": False}}, "days", 30),
        ({"t": LASTED | {"start": "dosed"}}, "days", 21),
        ({"t": LASTED | {"start": "diagnosed"}}, "days", 62),
        ({"t": LASTED | {"unit": "months", "count_first_day": False}}, "months", 30 / 30.4375),
        ({"t": {"type": "duration", "start": "rand_at", "end": "end_at", "unit": "hours"}}, "hours", 726),
        ({"t": {"type": "duration", "start": "rand_at", "end": "end_at"}}, "days", 30.25),
        ({"t": {"type": "study-day", "since": "dosed", "date": "end"}}, "days", 21),
        ({"d": LASTED | {"start": "dosed"}, "t": {"type": "arithmetic", "add": "d", "times": 0.5}}, "days", 10.5),
        ({"d": LASTED | {"start": "dosed"}, "t": {"type": "first-known", "columns": ["d", "y"]}}, "days", 21),
        ({"d": LASTED | {"start": "dosed"}, "t": {"type": "cases", "cases": [{"column": "d"}]}}, "days", 21),
    ],
)
@pytest.mark.parametrize("subjects", [ENROLLED, {"id": "id"}])
def test_a_derived_time_is_cut_by_its_own_dates(derived, unit, longest, subjects):
    cut, found = outcome(DATED, TIMED | {"unit": unit}, subjects, derived=derived)
    assert cut["value"].tolist() == [1, 0]
    assert cut["time"].iloc[1] == pytest.approx(longest, abs=1e-3)
    assert len(found) == 1


def test_a_duration_counts_as_the_plan_does_and_its_hypothesis_shows_it():
    def hypothesis(**fields):
        plan = plan_with(endpoint=TIMED, subjects=ENROLLED, **fields)
        return definition(plan, "primary", plan.endpoints["primary"], plan.treatments[0], None)

    by_plan = {"derived": {"t": LASTED}, "reading": {"count_first_day": False}}
    assert outcome(DATED, **by_plan)[0]["time"].tolist() == [30, 30]
    assert hypothesis(**by_plan) == hypothesis(derived={"t": LASTED | {"count_first_day": False}})
    assert hypothesis(**by_plan) != hypothesis(derived={"t": LASTED})
    assert hypothesis(derived={"t": LASTED}, reading={"count_first_day": True}) == hypothesis(derived={"t": LASTED})


def test_the_methods_repeat_what_the_plan_states():
    said = [counting_of_days(plan_with(reading={"count_first_day": each})) for each in (True, False)]
    assert ["plus one day" in text for (text,) in said] == [True, False]


@pytest.mark.parametrize("digits", [10, 12, 15])
def test_one_who_is_censored_at_the_cut_off_is_at_risk_at_that_days_event_whatever_the_last_digit(digits):
    """In R, survdiff(Surv(c(30, 30, 30, 20) / 365.25, c(1, 0, 0, 1)) ~ c(1, 0, 1, 0))$chisq is 0.05882353."""
    days = [("T", 30), ("C", 50), ("T", 60), ("C", 20)]
    lines = [f"{n},{arm},1,2024-01-01,{round(day / 365.25, digits)}" for n, (arm, day) in enumerate(days)]
    plan = plan_with(
        endpoint=TIMED | {"unit": "years"},
        subjects=ENROLLED,
        reading={"count_first_day": False},
        unit="events",
        rules=bounds_rule(),
    )
    review = Reviewed(plan, csv("subjects.csv", "\n".join(["id,arm,y,rand,t", *lines])), cutoff=CUTOFF)
    assert review.comparison.statistic.z**2 == pytest.approx(0.05882353)


def test_follow_up_that_is_cut_reaches_a_recurrence_of_the_same_day():
    endpoint = {"label": "Falls", "type": "recurrent-events", "table": "falls", "time": "t", "follow_up": "followed"}
    plan = plan_with(
        endpoint=endpoint | {"unit": "years", "better": "lower"},
        subjects=ENROLLED,
        reading={"count_first_day": False},
        tables={"falls": {"file": "falls"}},
    )
    subjects = csv("subjects.csv", "id,arm,rand,followed\n1,T,2023-12-01,1\n2,C,2024-01-01,1")
    cut = read(plan, subjects, csv("falls.csv", "id,t\n1,0.082135524"), cutoff=CUTOFF).data.outcomes["primary"]
    assert cut["time"].iloc[1] == 0.082135524

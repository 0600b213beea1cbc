"""A composite whose part is the first of a subject's rows in another table."""

from datetime import date

import pytest

from tests.support.reviews import csv, plan_with, read

PARTS = [{"label": "Admission", "date": "admitted"}]
ENDPOINT = {"label": "Admission", "type": "time-to-event", "better": "lower", "since": "rand", "until": "seen"}


def intake(*dates, take="first"):
    derived = {"admitted": {"type": "from-rows", "table": "stays", "take": take, "column": "day", "date": "day"}}
    sections = {"derived": derived, "tables": {"stays": {"file": "stays"}}, "reading": {"count_first_day": False}}
    plan = plan_with(endpoint=ENDPOINT | {"parts": PARTS}, unit="events", **sections)
    subjects = csv("subjects.csv", "id,arm,rand,seen\n1,C,2024-01-01,2024-06-01\n2,T,2024-01-01,2024-06-01")
    stays = csv("stays.csv", "\n".join(["id,day", "2,2024-02-01", *(f"1,{each}" for each in dates)]))
    return read(plan, subjects, stays, cutoff=date(2024, 6, 1))


@pytest.mark.parametrize("take", ["first", "last"])
@pytest.mark.parametrize("dates", [("2024-03-10", "2024-03"), ("2024-03", "2024-03-10")])
def test_a_partial_date_beside_a_full_one_loses_no_event(dates, take):
    row = intake(*dates, take=take).data.outcomes["primary"].iloc[0]
    # In R, as.Date("2024-03-01") - as.Date("2024-01-01") is 60 days.
    assert (row["value"], row["time"]) == (1, 60)


def test_an_event_with_no_date_is_named_on_the_first_page():
    [finding] = [each for each in intake("").findings if "Without a date" in each.problem]
    assert (finding.prominent, list(finding.rows)) == (True, [3])

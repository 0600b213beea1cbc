"""Filtering, sorting and paging a list; a profile; the appendix."""

import csv
import io
import zipfile
from functools import cache

from app.reports.lists import packing
from app.reports.lists.appendix import appendix, list_csv
from app.reports.lists.paging import ListQuery
from app.reports.lists.profile import profile_of
from tests.support.lists import Linked
from tests.support.reviews import csv as upload
from tests.support.reviews import plan_with, subjects_of

ALL = "Treatment-emergent adverse events"
HOSTILE = '=HYPERLINK("x") <b>'


@cache
def review():
    """Odd subjects are on treatment. Subject n has a headache on day n + 1, and subject 9 has two more events."""
    plan = plan_with(
        sizes=(120, 240),
        subjects={"id": "id", "enrolled": "start"},
        adverse_events={"term": "term", "start": "onset", "serious": {"column": "serious", "is": "Y"}},
        tables={"labs": {}},
        conduct={"laboratory": {"table": "labs", "test": "test", "value": "value", "upper": "upper", "date": "taken"}},
    )
    people = subjects_of({"arm": ["T", "C"] * 60, "y": 0, "start": "2024-01-01"})
    lines = "".join(f"{n},Headache,2024-01-{n % 28 + 1:02},N\n" for n in range(120, 0, -1))
    events = upload(
        "events.csv", f'id,term,onset,serious\n9,"=HYPERLINK(""x"") <b>",2024-02,Y\n9,Rash,2024-01-03,N\n{lines}'
    )
    labs = upload("labs.csv", "id,test,value,upper,taken\n9,ALT,20,40,2024-01-01\n9,ALT,1500,40,2024-01-15\n")
    return Linked(plan, people, events, labs)


def test_pages_hold_every_row_once_in_the_order_of_the_subjects():
    first, last = (review().page(review().number_of(ALL), page=each) for each in (1, 99))
    assert (first.total, first.pages, last.page) == (122, 2, 2)
    assert [int(row.cells[0]) for row in (*first.rows, *last.rows)] == sorted([9, 9, *range(1, 121)])


def test_numbers_sort_as_numbers_and_blanks_come_last():
    for descending, days in ((False, ["3", "10", ""]), (True, ["10", "3", ""])):
        assert [each["Study day"] for each in review().rows(ALL, only=["0:9"], sort=3, descending=descending)] == days


def test_filters_combine_and_leave_the_count_as_it_was():
    page = review().page(review().number_of(ALL), find="HEAD 11", only=["1:Control", ""])
    assert ([row.cells[0] for row in page.rows], page.total) == (["110", "112", "114", "116", "118"], 122)
    assert (
        review().rows(ALL, only=["99:x"])
        == review().rows(ALL, only=["nonsense"])
        == review().rows(ALL, find="(.*")
        == []
    )
    assert len(review().rows(ALL, sort=99)) == 100


def test_a_subject_with_several_events_is_one_row_with_the_earliest():
    (found,) = review().rows("Any, on Treatment", only=["0:9"])
    assert (found["Events"], found["Event"]) == ("3", "Rash")
    assert len(review().rows("Any, on Treatment", only=["0:9"], records=True)) == 3
    (later,) = review().rows("Any, on Treatment", only=["5:Yes"])
    assert (later["Subject"], later["Event"]) == ("9", HOSTILE)


def test_a_profile_has_the_events_and_results_and_draws_them():
    number = review().page(review().number_of(ALL), only=["0:9"]).rows[0].profile
    profile = profile_of(review().lists.roster, number)
    facts, figure, (outcome, events, results, _) = profile.facts, profile.time_line, profile.records
    assert (profile.subject, facts.facts[0].value, outcome.rows[0].cells) == (
        "9",
        "Treatment",
        ["Analysed", "No event"],
    )
    assert [(row.cells[0], row.style) for row in events.rows] == [("Rash", ""), ("Headache", ""), (HOSTILE, "flagged")]
    assert results.rows[1].cells[:4] == ["ALT", "15", "1,500", "High"]
    assert all(words in figure.svg for words in ("Rash", "ALT", "20 to 1,500", "Above normal"))


def test_the_appendix_is_whole_stamped_and_inert():
    with zipfile.ZipFile(io.BytesIO(appendix(review().lists, reader="A reader"))) as file:
        tables = {name: list(csv.reader(file.read(name).decode("utf-8-sig").splitlines())) for name in file.namelist()}
    stamp, _, headings, *rows = tables[f"CLOSED {review().number_of(ALL)} {ALL}.csv"]
    assert stamp[0].startswith("Closed report") and "A reader" in stamp[0]
    assert (headings[:3], len(rows)) == (["Subject", "Arm", "Event"], 122)
    assert f"'{HOSTILE}" in [each[2] for each in rows]
    assert tables[f"CLOSED {review().number_of('Laboratory results')} Laboratory results.csv"][-1][4] == "1500"
    assert b"filtered to 0 of 122 events" in list_csv(
        review().lists, review().number_of(ALL), ListQuery(find="nothing")
    )


def test_a_profile_is_whole_when_its_rows_lie_in_several_stored_groups(monkeypatch):
    monkeypatch.setattr(packing, "_GROUP", 2)
    stored = packing.packed(review().lists)
    for number in (1, 2, 109, 110, 111, 120):
        assert profile_of(packing.unpacked(stored).roster, number) == profile_of(review().lists.roster, number)

"""The open monitoring of further shares. Intervals are from R: prop.test(x, n, correct = FALSE)$conf.int."""

from datetime import date

import pytest
from pydantic import ValidationError
from pytest import approx

from app.endpoints.accuracy.fields import Monitoring
from app.endpoints.accuracy.reading.feed import read_monitoring
from app.plans.amending import amendment_faults
from app.rules.co_primary.blinded.monitoring import FeedChecks, monitored
from app.rules.co_primary.blinded.monitoring_displays import monitoring_blocks, monitoring_verdict
from tests.support.diagnostic import plan_of, section_with, sheet_of

NAMES = Monitoring(shares=[{"name": "Unsafe", "expected": [0.3, 0.4]}, {"name": "Unreadable"}], by=["site", "ward"])


def sheet(*rows):
    """Each row is the day in January, the site, and the numbers read and found."""
    lines = [row if isinstance(row, str) else "2024-01-{:02d},unsafe,{},,{},{}".format(*row) for row in rows]
    return sheet_of("\n".join(["date,series,site,ward,read,found", *lines]))


def watched(*rows, cutoff=None):
    return monitored(NAMES, read_monitoring(NAMES, sheet(*rows), cutoff=cutoff))


def read_at_sites(*rows):
    return {site: check.counts.n for site, check in watched(*rows)["Unsafe"].groups["site"].items()}


def test_a_share_and_its_groups_have_wilson_intervals():
    found = watched((1, "", 100, 35), (1, "A", 40, 9), (1, "B", 60, 26))
    assert found["Unsafe"].checks[0].interval == approx((0.26364248, 0.44745557), abs=1e-7)
    assert found["Unsafe"].groups["site"]["A"].interval == approx((0.12316091, 0.37503097), abs=1e-7)
    assert (found["Unsafe"].groups["ward"], found["Unreadable"].checks) == ({}, [])


def test_counts_that_lie_close_together_are_not_both_shown():
    rows = [(day, "", read, 9) for day, read in enumerate((24, 49, 50, 73, 74, 99), start=1)]
    assert [check.counts.n for check in watched(*rows)["Unsafe"].checks] == [49, 74, 99]
    assert [check.counts.n for check in watched(*rows, cutoff=date(2024, 1, 4))["Unsafe"].checks] == [49]


def test_a_small_group_cannot_be_had_by_subtraction():
    assert read_at_sites((1, "", 100, 35), (1, "A", 60, 20), (1, "B", 39, 14), (1, "C", 1, 1)) == {"A": 60}


def test_nor_can_a_groups_few_new_subjects():
    first = (1, "", 110, 35), (1, "A", 40, 10), (1, "B", 40, 15), (1, "C", 30, 10)
    second = (2, "", 171, 56), (2, "A", 70, 20), (2, "B", 70, 25), (2, "C", 31, 11)
    assert read_at_sites(*first) == {"A": 40, "B": 40, "C": 30}
    assert read_at_sites(*first, *second) == {"A": 70, "B": 40, "C": 30}


def test_nor_can_the_few_new_subjects_of_groups_that_were_never_shown():
    first = (1, "", 70, 25), (1, "A", 40, 10), (1, "B", 15, 5), (1, "C", 15, 10)
    second = (2, "", 101, 36), (2, "A", 70, 20), (2, "B", 15, 5), (2, "C", 16, 11)
    assert read_at_sites(*first, *second) == {"A": 40}


def test_nor_can_one_subject_by_adding_up_the_groups_just_after_a_check_of_the_total():
    first = (1, "", 100, 35), (1, "A", 76, 30), (1, "B", 24, 5)
    second = (2, "", 101, 36), (2, "A", 76, 30), (2, "B", 25, 6)
    third = (3, "", 125, 44), (3, "A", 90, 35), (3, "B", 35, 9)
    assert read_at_sites(*first, *second) == {}
    assert read_at_sites(*first, *second, *third) == {"A": 90, "B": 35}


def test_nor_just_before_one():
    first = (1, "", 100, 35), (1, "A", 76, 30), (1, "B", 24, 5)
    second = (2, "", 124, 43), (2, "A", 90, 35), (2, "B", 34, 8)
    assert read_at_sites(*first, *second) == {}


def test_nor_by_taking_one_groups_growth_from_that_of_the_total():
    first = (1, "", 110, 35), (1, "A", 40, 10), (1, "B", 15, 5), (1, "C", 15, 10), (1, "D", 40, 10)
    second = (2, "", 141, 46), (2, "A", 40, 10), (2, "B", 15, 5), (2, "C", 16, 11), (2, "D", 70, 20)
    assert read_at_sites(*first, *second) == {"A": 40, "D": 40}


def test_nor_by_adding_up_periods_that_lie_apart():
    """A's second count, less the totals of the first and third periods, would leave the one subject of the second."""
    first = (1, "", 30, 9), (1, "A", 30, 9), (1, "B", 0, 0), (1, "C", 0, 0)
    second = (2, "", 71, 20), (2, "A", 31, 10), (2, "B", 20, 5), (2, "C", 20, 5)
    third = (3, "", 101, 30), (3, "A", 61, 20), (3, "B", 20, 5), (3, "C", 20, 5)
    assert read_at_sites(*first, *second, *third) == {"A": 30}


def test_a_first_total_waits_if_it_lies_close_to_the_groups_shown_before():
    found = watched((1, "A", 40, 9), (1, "B", 40, 12), (2, "", 81, 22), (3, "", 110, 30))
    assert [check.counts.n for check in found["Unsafe"].checks] == [110]


def beside_a_feed(*rows, endpoint="unsafe"):
    feed = FeedChecks(endpoint, 50, {date(2024, 1, 2): 50, date(2024, 1, 6): 100})
    return monitored(NAMES, read_monitoring(NAMES, sheet(*rows), cutoff=None), feed)["Unsafe"]


@pytest.mark.parametrize(
    ("day", "read", "is_shown"),
    [(1, 40, True), (1, 49, False), (1, 55, False), (2, 50, True), (3, 51, False), (4, 75, True), (5, 99, False)],
)
def test_no_count_is_shown_close_to_a_check_of_the_prevalence_feed(day, read, is_shown):
    assert bool(beside_a_feed((day, "", read, 9)).checks) == is_shown
    assert bool(beside_a_feed((day, "A", read, 9)).groups["site"]) == is_shown
    assert beside_a_feed((day, "", read, 9), endpoint="Another share").checks


def test_groups_with_no_total_are_shown_as_each_grows():
    assert read_at_sites((1, "A", 40, 9), (1, "B", 10, 3), (2, "A", 41, 9), (2, "B", 25, 8)) == {"A": 40, "B": 25}


@pytest.mark.parametrize(("found", "notices"), [(29, 1), (30, 0), (40, 0), (41, 1)])
def test_a_share_outside_the_assumed_range_is_named(found, notices):
    assert len(list(monitoring_verdict(NAMES, watched((1, "", 100, found))))) == notices


def test_the_report_says_what_it_lacks():
    assert "does not have their file" in list(monitoring_blocks(NAMES, None))[-1].text
    assert "Too few read" in list(monitoring_blocks(NAMES, watched()))[-1].model_dump_json()


@pytest.mark.parametrize(
    ("row", "problem", "blocks"),
    [
        ((2, "", 60, 61), "More were found", True),
        ((2, "", 40, 10), "The count falls", True),
        ((1, "", 55, 10), "An earlier row has the same", True),
        ((2, "", 60.5, 10), "This is not a count", True),
        ("2024-01-02,Unsafe,A,East,60,10", "The row names two groups", True),
        (",Unsafe,,,60,10", "The counts have no date", True),
        ("2024-01-02,Secret,,,60,10", "The plan does not monitor", False),
    ],
)
def test_faulty_counts_are_found(row, problem, blocks):
    table = sheet((1, "", 50, 10), row)
    read_monitoring(NAMES, table, cutoff=None)
    assert [(f.problem.startswith(problem), f.rows, f.blocking) for f in table.findings] == [(True, (3,), blocks)]


@pytest.mark.parametrize(
    "fields",
    [{"shares": [{"name": "A"}, {"name": "a"}]}, {"shares": [{"name": "A", "expected": [0.4, 0.3]}]}, {"by": "read"}],
)
def test_a_section_that_contradicts_itself_is_refused(fields):
    with pytest.raises(ValidationError):
        Monitoring.model_validate({"shares": [{"name": "A"}]} | fields)


def test_an_amendment_keeps_the_steps_of_counts_that_have_been_shown():
    def plan(feed=None, every=None, share="A"):
        return plan_of(
            section_with(
                prevalence=feed and {"width": 0.15, "every": feed},
                monitoring=every and {"shares": [{"name": share}], "every": every},
            )
        )

    def refusal(*versions, held=(1,)):
        return " ".join(amendment_faults(versions[:-1], versions[-1], held))

    assert refusal(plan(feed=50), plan(feed=33)).endswith("Keep `prevalence.every: 50`.")
    assert refusal(plan(every=25, share="B"), plan(every=33, share="B")).endswith("Keep `monitoring.every: 25`.")
    assert refusal(plan(feed=50), plan(), plan(feed=33))
    assert refusal(plan(every=25), plan(feed=50))
    assert refusal(plan(feed=50), plan(every=25))
    assert not refusal(plan(feed=50), plan(feed=50, every=25))
    assert not refusal(plan(feed=50), plan(feed=33), held=())

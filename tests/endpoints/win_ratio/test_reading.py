"""Reading a hierarchy, and which level decides a pair."""

import pytest

from app.intake.comparison import Digest, compare
from app.intake.drafting import draft_plan
from app.intake.files import read_tables
from app.plans.loading import load_plan
from app.tables.findings import UnusableData
from tests.endpoints.win_ratio.cases import (
    CUTOFF,
    DEATH,
    SCORE,
    STAYS,
    dated_plan,
    decided,
    hierarchy,
    reviewed,
    subjects,
)
from tests.support.reviews import Reviewed, csv, read

TIED = [[0, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("treated", "control", "expected"),
    [
        ("01-01,100,0,5,0", "01-01,50,1,0,9", [[1, 0, 0], [0, 0, 0]]),
        # Censored before the other's death, and with more stays than the other's unfinished count.
        ("01-01,40,0,2,0", "01-01,50,1,1,9", [[0, 0, 0], [0, 0, 1]]),
        ("01-01,100,0,1,0", "01-01,50,0,2,9", [[0, 1, 0], [0, 0, 0]]),
        ("01-01,50,0,0,", "01-01,100,0,2,9", TIED),
        ("01-01,,,,5.1", "01-01,50,1,3,0.1", [[0, 0, 1], [0, 0, 0]]),
        ("01-01,100,0,0,4.9", "01-01,100,0,0,0", TIED),
        # The control's death and count both run past the cut-off.
        ("01-01,100,0,0,0", "12-01,60,1,4,0", TIED),
    ],
)
def test_the_first_level_that_can_decides(treated, control, expected):
    assert decided(reviewed(f"T,{treated}", f"C,{control}")) == expected


def test_a_measurement_within_its_window_decides_nothing():
    endpoint = hierarchy(DEATH, SCORE | {"window_days": 90})
    review = reviewed("T,01-01,9,0,,20", "C,01-01,9,0,,0", "C,12-01,9,0,,0", "C,12-01,,,,0", endpoint=endpoint)
    total = review.closed.endpoints["primary"].outcomes.total
    assert (decided(review), total.n, total.pending, total.series["awaited"]) == ([[0, 1], [0, 0]], 3, 1, [0, 1])


def test_the_endpoints_window_cuts_every_time_and_keeps_the_unfinished_out():
    rows = "T,01-01,300,0,,", "C,01-01,100,1,,", "C,01-01,101,1,,", "C,12-01,5,1,,"
    review = reviewed(*rows, endpoint=hierarchy(DEATH, window_days=100))
    assert (decided(review), review.closed.endpoints["primary"].outcomes.total.pending) == ([[1], [0]], 1)


def test_a_good_event_is_won_by_the_one_who_has_it_sooner():
    endpoint = hierarchy(DEATH | {"better": "higher"})
    assert decided(reviewed("T,01-01,9,1,,", "C,01-01,20,0,,", "C,01-01,5,0,,", endpoint=endpoint)) == [[1], [0]]


@pytest.mark.parametrize(
    ("cells", "column"), [("-1,0,0,0", "days"), ("9,maybe,0,0", "died"), ("9,0,1.5,0", "stays"), ("9,0,0,x", "score")]
)
def test_a_bad_cell_blocks_and_is_named(cells, column):
    with pytest.raises(UnusableData, match=f"subjects.csv.*row 3.*{column}"):
        read(dated_plan(), subjects("C,01-01,9,0,0,0", f"T,01-01,{cells}"), cutoff=CUTOFF)


def test_each_level_may_have_its_own_table():
    times = csv("adtte.csv", "id,PARAMCD,AVAL,CNSR\n1,OS,90,1\n2,OS,90,1\n1,HF,10,0\n2,HF,90,1\n")
    tables = {code: {"file": "adtte.csv", "where": {"column": "PARAMCD", "is": code}} for code in ("OS", "HF")}
    levels = [
        {"label": code, "type": "time-to-event", "table": code, "time": "AVAL", "censored": "CNSR"} for code in tables
    ]
    plan = dated_plan(hierarchy(*levels, SCORE), tables=tables)
    review = Reviewed(plan, subjects("T,01-01,,,,9", "C,01-01,,,,0"), times, cutoff=CUTOFF)
    assert decided(review) == [[0, 0, 0], [0, 1, 0]]


def test_a_change_since_the_last_snapshot_is_found_on_its_level():
    plan = dated_plan()
    before = read(plan, subjects("T,01-01,50,0,1,3", "C,01-01,50,0,2,3"), cutoff=CUTOFF)
    now = read(plan, subjects("T,01-01,80,1,2,4", "C,01-01,80,0,1,3"), cutoff=CUTOFF)
    found = compare(plan, now, Digest.from_bytes(Digest.of(plan, before).to_bytes()))
    assert [(each.column, each.subjects) for each in found.findings] == [("stays", ("2",)), ("score", ("1",))]


def test_a_count_over_more_than_its_window_is_reported():
    intake = read(dated_plan(hierarchy(STAYS)), subjects("T,01-01,200,0,1,", "C,01-01,101,0,1,"), cutoff=CUTOFF)
    assert [each.column for each in intake.findings if each.prominent] == ["days"]


def test_a_starter_plan_is_drafted_from_several_columns():
    rows = (f"{n},{'TC'[n % 2]},{n + 5},{n + 9},{int(n % 3 == 0)},{int(n % 5 == 0)},{n % 4}" for n in range(40))
    upload = csv("subjects.csv", "\n".join(["id,arm,stroke_days,death_days,death,stroke,stays", *rows]))
    text = draft_plan(read_tables(upload.name, upload.content), outcome="death, stroke,stays")
    levels = load_plan("plan.yaml", text).endpoints["primary"].components
    assert [each.outcome_columns() for each in levels] == [
        ["death_days", "death"],
        ["stroke_days", "stroke"],
        ["stays"],
    ]

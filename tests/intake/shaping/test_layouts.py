"""One trial in several layouts gives one result, and a finding points into the file as it was sent."""

from datetime import date

import pytest

from app.language.problems import InvalidPlan
from app.plans.terms import adoption_of
from app.tables.findings import UnusableData
from tests.support.reviews import bounds_rule, csv, plan_with, read

SUBJECTS = {"id": "id", "enrolled": "day"}
SCORE = {"label": "Score", "type": "continuous", "table": "scores", "column": "score", "better": "lower"}
WIDE = csv(
    "all.csv",
    """
    id,day,arm,s4,d4,s8,d8,ae1,on1,ae2,on2
    1,2024-01-01,T,10,2024-01-29,11,2024-02-26,Rash,2024-01-09,Cough,2024-01-10
    2,2024-01-01,C,20,2024-01-30,,,,,Rash,2024-01-11
    3,2024-01-01,C,30,2024-01-28,33,2024-02-27,,,,
    """,
)
VISITS = {"name": "visit", "rows": {"Week 4": {"score": "s4", "on": "d4"}, "Week 8": {"score": "s8", "on": "d8"}}}
SLOTS = {"name": "slot", "rows": {n: {"term": f"ae{n}", "start": f"on{n}"} for n in "12"}}
WINDOWS = [{"name": "Week 4", "day": 29, "from": 22, "to": 36}, {"name": "Week 8", "day": 57, "from": 50}]
AT_WEEK_8 = {"column": "visit", "is": "Week 8"}


def wide(unpivot=VISITS, **sections):
    events = {"term": "term", "start": "start", "unpivot": SLOTS}
    tables = {"scores": {"unpivot": unpivot, "where": AT_WEEK_8}}
    return plan_with(endpoint=SCORE, subjects=SUBJECTS, **{"tables": tables, "adverse_events": events} | sections)


def windowed(where=AT_WEEK_8, **fields):
    visit = {"type": "visit-window", "in": "scores", "date": "on", "since": "day", "windows": WINDOWS} | fields
    sections = {"tables": {"scores": {"where": where}}, "derived": {"visit": visit}, "rules": bounds_rule()}
    return plan_with(endpoint=SCORE, subjects=SUBJECTS, **sections)


def gist(intake):
    events = intake.data.adverse_events.rows[["subject", "term"]].to_numpy().tolist()
    return intake.data.outcomes["primary"]["value"].dropna().to_dict(), events, intake.key.table["assigned"].tolist()


def test_a_wide_file_and_a_long_one_give_what_tidy_tables_would():
    long = csv(
        "all.csv",
        """
        id,form,day,arm,score,term
        1,entry,2024-01-01,T,,
        1,ae,2024-01-09,,,Rash
        1,ae,2024-01-10,,,Cough
        1,week 8,2024-02-26,,11,
        2,entry,2024-01-01,C,,
        2,ae,2024-01-11,,,Rash
        3,entry,2024-01-01,C,,
        3,week 8,2024-02-27,,33,
        """,
    )
    entry, event, visit = ({"where": {"column": "form", "is": form}} for form in ("entry", "ae", "week 8"))
    events = {"term": "term", "start": "day"} | event
    filtered = plan_with(endpoint=SCORE, subjects=SUBJECTS | entry, adverse_events=events, tables={"scores": visit})
    tidy = {"1": 11, "3": 33}, [["1", "Rash"], ["1", "Cough"], ["2", "Rash"]], ["Treatment", "Control", "Control"]
    for intake in (read(wide(), WIDE), read(filtered, long)):
        assert (gist(intake), intake.findings) == (tidy, [])


def test_a_finding_names_the_files_own_row_and_column():
    dirty = WIDE.content.replace(b",33,", b",high,").replace(b"2024-01-09", b"soon").replace(b"2024-01-11", b"soon")
    with pytest.raises(UnusableData) as raised:
        read(wide(), csv("all.csv", dirty.decode()))
    places = [(each.column, each.rows) for each in raised.value.findings]
    assert places == [("on1", (2,)), ("on2", (3,)), ("s8", (4,))]
    with pytest.raises(UnusableData, match="column s8: The plan reads this column"):
        read(wide(), csv("all.csv", WIDE.content.decode().replace("s8", "z")))


@pytest.mark.parametrize(
    ("fields", "scores"),
    [({}, {"1": 3, "2": 6}), ({"keep": "first"}, {"1": 1, "2": 6}), ({"keep": "last"}, {"1": 4, "2": 6})],
)
def test_a_window_keeps_one_row_of_those_that_its_table_counts(fields, scores):
    # Day 57 is 26 February. The rows of subject 1 are on days 50, 55, 59 and 70, and that of subject 3 on day 49.
    rows = ["1,2024-02-19,1,a", "1,2024-02-24,2,a", "1,2024-02-28,3,a", "1,2024-03-10,4,a", "1,2024-02-26,5,b"]
    rows += ["2,2024-03,6,a", "2,2024-05-02,7,a", "3,2024-02-18,8,a", "3,2024-02,9,a"]
    plan = windowed({"all": [AT_WEEK_8, {"column": "test", "is": "a"}]}, **fields)
    subjects = csv("subjects.csv", "id,day\n1,2024-01-01\n2,2024-01-01\n3,2024-01-01\n")
    intake = read(plan, subjects, csv("scores.csv", "\n".join(["id,on,score,test", *rows])), cutoff=date(2024, 5, 1))
    assert intake.data.outcomes["primary"]["value"].dropna().to_dict() == scores
    assert [(each.column, each.rows) for each in intake.findings] == [("on", (10,))]


def test_reshaping_that_changes_an_outcomes_data_changes_its_hypothesis():
    rows, rules = VISITS["rows"], bounds_rule()
    swapped = VISITS | {"rows": dict(zip(rows, reversed(rows.values()), strict=True))}
    reordered = VISITS | {"rows": dict(reversed(rows.items()))}
    plans = [wide(rules=rules), wide(reordered, rules=rules), wide(swapped, rules=rules)]
    plans += [
        wide(rules=rules, reading={"missing": 99}),
        windowed(),
        windowed(keep="last"),
        windowed(windows=WINDOWS[1:]),
    ]
    first, same, *others = (adoption_of(plan).terms.test("primary").hypothesis for plan in plans)
    assert (first, len({first, *others})) == (same, 6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wide({"name": "visit", "rows": {"Week 8": {"score": "ARM"}}}), "`ARM` holds the key"),
        (lambda: wide({"name": "visit", "rows": {"Week 8": {"score": "trt01p"}}}), "is named like an arm"),
        (lambda: wide({"name": "id", "rows": {"Week 8": {"score": "s8"}}}), "says whose each row is"),
        (lambda: wide(baseline=[{"column": "arm@baseline", "type": "category"}]), "`arm` holds the key"),
        (lambda: wide(adverse_events={"term": "t", "where": {"column": "arm", "is": "T"}}), "`arm` holds the key"),
        (lambda: windowed(windows=[WINDOWS[0] | {"to": 50}, WINDOWS[1]]), "“Week 4” must end"),
        (lambda: wide(VISITS | {"nam": "x"}), "no field `nam`. Did you mean `name`?"),
        (lambda: windowed(kept="x"), "no field `kept`. Did you mean `keep`?"),
        (lambda: windowed(complete="x"), "no field `complete`. Remove it"),
    ],
)
def test_a_plan_is_refused(make, message):
    with pytest.raises(InvalidPlan) as raised:
        make()
    assert message in str(raised.value)

"""Reading visits from rows or from columns, and cutting them at the cut-off."""

from datetime import date

import pandas as pd
import pytest

from app.analysis.timing import likeliest_review
from app.language.problems import InvalidPlan
from app.plans.terms import adoption_of
from app.tables.findings import UnusableData
from tests.endpoints.repeated_measures.cases import EXPECTED, LONG, TABLES, WIDE, by_visit, table, upload
from tests.support.drafts import drafted_estimate
from tests.support.reviews import bounds_rule, csv, plan_with, read

DATED = {"id": "id", "enrolled": "start"}
TIMED = LONG | {"visits": [{"name": "Week 2", "day": 14}, {"name": "Week 4", "day": 28}], "date": "adt"}
SUBJECTS = csv("subjects.csv", "id,arm,start\n1,C,2024-01-01\n2,T,2024-01-01\n3,T,2024-01-25")


def intake(*rows, cutoff=date(2024, 1, 28), **fields):
    scores = csv("scores.csv", "\n".join(["id,avisit,adt,aval,base", "1,Week 2,2024-01-15,20,25", *rows]))
    return read(plan_with(endpoint=TIMED | fields, tables=TABLES, subjects=DATED), SUBJECTS, scores, cutoff=cutoff)


@pytest.mark.parametrize("baseline", [{"baseline": "w0"}, {"subject_baseline": "w0"}, {"baseline_visit": "Day 1"}])
def test_rows_in_any_order_give_what_columns_give_and_so_does_a_supporting_endpoint(baseline):
    rows, endpoint = table(), LONG | baseline
    before = rows.assign(avisit="Day 1" if "baseline_visit" in baseline else "Baseline", aval=rows["w0"])
    scores = pd.concat([by_visit(rows), before]).sample(frac=1, random_state=1)[["id", "avisit", "aval", "w0"]]
    plan = plan_with(
        endpoints={"primary": WIDE, "long": endpoint}, supporting_endpoints={"other": endpoint}, tables=TABLES
    )
    data = read(plan, upload("subjects", rows), upload("scores", scores)).data
    pd.testing.assert_frame_equal(data.outcomes["long"], data.outcomes["primary"])
    assert data.supporting.outcomes["other"]["visit3"].equals(data.outcomes["primary"]["visit3"])


@pytest.mark.parametrize(
    ("row", "column", "problem"),
    [
        ("1,week 2,2024-01-16,21,25", "avisit", "More than one value"),
        ("1,Week 3,2024-01-22,21,25", "avisit", "Unknown visit"),
        ("1,Week 4,2024-01-27,high,25", "aval", "Not a number"),
        ("1,Week 4,2024-01-27,1e200,25", "aval", "too large"),
        ("1,Week 4,2024-01-27,21,26", "base", "baseline differs"),
        (",Week 4,2024-01-27,21,25", "id", "blank"),
    ],
)
def test_a_bad_row_blocks_and_is_named(row, column, problem):
    with pytest.raises(UnusableData, match=f"scores.csv, rows? .*3, column {column}: .*{problem}"):
        intake(row, baseline="base")


@pytest.mark.parametrize(
    ("row", "is_reported"),
    [
        ("1,Week 2,2024-01-16,,25", False),
        ("1,Week 2,2024-01-16,-9,25", False),
        ("1,Unscheduled,2024-01-16,7,25", False),
        ("1,,2024-01-16,7,25", True),
        ("9,Week 2,2024-01-16,7,25", True),
    ],
)
def test_a_row_that_is_no_planned_value_is_left_out(row, is_reported):
    found = intake(row, missing=-9, other_visits="Unscheduled")
    assert found.data.outcomes["primary"]["visit1"].dropna().tolist() == [20]
    assert any(each.rows == (3,) for each in found.findings) == is_reported


@pytest.mark.parametrize(
    ("held", "cutoff", "counts"),
    [
        ("2024-01-28", 28, True),
        ("2024-01-31", 30, False),
        # The visit is planned for 29 January, which decides where the date cannot.
        ("", 28, False),
        ("", 29, True),
        ("2024-01", 28, False),
        ("2024-01", 29, True),
    ],
)
def test_a_visit_counts_if_it_was_held_by_the_cutoff(held, cutoff, counts):
    found = intake(f"1,Week 4,{held},12,25", cutoff=date(2024, 1, cutoff))
    assert found.data.outcomes["primary"]["value"].dropna().tolist() == ([12] if counts else [])
    assert any("after the cut-off" in each.problem for each in found.findings) != counts


def test_one_without_a_visit_is_pending_until_the_tested_visit_is_due():
    assert intake(cutoff=date(2024, 2, 1)).data.outcomes["primary"]["pending"].tolist() == [False, False, True]


def test_values_with_neither_date_nor_day_count_with_a_warning():
    found = read(plan_with(endpoint=WIDE), upload("subjects", table()), cutoff=date(2024, 1, 1))
    assert found.data.outcomes["primary"]["value"].count() == table()["w8"].count()
    assert sum(each.prominent for each in found.findings) == 1


@pytest.mark.parametrize(("cutoff", "review"), [(date(2024, 1, 20), 1), (date(2024, 3, 1), 2)])
def test_the_final_analysis_is_not_chosen_while_visits_are_to_come(cutoff, review):
    visits = [each | {"day": day} for each, day in zip(WIDE["visits"], (14, 28, 56), strict=True)]
    plan = plan_with(sizes=(40, 88), endpoint=WIDE | {"visits": visits}, subjects=DATED)
    data = read(plan, upload("subjects", table().assign(start="2024-01-01", w2=1)), cutoff=cutoff).data
    assert likeliest_review(plan, data, after=0) == review


@pytest.mark.parametrize(
    "endpoint",
    [
        WIDE | {"tested": "Week 9"},
        WIDE | {"baseline": "w2"},
        WIDE | {"subject_baseline": "age"},
        WIDE | {"visits": WIDE["visits"][:1] * 2},
        WIDE | {"visits": [each | {"day": 7} for each in WIDE["visits"]]},
        WIDE | {"visits": LONG["visits"]},
        LONG | {"table": None},
        LONG | {"subtract_baseline": True},
        LONG | {"column": "CHG", "baseline": "BASE", "subtract_baseline": True},
    ],
)
def test_an_endpoint_that_contradicts_itself_is_refused(endpoint):
    with pytest.raises(InvalidPlan):
        plan_with(endpoint=endpoint, tables=TABLES, subjects=DATED)


def test_the_hypothesis_changes_with_the_visit_tested():
    def hypothesis(**fields):
        plan = plan_with(endpoint=WIDE | {"expected": EXPECTED} | fields, rules=bounds_rule())
        return adoption_of(plan).terms.test("primary").hypothesis

    assert hypothesis() == hypothesis(tested="Week 8", unit="points") != hypothesis(tested="Week 4")


def test_a_plan_drafted_from_columns_fits_the_model():
    rows = table().rename(columns={f"w{week}": f"pain_week{week}" for week in (0, 2, 4, 8)})
    assert drafted_estimate(upload("subjects", rows), outcome="pain_week8") == pytest.approx(-1.0759163, abs=1e-4)


def test_a_plan_drafted_from_adam_leaves_out_what_was_carried_forward():
    rows, names = table(), {"id": "USUBJID", "avisit": "AVISIT", "aval": "AVAL", "w0": "BASE", "arm": "TRT01P"}
    seen = by_visit(rows)
    carried = rows[rows["w8"].isna()].assign(avisit="Week 8", aval=99, DTYPE="LOCF")
    scores = pd.concat([seen, carried, seen.assign(avisit="End of Treatment")]).assign(PARAMCD="PAINTOT")
    scores = scores[["id", "PARAMCD", "avisit", "aval", "w0", "DTYPE"]].rename(columns=names)
    uploads = upload("adsl", rows[["id", "arm"]].rename(columns=names)), upload("adqs", scores)
    assert drafted_estimate(*uploads) == pytest.approx(-1.0759163, abs=1e-4)


@pytest.mark.parametrize(("weeks", "beside"), [(["w0"], []), ([], ["pain_baseline"])])
def test_a_plan_drafted_from_a_plain_table_of_visits_finds_the_baseline(weeks, beside):
    rows = table().assign(pain_baseline=lambda each: each["w0"])
    scores = rows.melt("id", [*weeks, "w2", "w4", "w8"], "week", "pain")
    scores = scores.assign(week=scores["week"].str[1:]).dropna()
    files = upload("subjects", rows[["id", "arm", "site", *beside]]), upload("scores", scores)
    assert drafted_estimate(*files) == pytest.approx(-1.0759163, abs=1e-4)

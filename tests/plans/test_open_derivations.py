"""A derived column that rests on an outcome is refused only where the open report would show it."""

import json

import pytest
import yaml

from app.language.problems import InvalidPlan
from app.plans.disclosures import disclosures
from app.plans.loading import load_plan
from app.plans.withheld_parts import withheld_parts

PLAN = yaml.safe_load("""
title: A trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: USUBJID, enrolled: RANDDT}
enrolment: {target: 200}
endpoints:
  score: {label: Score, type: continuous, table: week-8, column: AVAL, better: lower}
tables:
  week-8: {file: adqs, where: {all: [{column: PARAMCD, is: SCORE}, {column: AVISIT, is: Week 8}]}}
reviews: [{name: Final, subjects: 200}]
derived:
  scored: {type: from-rows, table: week-8, take: any}
""")
AT_BASELINE = {"column": "ABLFL", "is": "Y"}
OF_SCORE = {"column": "PARAMCD", "is": "SCORE"}


def plan_with(**sections):
    merged = {name: PLAN[name] | each if name in PLAN else each for name, each in sections.items()}
    return load_plan("plan.json", json.dumps(PLAN | merged))


def picked(table, take, column, **fields):
    return {"type": "from-rows", "table": table, "take": take, "column": column, "date": column, **fields}


def test_a_full_analysis_set_is_left_out_or_warned_of():
    full = {"label": "Full", "where": {"column": "scored", "is": "Y"}}
    assert withheld_parts(plan_with(populations={"full": full})).populations == {"full": ["scored"]}
    [warning] = disclosures(plan_with(populations={"full": full | {"open": True}}))
    assert "“Full” reads scored, and the sponsor sees its size" in warning


def test_a_characteristic_is_refused_with_a_remedy_that_works():
    with pytest.raises(InvalidPlan, match="their own entry of `tables`"):
        plan_with(baseline=[{"column": "scored", "type": "category"}])


def test_the_last_contact_may_come_from_an_outcomes_table_and_stays_closed():
    plan = plan_with(
        subjects={"last_seen": "seen"},
        derived={"seen": picked("week-8", "last", "ADT")},
        populations={"seen": {"label": "Seen", "where": {"column": "seen", "is_not": [None]}}},
    )
    assert list(withheld_parts(plan).populations) == ["seen"]


def test_starting_dates_may_share_a_table_with_the_deaths_and_the_last_doses():
    plan = plan_with(
        subjects={"enrolled": "start", "first_dose": "first"},
        tables={"ds": {}, "ex": {}},
        derived={
            "start": picked("ds", "first", "DSSTDTC", where={"column": "DSDECOD", "is": "RANDOMIZED"}),
            "death": picked("ds", "first", "DSSTDTC", where={"column": "DSDECOD", "is": "DEATH"}),
            "first": picked("ex", "first", "EXSTDTC"),
            "last": picked("ex", "last", "EXSTDTC"),
            "age": {"type": "duration", "start": "BRTHDTC", "end": "start", "unit": "years"},
        },
        conduct={"death_date": "death", "exposure": {"last_dose": "last"}},
        baseline=[{"column": "age", "type": "number"}],
        populations={
            name: {"label": name, "where": {"column": name, "is_not": [None]}} for name in ("start", "first", "death")
        },
    )
    assert (list(withheld_parts(plan).populations), withheld_parts(plan).baseline) == (["death"], [])


@pytest.mark.parametrize(
    ("table", "summary", "withheld"),
    [
        ({}, {}, [0]),
        (PLAN["tables"]["week-8"], {}, [0]),
        ({"where": AT_BASELINE}, {}, []),
        ({}, {"where": AT_BASELINE}, []),
        ({}, {"column": "BASE"}, []),
        ({"file": "advs"}, {}, []),
        ({}, {"column": "CHG"}, [0]),
        ({}, {"column": None, "take": "count"}, [0]),
        ({"where": OF_SCORE}, {}, [0]),
        ({}, {"where": OF_SCORE}, [0]),
        ({"where": OF_SCORE}, {"where": AT_BASELINE}, []),
    ],
)
def test_an_outcome_is_closed_through_a_second_table_on_its_file(table, summary, withheld):
    plan = plan_with(
        tables={"again": {"file": "adqs"} | table},
        derived={"shown": {"type": "from-rows", "table": "again", "take": "mean", "column": "AVAL"} | summary},
        baseline=[{"column": "shown", "type": "number"}],
    )
    assert withheld_parts(plan).baseline == withheld


DEATH = picked("ds", "first", "DSSTDTC", where={"column": "DSDECOD", "is": "DEATH"})


def test_the_last_of_all_dispositions_is_no_date_of_enrolment():
    with pytest.raises(InvalidPlan, match="The open report reads `start`"):
        plan_with(
            subjects={"enrolled": "start"},
            tables={"ds": {}},
            derived={"start": picked("ds", "last", "DSSTDTC"), "death": DEATH},
            conduct={"death_date": "death"},
        )


def test_only_the_first_reason_for_stopping_may_share_a_table_with_the_deaths():
    def stopping(take):
        return plan_with(
            tables={"ds": {}},
            derived={
                "death": DEATH,
                "on": picked("ds", take, "DSSTDTC"),
                "why": picked("ds", take, "DSDECOD", date="DSSTDTC"),
            },
            conduct={"death_date": "death", "discontinuation": {"reason": "why", "date": "on"}},
            populations={"stayed": {"label": "Stayed", "where": {"column": "why", "is": [None]}}},
        )

    assert list(withheld_parts(stopping("first")).populations) == ["stayed"]
    with pytest.raises(InvalidPlan, match="The open report reads `why`"):
        stopping("last")


def test_open_adverse_events_may_be_timed_from_the_last_dose_but_not_from_a_death():
    def timed(since):
        return plan_with(
            open=["pooled-safety"],
            tables={"ex": {}},
            adverse_events={"term": "AEDECOD", "special_interest": {"Late": {"column": "day", "above": 31}}},
            derived={
                "last": picked("ex", "last", "EXENDTC"),
                "day": {"type": "study-day", "in": "adverse_events", "date": "AESTDTC", "since": since},
            },
            conduct={"death_date": "DTHDTC", "exposure": {"last_dose": "last"}},
        )

    assert not withheld_parts(timed("last")).has_safety
    with pytest.raises(InvalidPlan, match="through `DTHDTC`"):
        timed("DTHDTC")


def test_the_baseline_of_a_derived_change_is_shown_but_not_the_change():
    def listing(column):
        score = {"type": "from-rows", "table": "qs", "take": "mean", "column": "QSSTRESN"}
        return plan_with(
            tables={"qs": {}},
            derived={
                "before": score | {"where": AT_BASELINE},
                "after": score | {"where": {"column": "VISIT", "is": "WEEK 8"}},
                "change": {"type": "arithmetic", "add": "after", "subtract": "before"},
            },
            endpoints={"score": {"label": "Change", "type": "continuous", "column": "change", "better": "lower"}},
            baseline=[{"column": column, "type": "number"}],
        )

    assert withheld_parts(listing("before")).baseline == []
    with pytest.raises(InvalidPlan, match="The open report reads `change`"):
        listing("change")

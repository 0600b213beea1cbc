"""Doses and closed deviations stay behind a mask, whatever else reads their columns."""

import pytest

from app.analysis.lists import names
from tests.support.reviews import BINARY, Reviewed, plan_with, subjects_of

REVIEWS = [{"name": "Safety", "subjects": 40, "tests": "safety", "masked": True}, {"name": "Final", "subjects": 80}]
CONDUCT = {
    "exposure": {"doses": [{"column": "mg", "label": "Dose"}]},
    "deviations": {"category": "deviation", "open_categories": "Missed visit"},
}
SUBJECTS = subjects_of(
    {"arm": arm, "y": 0, "sex": "F", "mg": odd, "level": odd, "age": 999 if n < 3 else 40 + n, "deviation": deviation}
    for arm, odd, deviation in (("T", 777, "Pump failed"), ("C", 0, "Missed visit"))
    for n in range(20)
)


def reviewed(*analyses, is_lifted=False, keep_roster=None, **sections):
    analyses = [each | {"title": "Added", "at": "every"} for each in analyses]
    plan = plan_with(reviews=REVIEWS, conduct=CONDUCT, analyses=analyses, **sections)
    return Reviewed(plan, SUBJECTS, mask_is_lifted=is_lifted, keep_roster=keep_roster)


def test_no_table_gives_a_deviation_or_a_dose_because_the_open_report_reads_its_column():
    review = reviewed(
        {"type": "counts", "terms": ["deviation"]},
        {"type": "counts", "terms": ["copy"]},
        {"type": "description", "columns": [{"column": "mg", "type": "number"}]},
        {"type": "counts", "terms": ["sex"]},
        derived={"copy": {"type": "cases", "cases": [{"column": "deviation"}]}},
        populations={"dosed": {"label": "Dosed", "where": {"column": "mg", "at_least": 0}}},
        baseline=[{"column": "sex", "label": "Sex", "type": "category"}],
    )
    assert review.results.supporting.withheld == [0, 1, 2]
    assert "Pump failed" not in review.results.model_dump_json()


@pytest.mark.parametrize("is_lifted", [False, True])
def test_a_data_check_gives_no_rows_and_values_of_a_withheld_column(is_lifted):
    text = reviewed(
        {"type": "description", "columns": [{"column": column, "type": "number"} for column in ("level", "age")]},
        baseline=[{"column": "age", "label": "Age", "type": "number"}],
        is_lifted=is_lifted,
    ).text
    assert [f"column {column}" in text for column in ("mg", "level", "age")] == [is_lifted, is_lifted, True]
    assert ("A finding could tell the arms apart" in text) != is_lifted


@pytest.mark.parametrize("is_lifted", [False, True])
def test_no_population_or_baseline_characteristic_gives_a_dose_or_a_deviation(is_lifted):
    rosters = []
    review = reviewed(
        {"type": "counts", "terms": ["band"]},
        {"type": "counts", "terms": ["sex"], "population": "full"},
        {"type": "counts", "terms": ["sex"], "population": "women"},
        derived={"band": {"type": "bands", "column": "mg", "cuts": [500], "labels": ["Low", "High"]}},
        populations={
            "full": {"label": "Full dose", "where": {"column": "band", "is": "High"}},
            "kept": {"label": "Pump worked", "where": {"column": "deviation", "is_not": "Pump failed"}},
            "women": {"label": "Women", "where": {"column": "sex", "is": "F"}},
        },
        baseline=[
            {"column": "mg", "label": "Planned dose", "type": "number"},
            {"column": "sex", "label": "Sex", "type": "category"},
        ],
        open=["pooled-outcomes"],
        is_lifted=is_lifted,
        keep_roster=rosters.append,
    )
    assert review.results.supporting.withheld == ([] if is_lifted else [0, 1])
    assert [each in review.text for each in ("Full dose", "Pump worked", "Planned dose")] == [is_lifted] * 3
    sheets = rosters[0]().sheets
    assert [names.population(each).sheet in sheets for each in ("full", "women")] == [is_lifted, True]


def test_the_population_of_a_safety_test_is_shown_whatever_it_reads():
    review = reviewed(
        populations={"dosed": {"label": "Dosed", "where": {"column": "mg", "at_least": 0}}},
        endpoint=BINARY | {"population": "dosed"},
        rules={"safety": {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}},
    )
    assert (review.results.mask, list(review.closed.populations)) == ("masked", ["dosed"])

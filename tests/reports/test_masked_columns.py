"""Doses and closed deviations stay behind a mask, whatever else reads their columns."""

import pytest

from tests.support.reviews import Reviewed, plan_with, subjects_of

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


def reviewed(*analyses, is_lifted=False, **sections):
    analyses = [each | {"title": "Added", "at": "every"} for each in analyses]
    plan = plan_with(reviews=REVIEWS, conduct=CONDUCT, analyses=analyses, **sections)
    return Reviewed(plan, SUBJECTS, mask_is_lifted=is_lifted)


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

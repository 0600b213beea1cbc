"""Reading counts and their times at risk."""

from datetime import date

import pytest
from pytest import approx

from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from app.tables.findings import UnusableData
from tests.endpoints.counts.cases import COUNTS, table
from tests.support.drafts import drafted_estimate
from tests.support.reviews import Reviewed, csv, plan_with, read, subjects_of

DATED = {"id": "id", "enrolled": "start"}


def subjects(*rows):
    return csv("subjects.csv", "\n".join(["id,arm,start,events,days", "1,C,2024-01-01,2,100", *rows]))


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ("1.5,100", "events"),
        ("-1,100", "events"),
        ("two,100", "events"),
        ("1,-3", "days"),
        ("1,0", "days"),
        ("2,1e-300", "days"),
        ("2,1e308", "days"),
    ],
)
def test_a_bad_cell_blocks_and_is_named(cells, column):
    with pytest.raises(UnusableData, match=f"subjects.csv.*row 3.*{column}"):
        read(plan_with(endpoint=COUNTS), subjects(f"2,T,2024-01-01,{cells}"))


def test_a_count_is_unknown_without_its_time_or_under_a_missing_code():
    rows = subjects("2,T,2024-01-01,3,", "3,T,2024-01-01,,50", "4,T,2024-01-01,-9,50", "5,T,2024-01-01,0,0")
    outcome = read(plan_with(endpoint=COUNTS | {"missing": -9}), rows).data.outcomes["primary"]
    assert outcome["value"].isna().tolist() == [False, True, True, True, False]


@pytest.mark.parametrize(("count_pending", "analysed"), [(False, 1), (True, 2)])
def test_a_subject_within_the_window_counts_only_if_the_plan_says_so(count_pending, analysed):
    plan = plan_with(endpoint=COUNTS | {"window_days": 100, "count_pending": count_pending}, subjects=DATED)
    review = Reviewed(plan, subjects("2,T,2024-05-01,1,32"), cutoff=date(2024, 6, 1))
    total = review.closed.endpoints["primary"].outcomes.total
    assert (total.n, total.pending) == (analysed, 2 - analysed)


@pytest.mark.parametrize(("days", "findings"), [(32, 0), (33, 1)])
def test_time_past_the_cutoff_is_kept_and_reported(days, findings):
    intake = read(
        plan_with(endpoint=COUNTS, subjects=DATED), subjects(f"2,T,2024-05-01,1,{days}"), cutoff=date(2024, 6, 1)
    )
    assert intake.data.outcomes["primary"]["time"].tolist() == [100, days]
    assert sum(each.prominent and each.column == "days" for each in intake.findings) == findings


def test_the_examples_data_has_its_scenarios_rates_and_dispersion():
    example = load_example("exacerbation-counts")
    data = simulate(example, subjects=6000, seed=2)
    review = Reviewed(example.plan, *data.blinded, data.key, cutoff=data.cutoff)
    arms = review.closed.endpoints["exacerbations"].outcomes.arms.values()
    # Three standard errors are about 8% of a rate, and 0.15 of the dispersion.
    assert [each.figures["rate"] for each in arms] == approx([1.2, 0.87], rel=0.08)
    assert [each.figures["dispersion"] for each in arms] == approx([0.8, 0.8], abs=0.15)


def test_a_drafted_plan_compares_the_counts_over_their_times():
    rows = table().rename(columns={"events": "exacerbations", "days": "days_at_risk"})
    planned = Reviewed(plan_with(endpoint=COUNTS), subjects_of(table())).comparison.estimate.value
    assert drafted_estimate(subjects_of(rows)) == planned


def test_the_figure_has_the_share_of_subjects_with_each_number_of_events():
    review = Reviewed(plan_with(endpoint=COUNTS), subjects("2,T,,0,50", "3,T,,7,50", "4,T,,9,50", "5,T,,,50"))
    assert review.closed.endpoints["primary"].outcomes.total.series["subjects"][:8] == [1, 0, 1, 0, 0, 0, 2, 0]
    assert "66.7% with 6–9" in review.closed_html

"""Unordered categories through a whole review. Values are from R 4.2.2."""

import numpy as np
import pytest
from pytest import approx

from app.checking.check import check_plan
from app.endpoints.categorical.reading import CategoricalReader
from app.endpoints.categorical.simulation import CategoricalSimulator, CategoricalTruth
from app.intake.arrangement import read_uploads
from app.language.problems import InvalidPlan
from app.stats.estimable import NotEstimable
from app.tables.cohort import Cohort
from app.tables.findings import UnusableData
from app.tables.guessing import Candidate
from tests.endpoints.categorical.cases import CATEGORICAL, placed
from tests.support.reviews import Reviewed, bounds_rule, plan_with, read, subjects_of

ROWS = placed([30, 10, 10], [20, 20, 10])


def reviewed(rows, fields=None, **sections):
    return Reviewed(plan_with(endpoint=CATEGORICAL | (fields or {}), **sections), subjects_of(rows))


def overall_p(review):
    return review.closed.endpoints["primary"].contrasts["Treatment"].figures["overall_p"]


def test_the_named_category_decides_and_the_overall_test_is_only_shown():
    analyses = [{"type": "subgroups", "endpoint": "primary", "by": "sex", "at": "every"}]
    review = reviewed(ROWS.assign(sex=["F", "M"] * 50), rules=bounds_rule(), analyses=analyses)
    # prop.test(c(30, 20), c(50, 50), correct = FALSE); chisq.test(rbind(c(30, 10, 10), c(20, 20, 10)))
    assert (review.rule.z, overall_p(review)) == approx((2, 0.06948345122))
    assert review.closed.endpoints["primary"].outcomes.arms["Control"].series["counts"] == [20, 20, 10]
    assert "Home: 30/50 (60.0%) on Treatment" in review.text
    assert review.open.endpoints == {}


def test_a_difference_in_other_categories_moves_no_bound():
    review = reviewed(placed([20, 30, 0], [20, 0, 30]), rules=bounds_rule())
    assert review.rule.z == approx(0) and overall_p(review) < 1e-12


def test_a_sparse_table_has_fishers_test():
    # fisher.test(rbind(c(6, 1, 0), c(2, 3, 2)))
    assert overall_p(reviewed(placed([6, 1, 0], [2, 3, 2]))) == approx(0.1351981352)


@pytest.mark.parametrize("lacking", ["C", ""], ids=["an empty arm", "one category"])
def test_a_table_with_one_row_or_column_has_no_test(lacking):
    rows = ROWS.assign(place=ROWS["place"].mask(ROWS["arm"] == lacking) if lacking else "Care")
    review = reviewed(rows, rules=bounds_rule(), open="pooled-outcomes")
    assert isinstance(overall_p(review), NotEstimable)
    assert "not estimable" in review.text and review.open_text


def test_its_size_is_that_of_a_binary_endpoint():
    expected = {"expected": {"treatment": 0.6, "control": 0.4}}
    binary = {"label": "Discharged to", "type": "binary", "column": "place", "better": "higher"}
    checks = (check_plan(plan_with(endpoint=each | expected, rules=bounds_rule())) for each in (CATEGORICAL, binary))
    first, second = ([table for table in each.tables if table.topic == "size"] for each in checks)
    assert first == second != []


@pytest.mark.parametrize(
    ("event", "fault"),
    [
        ([], "cannot say which arm is better"),
        ("Hotel", "one of the `categories`"),
        (["Home", "Rehab", "Care"], "leave"),
    ],
)
def test_a_plan_must_name_the_category_that_is_judged(event, fault):
    with pytest.raises(InvalidPlan, match=fault):
        plan_with(endpoint=CATEGORICAL | {"event": event})


def test_a_code_that_is_no_category_blocks_and_is_named():
    with pytest.raises(UnusableData, match=r"subjects.csv.*row 2.*place.*Hotel"):
        read(plan_with(endpoint=CATEGORICAL), subjects_of(ROWS.assign(place=["Hotel", *ROWS["place"][1:]])))


def test_a_starter_plan_drafts_a_few_words_as_categories():
    (table,) = read_uploads(plan_with(), [subjects_of(ROWS)])
    fields = CategoricalReader.draft(Candidate(table, "place", ["place"])).fields
    assert plan_with(endpoint=fields).endpoints["primary"].event_name == "Care"


def test_synthetic_subjects_fall_only_in_their_arms_categories():
    arms, endpoint = np.array(["T", "C"] * 50), plan_with(endpoint=CATEGORICAL).endpoints["primary"]
    cohort = Cohort(seed=1, start=None, ids=arms, enrolled=np.zeros(100, dtype=int), arms=arms)
    truth = CategoricalTruth(shares={"T": (1, 1, 0), "C": (0, 0, 1)})
    places = CategoricalSimulator("primary", endpoint, truth, cohort, {}).columns(last_day=1, died=None)["place"]
    assert (set(places[::2]), set(places[1::2])) == ({"Home", "Rehab"}, {"Care"})

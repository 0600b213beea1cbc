"""Reviews by the calendar in a plan, and what each shows."""

from datetime import date

import pytest
from pytest import approx

from app.language.problems import InvalidPlan
from app.language.reviews import RoutineReviews
from app.rules.base.which_review import Occasion
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with

FIRST = {"every_months": 6, "first": "2025-01-31"}
START = date(2024, 8, 31)


@pytest.mark.parametrize(
    ("fields", "cutoffs", "due"),
    [
        ({"every_months": 6}, [], date(2025, 2, 28)),
        (FIRST, [], date(2025, 1, 31)),
        (FIRST, [date(2025, 1, 10)], date(2025, 7, 10)),
        ({"every_months": [3, 4]}, [], date(2024, 11, 30)),
        ({"every_months": [3, 4]}, [date(2024, 12, 1), date(2025, 4, 2)], date(2025, 8, 2)),
        (FIRST | {"every_months": [3, 4]}, [date(2025, 2, 1)], date(2025, 5, 1)),
    ],
)
def test_the_next_is_due_a_set_time_after_the_last_cut_off(fields, cutoffs, due):
    assert RoutineReviews.model_validate(fields).due(START, cutoffs) == due


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"every_months": 6}, "routine_reviews:"),
        (FIRST | {"every_months": 0}, "every_months"),
        (FIRST | {"tests": "sample-size"}, "routine_reviews.tests"),
        (FIRST | {"tests": ["efficacy", "untested-efficacy"]}, "routine_reviews.tests"),
        (FIRST | {"tests": "untested-efficacy", "masked": True}, "routine_reviews.masked"),
    ],
)
def test_what_cannot_be_held_is_refused(fields, place):
    with pytest.raises(InvalidPlan, match=place):
        plan_with(routine_reviews=fields)


def test_untested_efficacy_is_shown_and_spends_nothing():
    plan = plan_with(rules=bounds_rule(), routine_reviews=FIRST | {"tests": "untested-efficacy"})
    review = Reviewed(plan, counts((2, 50), (30, 50)), occasion=Occasion.routine(plan, 1))
    (contrast,) = review.results.closed.endpoints["primary"].contrasts.values()
    assert contrast.comparison.estimate.value == approx(-0.56)
    assert (review.results.ledger[-1].looks, review.results.ledger[-1].rejections) == ((), ())
    assert "Efficacy results are for information only" in review.text


def test_only_its_own_mask_hides_the_arms_at_a_routine_review():
    masks = []
    for masked in (True, False):
        plan = plan_with(routine_reviews=FIRST | {"masked": masked})
        occasions = (
            Occasion.routine(plan, 1),
            Occasion.unscheduled(["safety"]),
            Occasion.unscheduled(["untested-efficacy"]),
        )
        masks.append([each.is_masked(plan) for each in occasions])
    assert masks == [[True, True, False], [False, False, False]]


def test_there_is_no_limit_to_their_number():
    plan, review = plan_with(routine_reviews=FIRST), None
    for count in range(1, 26):
        review = Reviewed(plan, counts((1, 4), (1, 4)), occasion=Occasion.routine(plan, count), after=review)
    assert [each.name for each in review.results.ledger[1:]] == [f"Routine review {n}" for n in range(1, 26)]

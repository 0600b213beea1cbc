"""What the closed report says of a Bayesian rule. test_judgement.py holds the values behind the words."""

import pytest

from tests.support.reviews import Reviewed, counts, plan_with, rows, subjects_of

RULE = {"type": "bayesian", "endpoint": "primary", "success": [0.998, 0.975], "futility_below": 0.08}


@pytest.mark.parametrize(
    ("treated", "controls", "words"),
    [
        (15, 24, "no threshold is crossed"),
        (5, 35, "the success threshold is crossed"),
        (30, 20, "the futility threshold is crossed"),
    ],
)
def test_the_words_for_each_outcome(treated, controls, words):
    plan = plan_with(sizes=(200, 400), rules={"belief": RULE})
    assert words in Reviewed(plan, counts((treated, 100), (controls, 100))).text


def test_each_later_report_recalls_a_crossing_once():
    rule = {"type": "bayesian", "endpoint": "primary", "success": 0.975}
    plan, review = plan_with(sizes=(100, 200, 300), rules={"belief": rule}), None
    for number, arms in enumerate([((2, 50), (20, 50)), ((22, 100), (25, 100)), ((35, 150), (36, 150))], start=1):
        review = Reviewed(plan, counts(*arms), number=number, after=review)
        assert review.text.count("The success threshold was crossed at “Review 1”.") == (number > 1)


def test_the_prior_alone_is_not_shown_as_a_result():
    plan = plan_with(sizes=(200, 400), rules={"belief": RULE | {"futility_below": 0.4}})
    text = Reviewed(plan, subjects_of(rows((0, 5), (0, 5), y=None))).text
    assert "the thresholds cannot be judged" in text
    assert "50.00%" not in text

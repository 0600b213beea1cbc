"""Bayesian rules, from a plan and raw rows."""

import numpy as np
import pytest
from pytest import approx

from app.rules.base.which_review import Occasion
from app.rules.bayesian.judgement.density import difference_density
from app.stats.bayes.prior import DEFAULT_PRIOR
from app.stats.binary.counts import Counts
from app.stats.comparison import Interval
from app.stats.estimable import NotEstimable
from tests.support.reviews import BINARY, Reviewed, counts, plan_with, rows, subjects_of


def bayesian(data, **fields):
    rule = {"type": "bayesian", "endpoint": "primary", "success": [0.998, 0.975], "futility_below": 0.08, **fields}
    review = Reviewed(plan_with(sizes=(200, 400), rules={"belief": rule}), data)
    return review.closed.bayesian["belief"]


def test_the_bayesian_rule():
    # The reference cases predictive/typical and posterior/sceptical-prior.
    result = bayesian(counts((15, 100), (24, 100)))
    assert (result.predictive_probability, result.threshold) == (approx(0.558696864, abs=1e-5), 0.998)
    assert result.outcome == "continue"
    prior = {"control_log_odds": {"mean": -1.5, "sd": 2}, "log_odds_ratio": {"sd": 0.35}}
    assert bayesian(counts((18, 120), (30, 118)), prior=prior).posterior.probability_better == approx(
        0.929426448, abs=1e-5
    )
    assert bayesian(counts((5, 100), (35, 100))).outcome == "efficacy"
    assert bayesian(counts((30, 100), (20, 100))).outcome == "futility"


def test_a_bayesian_crossing_is_recalled_at_later_reviews():
    rule = {"type": "bayesian", "endpoint": "primary", "success": 0.975}
    plan, review = plan_with(sizes=(100, 200, 300), rules={"belief": rule}), None
    for number, arms in enumerate([((2, 50), (20, 50)), ((22, 100), (25, 100)), ((35, 150), (36, 150))], start=1):
        review = Reviewed(plan, counts(*arms), number=number, after=review)
        earlier = [(each.review, each.outcome) for each in review.closed.bayesian["belief"].earlier]
        assert earlier == ([("Review 1", "efficacy")] if number > 1 else [])


def test_the_prior_alone_gives_no_bayesian_verdict():
    result = bayesian(subjects_of(rows((0, 5), (0, 5), y=None)), futility_below=0.4)
    assert result.outcome == "continue"
    assert isinstance(result.unjudged, NotEstimable)


@pytest.mark.parametrize(("better", "is_recalled"), [("lower", True), ("higher", False)])
def test_a_bayesian_rule_recalls_only_what_it_found_on_the_same_question(better, is_recalled):
    rules = {"belief": {"type": "bayesian", "endpoint": "primary", "success": 0.99}}
    first = Reviewed(plan_with(rules=rules), counts((5, 50), (25, 50)))
    amended = plan_with(endpoint=BINARY | {"better": better}, rules=rules)
    second = Reviewed(amended, counts((30, 100), (40, 100)), number=2, after=first)
    assert first.closed.bayesian["belief"].outcome == "efficacy"
    assert bool(second.closed.bayesian["belief"].earlier) == is_recalled
    assert bool(second.results.last_review.probabilities) == is_recalled


def test_a_correction_of_a_review_of_futility_cannot_declare_a_bayesian_success():
    rules = {"belief": {"type": "bayesian", "endpoint": "primary", "success": 0.99, "futility_below": 0.05}}
    as_held = Occasion(name="Review 1", number=1, tests=("futility",))
    review = Reviewed(plan_with(sizes=(30, 32), rules=rules), counts((0, 15), (13, 15)), occasion=as_held)
    belief = review.closed.bayesian["belief"]
    assert belief.posterior.probability_better > 0.99
    assert (belief.threshold, belief.outcome) == (None, "continue")


def test_the_posterior_density():
    values, heights = np.array(difference_density(Counts(3, 40), Counts(8, 40), DEFAULT_PRIOR, Interval(-0.2, 0))).T
    # f(d) is integrate() over p of dbinom(8, 40, p) dbinom(3, 40, p + d), the priors and their Jacobian; these are
    # 120 * integrate(f, a, a + 1 / 120) / integrate(f, -0.7, 0.6), for a in -0.2, -0.1 and 0.
    assert values[[12, 24, 36]] == approx(np.array([-0.2, -0.1, 0]) + 1 / 240)
    assert heights[[12, 24, 36]] == approx([1.3511403, 6.2656836, 2.2139503], rel=1e-4)

"""Continuous endpoints, from a plan and raw rows. R calls are for R 4.2.2."""

from pytest import approx

from tests.endpoints.continuous.cases import CONTINUOUS, SLEEP
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of


def test_a_continuous_endpoint():
    review = Reviewed(plan_with(sizes=(20, 40), endpoint=CONTINUOUS, rules=bounds_rule()), subjects_of(SLEEP))
    # t <- t.test(y, x, var.equal = TRUE); t$conf.int; qnorm(t$p.value / 2, lower.tail = FALSE)
    assert review.comparison.estimate.interval == approx((-0.2038740323, 3.3638740323))
    assert review.rule.z == approx(1.75542456)


def test_a_bound_on_a_small_sample_of_means_is_the_difference_that_the_t_test_needs():
    endpoint = {"label": "Score", "type": "continuous", "column": "y", "better": "lower", "margin": 2}
    table = {"arm": ["T"] * 5 + ["C"] * 5, "y": [1, 2, 3, 4, 5, 2, 3, 4, 5, 6]}
    review = Reviewed(plan_with(sizes=(10, 20), endpoint=endpoint, rules=bounds_rule()), subjects_of(table))
    # The standard error is 1, so: 2 - qt(pnorm(2.962588), 8)
    assert review.rule.current.bounds.efficacy.effect == approx(-2.186906, abs=1e-4)

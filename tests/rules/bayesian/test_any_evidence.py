"""A Bayesian rule with a prior on the effect, and the characteristics of gated rules."""

from math import log, sqrt

import pytest
from pytest import approx
from scipy.stats import norm

from app.checking.check import check_plan
from app.stats.sequential.power import predictive_power
from tests.checking.plans import HAZARDS
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with, subjects_of

SCORE = {
    "label": "Score",
    "type": "continuous",
    "column": "y",
    "better": "higher",
    "expected": {"difference": 0.4, "sd": 1},
}
MARGIN = BINARY | {"measure": "ratio", "test": "wald", "margin": 1.3}


def rule_of(endpoint="primary", **fields):
    return {"type": "bayesian", "endpoint": endpoint, "prior": {"effect": {}}, "success": 0.975} | fields


def test_a_margin_and_a_sceptical_prior_give_the_conjugate_posterior():
    plan = plan_with(endpoint=MARGIN, rules={"primary": rule_of(prior={"effect": {"centre": 1.3, "sd": 0.4}})})
    review = Reviewed(plan, counts((15, 50), (20, 50)))
    variance = 1 / 15 - 1 / 50 + 1 / 20 - 1 / 50
    precision = 1 / variance + 1 / 0.16
    mean = (log(0.75) / variance + log(1.3) / 0.16) / precision
    found = review.closed.bayesian["primary"].posterior
    assert found.probability_better == approx(norm.cdf(log(1.3), mean, precision**-0.5))
    assert log(found.effect.value) == approx(mean)
    assert "the relative risk is below" in review.text


def test_the_posterior_effect_rests_on_the_cox_estimate_and_not_on_the_score_tests():
    death = {"label": "Death", "type": "time-to-event", "time": "t", "status": "e", "better": "lower"}
    plan = plan_with(endpoint=death, unit="events", rules={"primary": rule_of(prior={"effect": {"sd": 0.5}})})
    arms = [arm for arm in "CCTCTTTTTT" for _ in range(6)]
    review = Reviewed(plan, subjects_of({"arm": arms, "t": range(1, 61), "e": "yes"}))
    # coxph(Surv(t, e) ~ x) gives a coefficient of -2.90074578, with a standard error of 0.49211211.
    precision = 0.49211211**-2 + 4
    mean, reach = -2.90074578 * 0.49211211**-2 / precision, norm.ppf(0.975) / sqrt(precision)
    found = review.closed.bayesian["primary"].posterior.effect
    assert [*map(log, (found.value, *found.interval))] == approx([mean, mean - reach, mean + reach], abs=1e-6)


@pytest.mark.parametrize(
    ("other", "warns"),
    [
        (rule_of("next"), True),
        (bounds_rule(endpoint="next")["primary"], True),
        (rule_of("next", after="primary"), False),
    ],
    ids=["bayesian", "boundaries", "gated"],
)
def test_a_claim_says_so_if_another_rule_had_a_chance_of_its_own(other, warns):
    endpoints = {"primary": BINARY, "next": MARGIN | {"label": "Next"}}
    plan = plan_with(endpoints=endpoints, rules={"primary": rule_of(), "next": other})
    review = Reviewed(plan, counts((5, 50), (25, 50)))
    assert ("share no alpha" in " ".join(review.verdict.sentences), review.verdict.tone == "good") == (warns, not warns)


def test_with_a_flat_prior_the_predictive_probability_is_predictive_power():
    plan = plan_with(rules={"primary": rule_of(futility_below=0.1)})
    review = Reviewed(plan, counts((20, 50), (23, 50)))
    expected = predictive_power(
        fractions=[0.5, 1], efficacy_z=[None, norm.ppf(0.975)], look=1, z=review.comparison.statistic.z
    )
    assert review.closed.bayesian["primary"].predictive_probability == approx(expected)


def success_in(plan, rule):
    table = next(each for each in check_plan(plan).tables if each.title.endswith(f"size of “{rule}”"))
    return {row.label.split()[0]: row.cells[0].value for row in table.rows}


def test_the_check_integrates_the_thresholds_as_bounds_on_z():
    found = success_in(
        plan_with(endpoint=HAZARDS | {"label": "Death"}, unit="events", rules={"primary": rule_of()}), "primary"
    )
    # Armitage, McPherson and Rowe (1969): two looks at a two-sided 0.05 err with a chance of 0.083.
    assert found["no-benefit"] == approx(0.0831 / 2, abs=1e-4)


@pytest.mark.parametrize(("correlation", "expected"), [(0, 0.025**2), (1, 0.025)])
def test_a_gated_rule_succeeds_only_with_its_gate(correlation, expected):
    rules = {"primary": rule_of(), "next": rule_of("next", after="primary")}
    scenario = {"rule": "next", "difference": 0, "after": "no-benefit", "correlation": correlation}
    endpoints = {"primary": SCORE, "next": SCORE | {"column": "w", "label": "Next"}}
    plan = plan_with(sizes=(200,), endpoints=endpoints, rules=rules, check={"scenarios": {"neither": scenario}})
    assert success_in(plan, "next")["neither"] == approx(expected, abs=4 * sqrt(expected / 100_000))


@needs_r
def test_r_agrees(tmp_path):
    rule = rule_of(prior={"effect": {"centre": 1, "sd": 0.3}}, futility_below=0.1)
    review = Reviewed(plan_with(endpoint=MARGIN, rules={"primary": rule}), counts((15, 50), (20, 50)))
    assert "predictive probability" in checked_in_r(tmp_path, review)

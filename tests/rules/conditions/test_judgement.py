"""Advice that needs several conditions."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm, ttest_ind

from app.checking.check import check_plan
from app.language.problems import InvalidPlan
from app.stats.sequential.power import predictive_power
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with, subjects_of

RATIO = BINARY | {"measure": "ratio", "expected": {"treatment": 0.3, "control": 0.5}}
CROSSES = {"rule": "primary", "crosses": "efficacy"}
STRONG, WEAK = counts((8, 50), (30, 50)), counts((22, 50), (28, 50))


def plan_of(advice="efficacy", endpoint=RATIO, **fields):
    rule = {"type": "conditions", "label": "Early stop", "advice": advice, **fields}
    return plan_with(endpoint=endpoint, rules=bounds_rule() | {"joint": rule})


def on(**limit):
    return {"endpoint": "primary", **limit}


def result(plan, data):
    return Reviewed(plan, data).closed.conditions["joint"]


def test_a_crossed_bound_is_not_enough_where_the_plan_asks_for_more():
    review = Reviewed(plan_of(all=[CROSSES, on(effect={"below": 0.2})]), STRONG)
    assert [each.holds for each in review.closed.conditions["joint"].conditions] == [True, False]
    assert review.verdict.headline == "Early stop: the plan does not advise stopping for efficacy"
    assert review.rule.outcome == "efficacy"
    assert "Each number against its limit" in review.text


def test_conditions_nest_and_the_ledger_keeps_the_advice():
    either = {"any": [on(effect={"below": 0.2}), on(p={"below": 0.001})]}
    review = Reviewed(plan_of(all=[CROSSES, either]), STRONG)
    assert (review.verdict.tone, [met.rule for met in review.state.reviews[0].rules_met]) == ("good", ["joint"])
    grouping, _, second, *_ = review.verdict.sentences
    assert grouping == "That needs condition 1 and (condition 2 or condition 3)."
    assert second.startswith("2. Does not hold")


def test_a_small_two_sided_p_counts_only_on_the_side_that_is_advised_on():
    small, harmful = [on(two_sided_p={"below": 0.05})], counts((30, 50), (8, 50))
    assert [result(plan_of(advice, all=small), harmful).is_met for advice in ("stop-enrolment", "harm")] == [
        False,
        True,
    ]


def test_what_is_not_estimable_decides_nothing_unless_the_rest_does():
    nobody = counts((0, 50), (0, 50))
    assert result(plan_of("futility", all=[on(p={"above": 0.3})]), nobody).is_met is None


def test_cohens_d_is_the_difference_over_the_pooled_sd():
    score = {"label": "Score", "type": "continuous", "column": "y", "better": "lower"}
    treated, controls = np.array([1.0, 2, 4, 4]), np.array([3.0, 5, 6, 8, 9])
    data = subjects_of({"arm": ["T"] * 4 + ["C"] * 5, "y": [*treated, *controls]})
    found = result(plan_of("stop-enrolment", score, all=[on(standardised_effect={"at_least": 0.5})]), data)
    pooled = np.sqrt((3 * treated.var(ddof=1) + 4 * controls.var(ddof=1)) / 7)
    assert found.conditions[0].value == approx((controls.mean() - treated.mean()) / pooled)


def test_predictive_success_at_the_maximum_is_the_predictive_power_of_one_final_test():
    found = result(plan_of("futility", all=[on(predictive_success={"below": 0.1})]), WEAK).conditions[0]
    assert found.value == approx(
        predictive_power(fractions=[0.5, 1], efficacy_z=[None, norm.ppf(0.975)], look=1, z=found.z)
    )


def test_a_trial_that_ends_short_on_expected_success_is_cautioned():
    rule = {"type": "conditions", "label": "Enough", "advice": "stop-enrolment", "all": [on(z={"above": 2})]}
    plan = plan_with(rules=bounds_rule(efficacy={"method": "final-only"}) | {"joint": rule})
    final = Reviewed(plan, counts((9, 60), (34, 60)), number=2, after=Reviewed(plan, STRONG))
    assert (final.rule.outcome, final.verdict.tone) == ("efficacy", "notice")
    assert "Enrolment may have ended on the good results" in final.text


@pytest.mark.parametrize("fields", [{"all": [on(p={"below": 0.01})]}, {"any": [CROSSES, on(p={"below": 0.01})]}])
def test_no_path_to_advice_on_efficacy_may_go_round_the_ledger(fields):
    with pytest.raises(InvalidPlan, match="without spending any alpha"):
        plan_of(**fields)


def test_the_check_simulates_the_chance_that_all_hold():
    endpoints = {"primary": RATIO, "other": RATIO | {"label": "Stroke", "column": "w"}}
    both = [on(p={"below": 0.1}), {"endpoint": "other", "z": {"above": 0}}]
    rule = {"type": "conditions", "label": "Both", "advice": "stop-enrolment", "all": both}
    # R: sums of dbinom(0:50, 50, 0.5) over both arms. Ties keep them below 0.05 and 0.1.
    for correlation, expected in ((0, 0.04449961), (1, 0.0966951)):
        (table,) = check_plan(
            plan_with(endpoints=endpoints, rules={"joint": rule | {"correlation": correlation}})
        ).tables
        cell = table.rows[0].cells[-1]
        assert cell.value == approx(expected, abs=4 * cell.standard_error)


@needs_r
def test_r_agrees(tmp_path):
    limits = [
        on(two_sided_p={"below": 0.05}),
        {"any": [on(predictive_success={"above": 0.9}), on(effect={"at_most": 0.5})]},
    ]
    plan = plan_of(all=[CROSSES, *limits])
    assert "predictive success" in checked_in_r(tmp_path, *(Reviewed(plan, data) for data in (STRONG, WEAK)))


def test_a_small_two_sided_p_on_the_side_of_harm_is_futile():
    assert result(plan_of("futility", all=[on(two_sided_p={"above": 0.2})]), counts((30, 50), (8, 50))).is_met


def test_the_ends_of_an_interval_and_conditional_power():
    score = {"label": "Score", "type": "continuous", "column": "y", "better": "lower"}
    table = {"arm": ["T", "C"] * 50, "y": np.random.default_rng(1).normal(size=100)}
    limits = [on(lower_limit={"below": 9}), on(upper_limit={"below": 9}), on(conditional_power={"below": 0.2})]
    review = Reviewed(plan_of("futility", score, all=limits), subjects_of(table))
    low, high, power = (each.value for each in review.closed.conditions["joint"].conditions)
    assert (low, high) == approx(tuple(ttest_ind(table["y"][::2], table["y"][1::2]).confidence_interval()), abs=0.01)
    # Lan and Wittes (1988), under the trend at half of the information.
    assert power == approx(norm.cdf((review.rule.z / np.sqrt(0.5) - norm.isf(0.025)) / np.sqrt(0.5)))


@pytest.mark.parametrize(
    ("endpoint", "limit", "words"),
    [
        (BINARY | {"margin": 0.1}, {"p": {"above": 0.975}}, "against its margin"),
        (BINARY, {"effect": {"above": 2}}, "0.02"),
    ],
)
def test_a_condition_that_would_not_mean_what_it_says_is_refused(endpoint, limit, words):
    with pytest.raises(InvalidPlan, match=words):
        plan_of("harm", endpoint, all=[on(**limit)])


@pytest.mark.parametrize(("treated", "controls"), [(20, 35), (10, 25), (30, 45)])
def test_an_effect_that_is_exactly_on_its_limit_is_neither_side_of_it(treated, controls):
    limits = [on(effect={side: -0.15}) for side in ("below", "at_most", "above", "at_least")]
    found = result(plan_of("futility", BINARY, any=limits), counts((treated, 100), (controls, 100)))
    assert [each.holds for each in found.conditions] == [False, True, False, True]


def test_a_z_under_the_harm_bound_has_crossed_the_futility_bound_too():
    bounds = bounds_rule(futility={"method": "stated", "z": 0}, harm={"method": "stated", "z": -2})
    rule = {"type": "conditions", "label": "Give up", "advice": "futility", "all": [CROSSES | {"crosses": "futility"}]}
    review = Reviewed(plan_with(rules=bounds | {"joint": rule}), counts((30, 50), (8, 50)))
    assert (review.rule.outcome, review.closed.conditions["joint"].is_met) == ("harm", True)


@pytest.mark.parametrize("kind", ["futility", "harm"])
def test_a_condition_on_a_bound_that_its_rule_lacks_is_refused(kind):
    with pytest.raises(InvalidPlan, match=f"its {kind} bound, and it has none"):
        plan_of(kind, all=[CROSSES | {"crosses": kind}])

"""Each kind of endpoint and rule, from a plan and raw rows. R calls are for R 4.2.2 with survival 3.5.3."""

import numpy as np
import pytest
from pytest import approx

from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with, rows, subjects_of

# R's `sleep` and `aml` datasets.
SLEEP = {
    "arm": ["C"] * 10 + ["T"] * 10,
    "y": [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0, 1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
}
LEUKAEMIA = {
    "arm": ["T"] * 11 + ["C"] * 12,
    "weeks": [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161, 5, 5, 8, 8, 12, 16, 23, 27, 30, 33, 43, 45],
    "relapsed": [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1],
}
CONTINUOUS = {"label": "Sleep", "type": "continuous", "column": "y", "better": "higher"}


def comparison(review):
    return review.closed.endpoints["primary"].contrasts["Treatment"].comparison


def test_a_continuous_endpoint():
    review = Reviewed(plan_with(sizes=(20, 40), endpoint=CONTINUOUS, rules=bounds_rule()), subjects_of(SLEEP))
    # t <- t.test(y, x, var.equal = TRUE); t$conf.int; qnorm(t$p.value / 2, lower.tail = FALSE)
    assert comparison(review).estimate.interval == approx((-0.2038740323, 3.3638740323))
    assert review.rule.z == approx(1.75542456)


def test_a_time_to_event_endpoint_counts_events_as_information():
    endpoint = {"label": "Relapse", "type": "time-to-event", "time": "weeks", "status": "relapsed", "better": "lower"}
    review = Reviewed(
        plan_with(sizes=(18, 36), unit="events", endpoint=endpoint, rules=bounds_rule()), subjects_of(LEUKAEMIA)
    )
    # survdiff(Surv(time, status) ~ x, aml)$chisq; exp(-coef(coxph(Surv(time, status) ~ x, aml)))
    assert (review.rule.z, comparison(review).estimate.value) == approx((3.396388699**0.5, 0.4003033777))
    assert review.bounds()[0] == approx(2.962588, abs=1e-6)


def test_stratified_non_inferiority():
    table = rows((40, 50), (42, 52), site="a") + rows((70, 90), (66, 85), site="b") + rows((25, 40), (27, 38), site="c")
    endpoint = BINARY | {"better": "higher", "margin": 0.1, "strata": "site"}
    review = Reviewed(plan_with(sizes=(355, 700), endpoint=endpoint, rules=bounds_rule()), subjects_of(table))
    # The reference case stratified-difference/noninferiority.
    assert (review.rule.z, comparison(review).estimate.value) == approx((1.772974938, -0.02035819619))
    assert "non-inferiority with a margin of 10 percentage points" in review.text


def test_information_can_be_statistical():
    rules = bounds_rule(information="statistical", maximum=1000)
    review = Reviewed(plan_with(endpoint=BINARY | {"test": "wald"}, rules=rules), counts((50, 200), (66, 200)))
    assert review.rule.information == approx(1 / (0.25 * 0.75 / 200 + 0.33 * 0.67 / 200))


@pytest.mark.parametrize(("handling", "expected"), [("left-out", (3, 10)), ("event", (4, 11)), ("no-event", (3, 11))])
def test_missing_outcomes(handling, expected):
    table = [*rows((3, 10), (5, 10)), {"arm": "T", "y": None}]
    review = Reviewed(plan_with(endpoint=BINARY | {"missing_as": handling}), subjects_of(table))
    treated = review.closed.endpoints["primary"].outcomes.arms["Treatment"]
    assert (treated.events, treated.n, treated.missing) == (*expected, 1)


def test_as_treated_follows_the_actual_arm():
    table = rows((3, 10), (5, 10), given="")
    table[0]["given"] = "C"
    populations = {"treated": {"label": "Treated", "arm": "actual"}}
    plan = plan_with(endpoint=BINARY | {"population": "treated"}, key={"actual": "given"}, populations=populations)
    review = Reviewed(plan, subjects_of(table))
    arms = review.closed.endpoints["primary"].outcomes.arms
    assert [(each.events, each.n) for each in arms.values()] == [(6, 11), (2, 9)]
    assert review.closed.treated_otherwise.arms == {"Control": 0, "Treatment": 1}


@pytest.mark.parametrize("measure", ["difference", "ratio", "odds-ratio"])
def test_swapping_the_arms_mirrors_z(measure):
    plan = plan_with(endpoint=BINARY | {"measure": measure}, rules=bounds_rule())
    for first, second in np.random.default_rng(1).integers(1, 30, (2, 2)):
        one, other = (
            Reviewed(plan, counts((first, 40), (second, 55))),
            Reviewed(plan, counts((second, 55), (first, 40))),
        )
        assert one.rule.z == approx(-other.rule.z)


def bayesian(data, **fields):
    rule = {"type": "bayesian", "endpoint": "primary", "success": [0.998, 0.975], "futility_below": 0.08, **fields}
    review = Reviewed(plan_with(sizes=(200, 400), rules={"belief": rule}), data)
    return review.closed.bayesian["belief"], review.text


def test_the_bayesian_rule():
    # The reference cases predictive/typical and posterior/sceptical-prior.
    result, text = bayesian(counts((15, 100), (24, 100)))
    assert (result.predictive_probability, result.threshold) == (approx(0.558696864, abs=1e-5), 0.998)
    assert "no threshold is crossed" in text
    prior = {"control_log_odds": {"mean": -1.5, "sd": 2}, "log_odds_ratio": {"sd": 0.35}}
    assert bayesian(counts((18, 120), (30, 118)), prior=prior)[0].posterior.probability_better == approx(
        0.929426448, abs=1e-5
    )
    assert "the success threshold is crossed" in bayesian(counts((5, 100), (35, 100)))[1]
    assert "the futility threshold is crossed" in bayesian(counts((30, 100), (20, 100)))[1]


def test_a_bayesian_crossing_is_recalled_at_later_reviews():
    rule = {"type": "bayesian", "endpoint": "primary", "success": 0.975}
    plan, review = plan_with(sizes=(100, 200, 300), rules={"belief": rule}), None
    for number, arms in enumerate([((2, 50), (20, 50)), ((22, 100), (25, 100)), ((35, 150), (36, 150))], start=1):
        review = Reviewed(plan, counts(*arms), number=number, after=review)
        assert review.text.count("The success threshold was crossed at “Review 1”.") == (number > 1)


def test_the_prior_alone_gives_no_bayesian_verdict():
    result, text = bayesian(subjects_of(rows((0, 5), (0, 5), y=None)), futility_below=0.4)
    assert result.outcome == "continue"
    assert "the thresholds cannot be judged" in text
    assert "50.00%" not in text


def reestimated(plan_open, data, endpoint, **fields):
    rule = {"type": "blinded-reestimation", "endpoint": "primary", **fields}
    return Reviewed(
        plan_with(sizes=(100, 308), endpoint=endpoint, rules={"size": rule}, open=plan_open, enrolment={"target": 324}),
        data,
    )


@pytest.mark.parametrize(("successes", "evaluable", "enrolled"), [(95, 308, 324), (85, 414, 436), (70, 510, 536)])
def test_blinded_reestimation_of_a_rate(successes, evaluable, enrolled):
    # The PerClot plan's table, with its floor, cap and loss.
    endpoint, data = BINARY | {"better": "higher", "margin": 0.1}, counts((50, 50), (successes - 50, 50))
    review = reestimated("blinded-reestimation", data, endpoint, power=0.8, maximum=510, loss=0.05)
    size = review.open.reestimations["size"].size
    assert (size.evaluable, size.enrolled) == (evaluable, enrolled)
    assert review.closed.reestimations == review.open.reestimations
    assert f"{'stays at' if enrolled == 324 else 'proposes'} {enrolled} subjects" in review.open_text


def resized_by(data, *, target=220, bounds=None, **fields):
    rules = bounds_rule(**bounds or {}) | {"size": {"type": "blinded-reestimation", "endpoint": "primary", **fields}}
    endpoint = BINARY | {"expected": {"treatment": 0.2, "control": 0.4}}
    return Reviewed(plan_with(sizes=(100, 220), endpoint=endpoint, rules=rules, enrolment={"target": target}), data)


def test_a_reestimation_keeps_the_level_that_the_trial_tests_at():
    # power.prop.test(p1 = 0.24, p2 = 0.44, power = 0.9, sig.level = 0.01)$n is 164.4
    [proposal] = resized_by(counts((12, 50), (22, 50)), bounds={"alpha": 0.01, "sides": 2}).closed.proposals
    assert proposal.size == 330


@pytest.mark.parametrize(("fields", "target"), [({}, 256), ({"loss": 0}, 232)])
def test_a_reestimation_keeps_the_plans_allowance_for_loss(fields, target):
    # power.prop.test(p1 = 0.24, p2 = 0.44, power = 0.9)$n is 115.8, and 232 * 242 / 220 is 255.2.
    [proposal] = resized_by(counts((12, 50), (22, 50)), target=242, **fields).closed.proposals
    assert (proposal.size, proposal.target) == (232, target)


def test_a_size_is_not_cut_below_the_subjects_already_in():
    review = resized_by(counts((6, 75), (14, 75)), minimum=110)
    assert (review.closed.reestimations["size"].size.required, review.closed.proposals[0].size) == (118, 150)
    assert "The number already enrolled makes that 150" in review.text


def test_blinded_reestimation_of_a_variance_is_closed_unless_the_plan_opens_it():
    endpoint = CONTINUOUS | {"expected": {"difference": 1, "sd": 1.5}}
    review = reestimated([], subjects_of(SLEEP), endpoint, minimum=102)
    # rpact: getSampleSizeMeans(alternative = 1, stDev = sd(sleep$extra), beta = 0.1,
    #   normalApproximation = TRUE)$nFixed is 171.1
    assert review.closed.reestimations["size"].size.evaluable == 172
    assert review.open.reestimations == {}
    assert "172" not in review.open_text.split("Provenance")[0]


@pytest.mark.parametrize(("divisor", "worse_in"), [(1, "treatment"), (7, None)])
def test_fisher_tests_are_judged_at_the_divided_level(divisor, worse_in):
    rule = {"type": "fisher", "divisor": divisor, "events": [{"label": "Death", "endpoint": "primary"}]}
    [test] = (
        Reviewed(plan_with(rules={"safety": rule}), counts((12, 100), (3, 100))).closed.safety_tests["safety"].tests
    )
    # fisher.test(matrix(c(12, 88, 3, 97), 2))$p.value
    assert (test.p, test.worse_in) == (approx(0.02867131497), worse_in)


def test_safety_tests_that_cannot_be_made_do_not_reassure():
    rule = {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}
    text = Reviewed(plan_with(rules={"safety": rule}), subjects_of(rows((0, 5), (0, 5), y=None))).text
    assert "The safety tests cannot be judged" in text
    assert "No safety test is significant" not in text


def test_a_stratum_with_one_arm_gives_no_information():
    table = (
        rows((5, 25), (9, 25), site="both") + rows((5, 25), (0, 0), site="one") + rows((0, 0), (8, 25), site="other")
    )
    review = Reviewed(plan_with(endpoint=BINARY | {"strata": "site"}, rules=bounds_rule()), subjects_of(table))
    assert review.rule.information == 50

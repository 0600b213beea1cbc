"""Restricted means. R calls are for survival 3.5.3 and sandwich 3.0, on the data of `cases`."""

from math import hypot

import numpy as np
import pytest
from pytest import approx

from app.endpoints.closed import report_of
from app.plans.loading import InvalidPlan
from app.stats.survival.curve_summaries import pseudo_values, restricted_mean, restricted_sd, survival_at
from tests.endpoints.time_to_event.cases import AGE, AREA, reviewed, trial
from tests.support.reviews import bounds_rule, plan_with

EXPECTED = {"expected": {"time_gained": 3, "time_sd": 8}}
# summary(survfit(Surv(days, end == 1) ~ trt, d), rmean = 30)$table
GAP, ERROR = 26.62394429 - 24.97430095, hypot(0.9995068935, 0.7660030132)


def test_a_review_tests_the_time_gained_against_the_margin():
    review = reviewed(AREA | EXPECTED | {"margin": 1.5}, sizes=(150, 300), rules=bounds_rule())
    (look,) = review.looks
    assert (look.z, look.information, look.used.max_information) == approx(
        ((GAP + 1.5) / ERROR, ERROR**-2, 300 / 4 / 8**2)
    )
    assert "Mean days free of the event, of the first 30: 26.62 on Treatment against 24.97 on Control" in review.text
    assert "non-inferiority within 1.5 days" in review.text
    effect = report_of(review.plan.endpoints["primary"]).absolute_effect(review.closed.endpoints["primary"])
    assert (effect.differences["Treatment"].value, effect.null.margin) == approx((GAP / 30, 0.05))


def test_covariates_are_allowed_for_through_pseudo_values():
    # y is each arm's pseudo(survfit(...), times = 30, type = "rmst"); m <- lm(y ~ trt + age, d); vcovHC(m, "HC0")
    found = reviewed(AREA | {"covariates": AGE}).comparison
    assert (found.estimate.value, found.statistic.z) == approx((1.649937842, 1.309913453))


def test_an_arm_in_which_all_have_had_the_event_has_its_plain_mean():
    table = trial().assign(end=1)
    means = table.groupby("arm")["days"].mean()
    assert reviewed(AREA | {"horizon": 100}, table).comparison.estimate.value == approx(means["T"] - means["C"])


@pytest.mark.parametrize("seed", range(5))
def test_pseudo_values_have_the_estimate_as_their_mean_and_greenwoods_variance(seed):
    random = np.random.default_rng(seed)
    data = {"time": np.append(random.integers(0, 12, 40), 12), "event": random.random(41) < 0.6, "horizon": 9}
    for summarise in (restricted_mean, survival_at):
        values, found = pseudo_values(**data, of_area=summarise is restricted_mean), summarise(**data)
        assert (values.mean(), values.std() / 41**0.5) == approx((found.value, found.standard_error))
    assert restricted_sd(**data | {"event": np.ones(41)}) == approx(np.minimum(data["time"], 9).std())


def test_a_margin_is_a_time_within_the_horizon():
    with pytest.raises(InvalidPlan, match="less than the `horizon`"):
        plan_with(endpoint=AREA | {"margin": 30})

"""Survival at a fixed time. R calls are for survival 3.5.3 and sandwich 3.0, on the data of `cases`."""

from math import hypot

import pytest
from pytest import approx

from app.plans.loading import InvalidPlan
from app.stats.estimable import NotEstimable
from tests.endpoints.time_to_event.cases import AGE, HEIGHT, reviewed, trial
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

EXPECTED = {"expected": {"treatment_free": 0.75, "control_free": 0.6}}
# summary(survfit(Surv(days, end == 1) ~ trt, d), times = 30)
GAP, ERROR = 0.71612599749 - 0.62784596259, hypot(0.06126520568, 0.05562223637)


@pytest.mark.parametrize(
    ("change", "z"),
    [
        ({}, GAP / ERROR),
        ({"margin": 0.1}, (GAP + 0.1) / ERROR),
        ({"better": "lower", "event_is_good": True, "margin": 0.1}, (0.1 - GAP) / ERROR),
        # y is each arm's pseudo(survfit(...), times = 30); m <- lm(y ~ trt + age, d); vcovHC(m, "HC0")
        ({"covariates": AGE}, 1.06644779866),
    ],
)
def test_z_is_rs(change, z):
    assert reviewed(HEIGHT | change).comparison.statistic.z == approx(z)


def test_information_is_statistical_and_its_maximum_that_of_full_follow_up():
    (look,) = reviewed(HEIGHT | EXPECTED, sizes=(150, 300), rules=bounds_rule()).looks
    assert (look.information, look.used.max_information) == approx((ERROR**-2, 150 / (0.75 * 0.25 + 0.6 * 0.4)))


def test_a_look_before_the_horizon_is_reached_spends_no_alpha():
    plan, table = plan_with(endpoint=HEIGHT | EXPECTED, sizes=(150, 200, 300), rules=bounds_rule()), trial()
    # The last subject at risk on control has the event, so that curve falls to 0 on day 21.
    early = table.assign(days=table["days"].clip(upper=20), end=table["end"].where(table["days"] <= 20, 0))
    early.loc[[0, 1], ["days", "end"]] = [[21, 1], [30, 0]]
    first = Reviewed(plan, subjects_of(early))
    assert isinstance(first.comparison.statistic, NotEstimable)
    assert "too few subjects of an arm have been followed for 30 days" in first.text
    second = Reviewed(plan, subjects_of(table), number=2, after=first)
    alone = reviewed(HEIGHT | EXPECTED, sizes=(150, 200, 300), rules=bounds_rule())
    assert (len(second.looks), second.looks[0].used.efficacy_z) == (1, approx(alone.looks[0].used.efficacy_z))


def test_a_blinded_reestimation_reads_the_pooled_curve():
    rules = {"size": {"type": "blinded-reestimation", "endpoint": "primary", "power": 0.9}}
    table = trial().assign(end=1)
    found = reviewed(HEIGHT | EXPECTED, table, sizes=(150, 300), rules=rules).closed.reestimations["size"]
    free = (table["days"] > 30).mean()
    variance = sum(each * (1 - each) for each in (free + 0.075, free - 0.075))
    assert found.pooled == approx(free)
    assert found.size.required == approx(2 * variance * (3.241515550 / 0.15) ** 2, abs=2)


@pytest.mark.parametrize(
    ("change", "rule", "fault"),
    [
        ({"better": "lower"}, {}, "event_is_good"),
        ({"event_is_good": True}, {}, "must be `lower`"),
        ({"margin": 1.3}, {}, "below 1"),
        ({"strata": "site", "covariates": AGE}, {}, "not both"),
        ({}, {"information": "events"}, "cannot be events"),
        ({}, {"information": "subjects"}, "cannot be subjects"),
    ],
)
def test_an_unsound_plan_is_refused(change, rule, fault):
    with pytest.raises(InvalidPlan, match=fault):
        plan_with(endpoint=HEIGHT | EXPECTED | change, rules=bounds_rule(**rule))

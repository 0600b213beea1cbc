"""Time-to-event endpoints, from a plan and raw rows. R calls are for R 4.2.2 with survival 3.5.3."""

import pytest
from pytest import approx

from app.stats.estimable import NotEstimable
from tests.endpoints.time_to_event.cases import AGE, AREA, COMPETING, HAZARDS, HEIGHT, awkward_tables, reviewed, trial
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

# R's `aml` dataset.
LEUKAEMIA = {
    "arm": ["T"] * 11 + ["C"] * 12,
    "weeks": [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161, 5, 5, 8, 8, 12, 16, 23, 27, 30, 33, 43, 45],
    "relapsed": [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1],
}


def test_a_time_to_event_endpoint_counts_events_as_information():
    endpoint = {"label": "Relapse", "type": "time-to-event", "time": "weeks", "status": "relapsed", "better": "lower"}
    review = Reviewed(
        plan_with(sizes=(18, 36), unit="events", endpoint=endpoint, rules=bounds_rule()), subjects_of(LEUKAEMIA)
    )
    # survdiff(Surv(time, status) ~ x, aml)$chisq; exp(-coef(coxph(Surv(time, status) ~ x, aml)))
    assert (review.rule.z, review.comparison.estimate.value) == approx((3.396388699**0.5, 0.4003033777))
    assert review.bounds()[0] == approx(2.962588, abs=1e-6)


def test_covariates_stand_beside_strata():
    # coxph(Surv(days, end == 1) ~ trt + age + strata(site), d)
    found = reviewed(HAZARDS | {"strata": "site", "covariates": AGE}).comparison
    assert (found.estimate.value, found.statistic.z) == approx((0.68822495949, 1.66698085382))


def test_the_events_of_those_who_lack_a_covariate_are_no_information():
    table = trial().assign(age=lambda each: each["age"].where(each.index >= 7))
    endpoint = HAZARDS | {"strata": "site", "covariates": AGE}
    review = reviewed(endpoint, table, unit="events", rules=bounds_rule())
    assert review.looks[0].information == (table["end"][7:] == 1).sum()


def test_a_subgroups_model_keeps_the_plans_strata_and_covariates():
    analysis = {"type": "comparison", "endpoint": "primary", "method": "regression", "errors": "model", "at": "every"}
    review = reviewed(HAZARDS | {"strata": "site", "covariates": AGE}, analyses=[analysis])
    assert "0.688 (0.444 to 1.07)" in review.text.partition("each arm against Control")[2].partition("Positive z")[2]


def test_page_one_warns_where_kaplan_meier_takes_deaths_for_censoring():
    table = trial().assign(end=lambda each: each["end"].map({0: "none", 1: "relapse", 2: "death"}))
    coded = HAZARDS | {"event": "relapse", "no_event": ["death", "none"]}
    assert "Kaplan-Meier overstates the risk" in reviewed(coded, table).text
    plain = HAZARDS | {"no_event": [0, "Alive", "Lost to follow-up", None]}
    assert "overstates the risk" not in reviewed(plain, trial().replace({"end": {2: 0}})).text


@pytest.mark.parametrize(("name", "table"), awkward_tables().items(), ids=list(awkward_tables()))
def test_too_little_data_is_not_estimable_for_any_kind(name, table):
    kinds = {"cox": HAZARDS | {"covariates": AGE}, "competing": COMPETING, "area": AREA, "height": HEIGHT}
    endpoints = {key: each | {"strata": "site"} for key, each in kinds.items()} | {"aged": AREA | {"covariates": AGE}}
    review = reviewed(None, table, endpoints=endpoints)
    found = {key: each.contrasts["Treatment"].comparison for key, each in review.closed.endpoints.items()}
    lacking = {key for key, each in found.items() if isinstance(each.statistic, NotEstimable)}
    spared = {"one subject in an arm": set(endpoints), "strata of one arm": {"aged"}}
    spared |= {"all alike": {"cox"}, "all at time zero": {"cox", "competing"}}
    assert lacking >= set(endpoints) - spared.get(name, set())
    assert " nan" not in review.text.casefold()

"""Competing risks, from a plan and raw rows. R calls are for cmprsk 2.2-11, on the data of `cases`."""

from datetime import date

import pytest
from pytest import approx

from app.endpoints.competing_risks.reading import CompetingRisksReader
from app.intake.arrangement import read_uploads
from app.plans.loading import InvalidPlan
from app.tables.guessing import Candidate
from tests.endpoints.time_to_event.cases import AGE, COMPETING, reviewed, trial
from tests.support.reviews import bounds_rule, csv, plan_with, read


@pytest.mark.parametrize(
    ("change", "z", "ratio"),
    [
        # cuminc(days, end, trt)$Tests; crr(days, end, cbind(trt), gtol = 1e-12)
        ({}, 1.2220211224**0.5, 0.8716131245),
        ({"test": "wald"}, 0.6506950855, 0.8716131245),
        # crr(days, end, cbind(trt, age), gtol = 1e-12)
        ({"covariates": AGE}, 0.6468854582, 0.8710465095),
    ],
)
def test_the_comparison_is_cmprsks(change, z, ratio):
    found = reviewed(COMPETING | change).comparison
    assert (found.statistic.z, found.estimate.value) == approx((z, ratio))


def test_a_review_counts_the_events_of_interest_and_shows_the_others_beside_them():
    review = reviewed(COMPETING | {"strata": "site"}, unit="events", rules=bounds_rule())
    # cuminc(days, end, trt, site)$Tests
    assert (review.rule.z, review.looks[0].information) == approx((1.1013219433**0.5, (trial()["end"] == 1).sum()))
    assert "A competing event came first in 21/75 (28.0%) against 21/75 (28.0%)" in review.text


def test_the_curves_and_cause_specific_ratios_are_rs():
    result = reviewed(COMPETING).closed.endpoints["primary"]
    place = result.curves.times.index(30)
    # timepoints(cuminc(days, end, trt), 30); coxph(Surv(days, end == 1) ~ trt, d), and with end == 2
    assert [each.cumulative[place].value for each in result.curves.arms.values()] == approx(
        [0.3382043012, 0.2619440472]
    )
    assert [each.value for each in result.contrasts["Treatment"].estimates.values()] == approx(
        [0.6880770681, 0.6452785544]
    )


@pytest.mark.parametrize("change", [{}, {"status": None, "censored": "cnsr"}])
def test_neither_kind_of_event_counts_after_the_cut_off(change):
    plan = plan_with(endpoint=COMPETING | change, subjects={"id": "id", "enrolled": "rand"})
    rows = [f"{n},{'TC'[n % 2]},2024-01-01,{rest}" for n, rest in enumerate(["9,1,0", "31,2,2", "32,1,0", "32,2,2"])]
    subjects = csv("subjects.csv", "\n".join(["id,arm,rand,days,end,cnsr", *rows]))
    found = read(plan, subjects, cutoff=date(2024, 1, 31)).data.outcomes["primary"]
    assert (found["value"].tolist(), found["competing"].tolist()) == ([1, 0, 0, 0], [0, 1, 0, 0])


@pytest.mark.parametrize("change", [{"competing": []}, {"competing": 1}, {"better": "higher"}, {"margin": 0.8}])
def test_an_unsound_endpoint_is_refused(change):
    with pytest.raises(InvalidPlan, match=next(iter(change))):
        plan_with(endpoint=COMPETING | change)


def test_a_status_of_three_codes_is_drafted_as_competing_risks():
    (table,) = read_uploads(plan_with(), [csv("d.csv", "days,status\n5,Relapse\n6,Death\n7,Alive")])
    fields = CompetingRisksReader.draft(Candidate(table, "status", ["days", "status"])).fields
    assert [fields[name] for name in ("event", "competing", "no_event")] == ["Relapse", "Death", "Alive"]

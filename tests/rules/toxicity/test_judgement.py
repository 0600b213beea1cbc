"""Toxicity bounds, at reviews and between them."""

from datetime import date

import pytest
from pytest import approx

from app.checking.check import check_plan
from app.rules.toxicity.design import alert_count
from app.stats.exact.toxicity import toxicity_bounds
from tests.support.in_r import checked_in_r, needs_r
from tests.support.pause_trial import plan_of, reviewed, watched
from tests.support.reviews import BINARY, Reviewed, plan_with, subjects_of

CONTINUOUS = {"type": "toxicity", "rate": 0.2, "alpha": 0.05, "subjects": 30}
BAYESIAN = {"type": "toxicity", "rate": 0.04, "method": "bayesian", "above": 0.9}
TABLE = {"type": "toxicity", "rate": 0.2, "method": "table", "stop_at": {"6": 2, "12": 4}}


def events(*subjects):
    return [(subject, "Anaemia", 4) for subject in subjects]


def result(rule, *subjects):
    return reviewed(plan_of(rule), *events(*subjects)).closed.toxicity["watch"]


def test_a_continuous_bound_is_that_of_the_calculator_and_goes_on_past_its_size():
    plan = plan_of(CONTINUOUS)
    found = [alert_count(plan, plan.rules["watch"], n) for n in range(1, 61)]
    assert tuple(found[:30]) == toxicity_bounds(n=30, rate=0.2, alpha=0.05).stop_at
    assert found[30:] == sorted(found[30:])


def test_a_crossing_between_two_snapshots_is_not_lost():
    early, spread = result(CONTINUOUS, 1, 2, 3), result(CONTINUOUS, 1, 10, 20)
    assert (early.met_at, spread.met_at) == (3, None)
    assert watched(plan_of(CONTINUOUS), *events(1, 2, 3), keyed=0).alerts


def test_a_bayesian_alert_goes_by_the_totals():
    # R: pbeta(0.04, 1 + 1:2, 21 - 1:2, lower.tail = FALSE)
    one, two = result(BAYESIAN, 1), result(BAYESIAN, 1, 2)
    assert (one.probability, two.probability) == approx((0.79560438, 0.95030523), abs=1e-7)
    assert (one.met_at, two.met_at, two.bound) == (None, 20, 2)


def test_a_flat_prior_raises_no_alert_before_any_event():
    plan = plan_of(BAYESIAN)
    assert alert_count(plan, plan.rules["watch"], 1) == 1


@pytest.mark.parametrize(("n", "count"), [(1, None), (6, 2), (7, 4), (12, 4), (20, 7)])
def test_a_table_applies_up_to_each_size_and_keeps_its_last_share(n, count):
    plan = plan_of(TABLE)
    assert alert_count(plan, plan.rules["watch"], n) == count


def test_the_check_holds_the_false_alerts_to_alpha():
    _, chances = check_plan(plan_of(CONTINUOUS)).tables
    assert 0.04 < chances.rows[1].cells[0].value <= 0.05


@needs_r
def test_r_agrees(tmp_path):
    reviews = [reviewed(plan_of(rule), *events(1, 5, 9)) for rule in (CONTINUOUS, BAYESIAN | {"arms": "Treatment"})]
    assert "posterior probability" in checked_in_r(tmp_path, *reviews)
    assert "the toxicity bound is reached" in reviews[1].text


def test_an_earlier_row_of_a_table_is_not_forgotten():
    assert [result(TABLE, 1, last).met_at for last in (6, 7)] == [6, None]
    assert "reached with 2 of the first 6" in reviewed(plan_of(TABLE), *events(1, 6)).text


@pytest.mark.parametrize(("places", "met_at", "counted"), [((8, 10), None, 10), ((3, 6), 6, 6)])
def test_an_early_event_keeps_its_place_among_subjects_whose_windows_are_open(places, met_at, counted):
    rules = {"watch": TABLE | {"events": {"label": "Deaths", "endpoint": "primary"}}}
    plan = plan_with(endpoint=BINARY | {"window_days": 30}, rules=rules, subjects={"id": "id", "enrolled": "day"})
    days = range(1, 21)
    table = {"arm": ["T", "C"] * 10, "y": [int(n in places) for n in days], "day": [f"2024-01-{n:02}" for n in days]}
    found = Reviewed(plan, subjects_of(table), cutoff=date(2024, 1, 25)).closed.toxicity["watch"]
    assert (tuple(found.event_places), found.met_at, found.counts.n) == (places, met_at, counted)


@pytest.mark.parametrize(("subjects", "alert"), [({"subjects": 12}, 0.0727823), ({}, 0.0853510)])
def test_the_check_follows_a_table_past_its_last_entry(subjects, alert):
    rule = TABLE | {"rate": 0.25, "stop_at": {"6": 4, "12": 6}} | subjects
    _, chances = check_plan(plan_of(rule, enrolment={"target": 30})).tables
    # R, with b <- c(rep(c(4, 6), each = 6), ceiling(13:30 / 2)); v <- 1; and the first 12 or all 30 of b:
    # for (i in seq_along(b)) { v <- c(v * .75, 0) + c(0, v * .25); v[0:i >= b[i]] <- 0 }; 1 - sum(v)
    assert chances.rows[1].cells[0].value == approx(alert, abs=1e-7)


def on_an_endpoint(rule, outcomes, cutoff, **fields):
    rules = {"watch": rule | {"events": {"label": "Deaths", "endpoint": "primary"}}}
    endpoint = BINARY | {"window_days": 30} | fields
    plan = plan_with(endpoint=endpoint, rules=rules, subjects={"id": "id", "enrolled": "day"})
    table = {"arm": ["T", "C"] * 6, "y": outcomes, "day": [f"2024-01-{n:02}" for n in range(1, 13)]}
    return Reviewed(plan, subjects_of(table), cutoff=cutoff)


def test_a_bayesian_alert_on_early_events_says_how_far_it_rests_on_those_left_out():
    review = on_an_endpoint(BAYESIAN | {"rate": 0.25}, [1, 1, *[0] * 10], date(2024, 1, 20))
    assert (review.closed.toxicity["watch"].met_at, review.closed.toxicity["watch"].pending) == (2, 10)
    # R: pbeta(0.25, 3, 11, lower.tail = FALSE)
    assert "2/12 (16.7%), with a probability of 33.3%, and the bound would not be reached" in review.text


def test_missing_outcomes_that_count_as_events_are_said_to():
    review = on_an_endpoint(TABLE, ["1", "", *["0"] * 10], date(2024, 3, 1), missing_as="event")
    assert review.closed.toxicity["watch"].met_at == 2
    assert "1 subject whose missing outcome the plan counts as the event" in review.text

"""Recurrent events through a review."""

from datetime import date

import pytest
from pytest import approx

from app.stats.estimable import NotEstimable
from tests.endpoints.counts.cases import EXPECTED
from tests.endpoints.recurrent_events.cases import DATED, SECTIONS, TIMED, tables, uploads
from tests.support.reviews import Reviewed, bounds_rule, plan_with

SUBJECTS, EVENTS = tables()
AGE = [{"column": "age", "type": "number"}]
CUTOFF = date(2023, 9, 1)


def review(endpoint, subjects=SUBJECTS, events=EVENTS, cutoff=date(2025, 1, 1), **sections):
    return Reviewed(plan_with(endpoint=endpoint, **SECTIONS | sections), *uploads(subjects, events), cutoff=cutoff)


@pytest.mark.parametrize("endpoint", [TIMED, DATED | {"unit": "weeks"}], ids=["times", "dates"])
@pytest.mark.parametrize(
    ("fields", "cutoff", "ratio", "z", "events"),
    [
        # With strata(site), with age, with spells cut at day 180 or at the cut-off, and by glm.nb.
        ({}, None, 0.4533225, 2.7828749, 93),
        ({"strata": "site"}, None, 0.45266191, 2.7242404, 93),
        ({"covariates": AGE}, None, 0.43361793, 2.943178, 93),
        ({"window_days": 180}, None, 0.4536147, 2.7093727, 66),
        ({}, CUTOFF, 0.41814558, 2.4591669, 54),
        ({"model": "negative-binomial"}, CUTOFF, 0.42414783, 2.3024078, 54),
    ],
)
def test_the_rate_ratio_is_that_of_r(endpoint, fields, cutoff, ratio, z, events):
    found = review(endpoint | fields, cutoff=cutoff or date(2025, 1, 1))
    assert (found.comparison.estimate.value, found.comparison.statistic.z) == approx((ratio, z), abs=1e-6)
    assert found.closed.endpoints["primary"].outcomes.total.events == events


def test_the_mean_cumulative_count_is_that_of_r():
    curves = review(TIMED).closed.endpoints["primary"].curves
    place = curves.times.index(200)
    assert [each.cumulative[place].value for each in curves.arms.values()] == approx([1.23936008, 0.56760118])
    assert [each.at_risk[place] for each in curves.arms.values()] == [31, 30]
    step = [each for each in curves.arms["Control"].steps if each[0] <= 200][-1]
    assert step[2:] == approx(curves.arms["Control"].cumulative[place].interval, abs=1e-6)


def test_bounds_and_a_blinded_reestimation_read_the_data_as_cut():
    rules = bounds_rule() | {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    found = review(DATED | {"expected": EXPECTED, "margin": 1.2}, cutoff=CUTOFF, rules=rules)
    days = (SUBJECTS["until"].clip(upper=str(CUTOFF)) - SUBJECTS["randomised"]).dt.days + 1
    assert found.closed.reestimations["size"].pooled == approx(54 / days.sum() * 365.25)
    # The standard error is log(0.41814558) / -2.4591669.
    assert (found.looks[-1].information, found.comparison.statistic.z) == approx((7.95456, 2.97338), abs=1e-4)


@pytest.mark.parametrize(
    ("subjects", "events"),
    [
        (SUBJECTS, EVENTS.head(0)),
        (SUBJECTS, EVENTS[EVENTS["id"] % 2 == 1]),
        (SUBJECTS.assign(until=None), EVENTS),
        (SUBJECTS.assign(until=SUBJECTS["until"].where(SUBJECTS["arm"] == "C")), EVENTS),
    ],
    ids=["no events", "none on an arm", "no follow-up", "none of an arm"],
)
def test_data_that_cannot_be_modelled_gives_a_reason_and_both_reports(subjects, events):
    analyses = [{"type": "subgroups", "endpoint": "primary", "by": ["site"], "at": "every"}]
    sections = {"rules": bounds_rule(), "analyses": analyses, "open": ["pooled-outcomes"]}
    found = review(DATED | {"expected": EXPECTED}, subjects, events, **sections)
    assert isinstance(found.comparison.statistic, NotEstimable)
    assert found.comparison.statistic.reason in found.text
    assert "Events per subject-year" in found.open_text


def test_a_supporting_endpoint_is_cut_and_adjusted_as_any_other():
    analyses = [
        {"type": "comparison", "endpoint": "cut", "at": "every"},
        {"type": "comparison", "endpoint": "whole", "covariates": AGE, "at": "every"},
    ]
    supporting = {"cut": DATED | {"window_days": 180}, "whole": TIMED}
    text = review(TIMED, supporting_endpoints=supporting, analyses=analyses).text
    assert "0.454 (" in text and "0.434 (" in text

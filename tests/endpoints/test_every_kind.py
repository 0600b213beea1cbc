"""What must hold of every kind that compares arms. Reading a report fails on a NaN."""

import re
import warnings
from contextlib import suppress

import pytest
from pytest import approx

from app.checking.check import check_plan
from app.endpoints.open import KINDS
from app.language.problems import InvalidPlan
from app.plans.hypotheses import as_text, definition
from app.reports.r_script.script import r_script
from app.stats.estimable import NotEstimable
from tests.endpoints.every_kind import ENDPOINTS, SUBJECTS, degenerate_trials, endpoint_of, plan_of, reviewed, trial

every_kind = pytest.mark.parametrize("kind", ENDPOINTS)

DEGENERATE = degenerate_trials()
HOSTILE = '=1+1<b>"$x'
ANALYSES = [
    {"type": "comparison", "covariates": [{"column": "age", "type": "number"}]},
    {"type": "subgroups", "by": "sex"},
    {"type": "rates"},
    {"type": "kaplan-meier", "times": [30]},
]


@pytest.fixture(autouse=True)
def _no_silent_nan():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield


def test_every_registered_kind_is_here():
    assert set(ENDPOINTS) == {kind.name for kind in KINDS if kind.fields.compares_arms}


@every_kind
def test_data_that_tells_nothing_has_no_test_and_spends_no_alpha(kind):
    plan = plan_of(kind, open="pooled-outcomes")
    empty, eventless = (reviewed(plan, DEGENERATE[name]) for name in ("an empty arm", "no events"))
    assert isinstance(empty.comparison.estimate.value, NotEstimable)
    assert isinstance(eventless.comparison.statistic, NotEstimable)
    assert not (empty.looks or eventless.looks)
    assert empty.closed_html and empty.open_html


@every_kind
def test_one_treated_subject_shows_no_benefit(kind):
    statistic = reviewed(plan_of(kind), DEGENERATE["one treated subject"]).comparison.statistic
    assert isinstance(statistic, NotEstimable) or statistic.z < 1


def test_strata_that_part_the_arms_are_not_said_to_lack_time_at_risk():
    review = reviewed(plan_of("case-split", {"strata": "site"}), DEGENERATE["strata of one arm each"])
    assert review.comparison.statistic.reason.startswith("no stratum")


@every_kind
def test_a_trial_runs_from_a_masked_review_to_an_overrun(kind):
    usual = plan_of(kind).reviews
    reviews = [{"name": each.name, each.unit: each.size} for each in usual]
    masked = {"name": "Safety", usual[0].unit: 10, "tests": ["safety"], "masked": True}
    plan = plan_of(kind, reviews=[masked, *reviews])
    table = trial(100, benefit=2.5)
    safety = reviewed(plan, table[:20])
    assert safety.results.mask == "masked" and "Treatment" not in safety.closed.model_dump_json()
    interim = reviewed(plan, table[:80], 2, after=safety)
    assert [(look.number, look.outcome) for look in interim.looks] == [(2, "efficacy")]
    final = reviewed(plan, table, 3, after=interim, is_stopped=True)
    assert (final.looks[-1].basis, final.looks[-1].spent) == ("overrun", approx(interim.looks[-1].spent))


@every_kind
def test_the_variance_comes_from_the_clusters(kind):
    plan = plan_of(kind, subjects=SUBJECTS | {"cluster": {"column": "ward", "size": 13, "icc": 0.02}})
    review = reviewed(plan, trial(60).assign(ward=lambda table: table["id"] % 4))
    assert (review.closed.endpoints["primary"].contrasts["Treatment"].clustering is None) == (kind == "supplied")
    assert review.rule.information == review.comparison.statistic.information


@every_kind
def test_each_analysis_is_refused_or_shown_and_labels_stay_text(kind):
    allowed = []
    for analysis in (each | {"endpoint": "primary"} for each in ANALYSES):
        with suppress(InvalidPlan):
            plan_of(kind, analyses=[analysis])
            allowed.append(analysis)
    plan = plan_of(kind, {"label": HOSTILE}, analyses=allowed)
    review = reviewed(plan, trial(), 2)
    assert len(review.results.supporting.found) == len(allowed) >= (kind != "supplied")
    assert HOSTILE in review.text and '<b>"' not in review.closed_html
    assert not re.search(r"\b(nan|None)\b", r_script(plan, review.results))


@every_kind
def test_the_plan_check_finds_the_planned_error(kind):
    assert [each.kind for each in check_plan(plan_of(kind)).findings if each.kind == "type-one-error"] == []


@every_kind
def test_a_margin_makes_a_new_hypothesis_and_a_label_does_not(kind):
    is_ratio = plan_of(kind).endpoints["primary"].effect_measure.endswith("ratio")
    margin = 1.2 if is_ratio and endpoint_of(kind)["better"] == "higher" else 0.8 if is_ratio else 0.05
    plans = [plan_of(kind, fields) for fields in ({}, {"label": "Other"}, {"superiority_margin": margin})]
    first, renamed, stricter = (
        as_text(definition(plan, "primary", plan.endpoints["primary"], plan.treatments[0], None)) for plan in plans
    )
    assert first == renamed != stricter

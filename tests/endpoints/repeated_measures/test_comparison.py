"""Repeated measures through a review."""

import numpy as np
import pytest
from pytest import approx

from app.endpoints.open import design_of
from app.stats.estimable import NotEstimable
from app.stats.repeated.compare import compare_repeated_measures
from tests.endpoints.repeated_measures.cases import EXPECTED, NAMES, WIDE, table, upload
from tests.support.reviews import Reviewed, bounds_rule, plan_with

AGE = [{"column": "age", "type": "number"}]


def review(fields=(), rows=None, **sections):
    plan = plan_with(endpoint=WIDE | dict(fields), **sections)
    return Reviewed(plan, upload("subjects", table() if rows is None else rows))


@pytest.mark.parametrize(
    ("fields", "differences", "error"),
    [
        # fit(aval ~ 0 + visit + visit:t + visit:w0); then without w0, or with site, age or visit:age
        ({}, [-0.7159100, -1.1537837, -1.0759163], 0.9881789),
        ({"subtract_baseline": True}, [-0.7159100, -1.1537837, -1.0759163], 0.9881789),
        ({"baseline": None}, [-0.3419366, -1.0899604, -1.0079146], 1.0450190),
        ({"strata": "site"}, [-0.8110503, -1.2437832, -1.1857339], 1.0053036),
        ({"covariates": AGE}, [-0.9706803, -1.3983735, -1.2762082], 0.9706790),
        ({"covariates": AGE, "covariates_by_visit": True}, [-0.9152973, -1.4206429, -1.4209966], 0.9762936),
    ],
)
def test_the_differences_are_those_of_gls(fields, differences, error):
    contrast = review(fields).closed.endpoints["primary"].contrasts["Treatment"]
    assert [contrast.estimates[f"difference {n}"].value for n in (1, 2, 3)] == approx(differences, abs=1e-4)
    assert contrast.comparison.estimate.value == approx(differences[-1], abs=1e-4)
    # The statistic's error is widened from t to z, which at some 70 degrees of freedom adds under 1%.
    assert error < contrast.comparison.statistic.standard_error < 1.015 * error


def test_a_plan_may_ask_for_kenward_and_rogers_adjustment():
    """From mmrm 0.3.18, with `method = "Kenward-Roger", vcov = "Kenward-Roger-Linear"`."""
    found = review({"standard_error": "kenward-roger"})
    assert found.comparison.estimate.interval == approx((-3.0598199215, 0.9079873285), abs=1e-5)
    assert found.comparison.method in found.text
    assert "Kenward-Roger" in found.comparison.method


def test_the_mean_over_visits_is_tested_against_the_margin():
    statistic = review({"tested": ["Week 4", "Week 8"], "margin": 0.5}).comparison.statistic
    assert (statistic.estimate, statistic.null) == approx((-1.1148500, 0.5), abs=1e-4)
    assert statistic.z == approx((0.5 + 1.1148500) / 0.8308556, rel=0.02)


def test_subjects_with_early_visits_alone_add_information():
    rows = table()
    reviews = [review({"expected": EXPECTED}, each, rules=bounds_rule()) for each in (rows, rows.dropna(subset="w8"))]
    everyone, completers = (each.looks[-1].information for each in reviews)
    assert everyone == approx(reviews[0].comparison.statistic.information)
    assert everyone > 1.03 * completers


@pytest.mark.parametrize(("tested", "sd"), [([], 4.134475), (["Week 4", "Week 8"], 3.640083)])
def test_a_blinded_reestimation_reads_the_sd_of_the_model_without_arms(tested, sd):
    """From getVarCov(fit(aval ~ 0 + visit + visit:w0))."""
    rules = {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    found = review({"expected": EXPECTED, "tested": tested}, rules=rules).closed.reestimations["size"]
    assert found.pooled == approx(sd, abs=1e-3)


@pytest.mark.parametrize("tested", [[2], [1, 2]])
def test_the_expected_information_is_that_of_a_large_trial(tested):
    endpoint = plan_with(endpoint=WIDE | {"expected": EXPECTED, "tested": [[*NAMES.values()][n] for n in tested]})
    random, size = np.random.default_rng(3), 40_000
    values = random.normal(size=(size, 1)) + random.normal(size=(size, 3))
    values *= 4 / values[:, tested].mean(axis=1).std()
    values[random.random((size, 1)) > 0.8 ** np.array([0, 0.5, 1])] = np.nan
    found = compare_repeated_measures(values=values, treated=np.arange(size) % 2, better="lower", tested_visits=tested)
    expected = design_of(endpoint.endpoints["primary"]).signal(1.0).null_sd
    assert found.comparison.statistic.standard_error * size**0.5 == approx(expected, rel=0.005)


def without_treated(rows, columns):
    return rows.assign(**{column: rows[column].where(rows["arm"] == "C") for column in columns})


@pytest.mark.parametrize(
    "rows",
    [
        table().assign(w8=None),
        table().assign(w2=None, w4=None, w8=None),
        table().assign(w0=None),
        table().assign(w2=5, w4=5, w8=5),
        without_treated(table(), ["w8"]),
        without_treated(table(), NAMES),
        table().head(2),
    ],
    ids=["no last visit", "no visit", "no baseline", "all alike", "one arm at the last", "one arm", "two subjects"],
)
def test_data_that_cannot_be_modelled_gives_a_reason_and_both_reports(rows):
    rules = bounds_rule() | {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    analyses = [{"type": "subgroups", "endpoint": "primary", "by": ["site"], "at": "every"}]
    found = review({"expected": EXPECTED}, rows, rules=rules, analyses=analyses, open=["pooled-outcomes"])
    assert isinstance(found.comparison.statistic, NotEstimable)
    assert found.comparison.statistic.reason in found.text
    assert "Analysed: with a value at any visit" in found.open_text


def test_each_of_three_arms_is_modelled_with_control_alone():
    rows = table()
    arms = [{"name": "Control", "code": "C", "control": True}, {"name": "Treatment", "code": "T"}, {"name": "U"}]
    more = rows[rows["arm"] == "T"].assign(arm="U", id=lambda each: each["id"] + 100, w8=lambda each: each["w8"] + 3)
    found = review(rows=rows.merge(more, how="outer"), arms=arms)
    contrasts = found.closed.endpoints["primary"].contrasts.values()
    assert [each.comparison.estimate.value for each in contrasts] == approx([-1.0759163, 1.9240837], abs=1e-4)
    assert "U against Control at each visit" in found.text


def test_a_supporting_analysis_fits_the_same_model_with_other_covariates():
    analyses = [{"type": "comparison", "endpoint": "other", "covariates": AGE, "at": "every"}]
    found = review(supporting_endpoints={"other": WIDE}, analyses=analyses)
    assert "−1.28 (" in found.text


@pytest.mark.parametrize("rules", [{}, bounds_rule()], ids=["no rule", "bounds"])
def test_the_first_page_gives_the_modelled_difference_once(rules):
    first_page = review({"expected": EXPECTED, "unit": "points"}, rules=rules).closed_document.sections[0]
    assert first_page.model_dump_json().count("−1.08 points") == 1


@pytest.mark.parametrize(("size", "is_noted"), [(90, True), (160, False)])
def test_the_report_says_when_so_few_have_the_visit_that_the_test_is_liberal(size, is_noted):
    assert ("somewhat too often" in review(rows=table(size)).text) == is_noted

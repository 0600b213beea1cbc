"""Counts compared, monitored and re-estimated through a whole review."""

from datetime import date
from math import ceil, log, sqrt

import pytest
from pytest import approx
from scipy.special import ndtr

from app.checking.check import check_plan
from app.language.problems import InvalidPlan
from app.reports.disclosure import what_the_sponsor_learns
from app.rules.blinded_reestimation.report.disclosure import pooled_ranges
from app.stats.estimable import NotEstimable
from tests.endpoints.counts.cases import COUNTS, EXPECTED, table
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

DESIGNED = COUNTS | {"expected": EXPECTED}
# (qnorm(0.975) + qnorm(0.9))^2
POWER_TERM = 10.507423


def variance(control_rate):
    """Return n times the variance of the log rate ratio (Keene and others 2007), for equal arms."""
    return sum(2 * (1 / (rate * 0.5) + 0.8) for rate in (0.6 * control_rate, control_rate))


@pytest.mark.parametrize(
    ("fields", "ratio", "z", "interval"),
    [
        ({}, 0.586183194, 2.09590217, (0.355722928, 0.965950493)),
        ({"strata": "site"}, 0.597569374, 1.98659376, (0.359562275, 0.993121864)),
        ({"covariates": [{"column": "age", "type": "number"}]}, 0.587732493, 2.08622229, (0.356720988, 0.968346396)),
        ({"margin": 1.2}, 0.586183194, 2.81133327, (0.355722928, 0.965950493)),
        ({"better": "higher", "per": "months"}, 0.586183194, -2.09590217, (0.355722928, 0.965950493)),
    ],
)
def test_the_comparison_is_that_of_glm_nb(fields, ratio, z, interval):
    found = Reviewed(plan_with(endpoint=COUNTS | fields), subjects_of(table())).comparison
    assert (found.estimate.value, found.statistic.z, *found.estimate.interval) == approx(
        (ratio, z, *interval), rel=1e-6
    )


def test_the_summary_has_events_time_rate_and_dispersion():
    review = Reviewed(plan_with(endpoint=COUNTS, open="pooled-outcomes"), subjects_of(table()))
    arms, pooled = review.closed.endpoints["primary"].outcomes.arms, review.open.endpoints["primary"].outcomes
    assert [(each.events, each.figures["with_events"]) for each in arms.values()] == [(67, 34), (39, 26)]
    assert pooled.arms == {}
    assert (pooled.total.figures["rate"], pooled.total.figures["dispersion"]) == approx(
        (1.22734189, 0.876803257), rel=1e-6
    )


def test_bounds_go_by_statistical_information_out_of_what_the_design_expects():
    look = Reviewed(plan_with(endpoint=DESIGNED, sizes=(160, 400), rules=bounds_rule()), subjects_of(table())).rule
    assert (look.information, look.maximum) == approx((15.3978324, 400 / variance(2)), rel=1e-6)


def test_a_subgroups_interaction_is_the_likelihood_ratio_test_of_two_fits():
    analyses = [{"type": "subgroups", "endpoint": "primary", "by": "site", "at": "every"}]
    review = Reviewed(plan_with(endpoint=COUNTS, analyses=analyses), subjects_of(table()))
    # anova(glm.nb(events ~ t + site + ...), glm.nb(events ~ t * site + ...))
    assert review.results.supporting.found[0].panels[0].groups[0].interactions[""].p == approx(0.748286632, rel=1e-6)


def test_a_blinded_size_restores_the_information_first_planned():
    rules = bounds_rule() | {"size": {"type": "blinded-reestimation", "endpoint": "primary", "automatic": True}}
    plan = plan_with(endpoint=DESIGNED, sizes=(160, 400), rules=rules, open="blinded-reestimation")
    review = Reviewed(plan, subjects_of(table()))
    needed = POWER_TERM * variance(1.22734189 / 0.8) / log(0.6) ** 2
    assert review.open.reestimations["size"].size.evaluable == 2 * ceil(needed / 2) > 400
    assert review.rule.maximum == approx(400 / variance(2))


def test_a_proposed_size_tells_the_sponsor_a_range_of_the_pooled_rate():
    plan = plan_with(
        endpoint=DESIGNED, sizes=(160, 400), rules={"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    )
    results = Reviewed(plan, subjects_of(table())).results
    (proposal,) = results.closed.proposals
    ((low, high),) = pooled_ranges(plan, results.closed.reestimations["size"], proposal)
    sizes = [POWER_TERM * variance(rate / 0.8) / log(0.6) ** 2 for rate in (low, high)]
    assert sizes == approx([proposal.size, proposal.size - 2], abs=0.01)
    assert len(what_the_sponsor_learns(plan, results)) == 3


def test_the_check_gives_the_size_of_the_formula():
    tables = check_plan(plan_with(endpoint=DESIGNED, sizes=(160, 400), rules=bounds_rule())).tables
    (sizes,) = (each for each in tables if each.topic == "size")
    assert sizes.rows[-1].cells[-1].value == 2 * ceil(POWER_TERM * variance(2) / log(0.6) ** 2 / 2)


@pytest.mark.parametrize("arms", [["T"], ["T", "C"]], ids=["one arm", "both arms"])
def test_an_arm_without_events_has_no_ratio_and_spends_no_alpha(arms):
    rows = table()
    rows.loc[rows["arm"].isin(arms), "events"] = 0
    review = Reviewed(plan_with(endpoint=DESIGNED, rules=bounds_rule(), open="pooled-outcomes"), subjects_of(rows))
    assert isinstance(review.rule, NotEstimable)
    assert review.looks == []
    assert "not estimable" in review.text and review.open_text


@pytest.mark.parametrize(
    ("endpoint", "sections", "place"),
    [
        (COUNTS, {"rules": bounds_rule()}, "rules.primary.maximum"),
        (DESIGNED, {"rules": bounds_rule(information="events", maximum=300)}, "rules.primary.information"),
        (DESIGNED, {"rules": bounds_rule(information="subjects")}, "rules.primary.information"),
        (DESIGNED, {"rules": {"r": {"type": "bayesian", "endpoint": "primary", "success": 0.99}}}, "rules.r.endpoint"),
        (COUNTS | {"margin": 0.8}, {}, "endpoints.primary"),
        (COUNTS, {"analyses": [{"type": "rates", "endpoint": "primary"}]}, "analyses.1.endpoint"),
    ],
)
def test_what_counts_cannot_give_is_refused_with_the_plan(endpoint, sections, place):
    with pytest.raises(InvalidPlan, match=f"{place}:"):
        plan_with(endpoint=endpoint, **sections)


@pytest.mark.parametrize("days", [0.000001, 1e9])
def test_the_most_extreme_times_that_are_read_can_be_analysed(days):
    rows = table().astype({"days": float})
    rows.loc[:2, ["events", "days"]] = 2, days
    each = {"endpoint": "primary", "at": "every"}
    analyses = [
        {"type": "subgroups", "by": "site", **each},
        {"type": "poolability", "by": "site", **each},
        {"type": "screening", "candidates": [{"column": "age", "type": "number"}], **each},
    ]
    review = Reviewed(plan_with(endpoint=COUNTS, analyses=analyses), subjects_of(rows))
    assert len(review.results.supporting.found) == 3
    assert "Rate ratio" in review.text


def test_a_promising_zone_works_where_each_subject_waits_out_the_window():
    zone = {
        "type": "promising-zone",
        "boundaries": "primary",
        "zone": [0.3, 0.999],
        "target_power": 0.999,
        "maximum": 900,
    }
    plan = plan_with(
        endpoint=DESIGNED | {"window_days": 365},
        sizes=(160, 400),
        subjects={"id": "id", "enrolled": "start"},
        rules=bounds_rule(information="subjects") | {"zone": zone},
    )
    look = Reviewed(plan, subjects_of(table().assign(start="2020-01-01")), cutoff=date(2022, 1, 1)).rule
    trend = (2.09590217 / sqrt(0.4) - look.looks[-1].bounds.efficacy.z) / sqrt(0.6)
    assert look.promising_zone.decision.conditional_power == approx(ndtr(trend), rel=1e-6)

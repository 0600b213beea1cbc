"""Each trial in the check is judged on its own data, as a review would judge it.

The figures from R are of trials that were simulated there with every bound solved for each trial, by gsDesign's
`gsProbability`: 400,000 for a binary endpoint and 100,000 for a continuous one.
"""

from math import hypot

import numpy as np
import pytest
from pytest import approx

from app.checking.check import check_plan
from app.endpoints.open import design_of
from app.reports.checking.tables import written_table
from app.rules.open import characteristics_of
from app.stats.operating.observed import ObservedRates
from tests.checking.plans import HAZARDS, MEANS, RATES, bounded, run, small_plan
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with

TRIANGLE = {"efficacy": {"method": "triangular"}}
POWER_LIMIT = {"futility": {"method": "conditional-power", "below": 0.5, "assuming": "expected"}}
BETA = {"futility": {"method": "hwang-shih-decani", "gamma": -2}}
LARGE_EFFECT = MEANS | {"expected": {"difference": 8, "sd": 10}}


def rates(treatment, control, **fields):
    return RATES | {"expected": {"treatment": treatment, "control": control}} | fields


def bayesian(sd):
    fields = {"success": [0.99, 0.975], "futility_below": 0.1, "prior": {"effect": {"sd": sd}}}
    return {"type": "bayesian", "endpoint": "y", **fields}


def agrees(figure, in_r, error):
    return figure.value == approx(in_r, abs=3.3 * hypot(error, figure.standard_error or 0))


@pytest.mark.parametrize(
    ("fields", "endpoint"),
    [
        (TRIANGLE, {"measure": "odds-ratio"}),
        (TRIANGLE, {"measure": "ratio", "margin": 1.2}),
        (POWER_LIMIT, {"test": "wald"}),
        (BETA | {"information": "statistical", "maximum": 300}, {}),
        ({"information": "statistical", "maximum": 100, "spending_time": "lesser"}, {}),
        ({"information": "events", "maximum": 25}, {}),
    ],
)
def test_a_table_has_the_bounds_that_its_review_draws(fields, endpoint):
    endpoint = BINARY | {"expected": {"treatment": 0.2, "control": 0.4}} | endpoint
    plan = plan_with(endpoint=endpoint, rules=bounds_rule(**fields))
    used = Reviewed(plan, counts((12, 50), (15, 50))).looks[0].used
    test = design_of(plan.endpoints["primary"]).test_over_tables()
    bounds = characteristics_of(plan, {}).rules["primary"].own_bounds()
    found = bounds.limits(0, ObservedRates(test, np.array([12]), 50, np.array([15]), 50))[:, 0]
    drawn = np.array([used.efficacy_z, None if used.final else used.futility_z, used.harm_z, used.final], dtype=float)
    assert found == approx(drawn, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("endpoint", "rule", "sizes", "ending", "in_r", "error"),
    [
        (rates(0.1, 0.25), bounded(**TRIANGLE), (60, 120, 180), "futility", 0.0127, 0.0002),
        (rates(0.05, 0.2), bounded(**POWER_LIMIT), (60, 120, 200), "futility", 0.0061, 0.0001),
        (rates(0.1, 0.25), bounded(information="events", maximum=45), (130, 260), "efficacy", 0.2490, 0.0007),
        (rates(0.2, 0.5), bounded(looks={"Review 1": 40, "Review 2": 100}), (60, 120, 200), "efficacy", 0.0675, 0.0004),
        (rates(0.1, 0.3), bayesian(0.1), (60, 140), "futility", 0.1488, 0.0006),
        (LARGE_EFFECT, bayesian(5), (20, 50), "efficacy", 0.0587, 0.0007),
        (LARGE_EFFECT, bounded(efficacy={"method": "stated", "effect": 14}), (20, 66), "efficacy", 0.0896, 0.0009),
        (LARGE_EFFECT | {"variance": "sandwich"}, bounded(), (20, 40), "efficacy", 0.1863, 0.0012),
    ],
)
def test_the_first_review_ends_as_many_trials_as_in_r(endpoint, rule, sizes, ending, in_r, error):
    assert agrees(run(small_plan(endpoint, {"primary": rule}, sizes)).figure(f"stop-for-{ending}", 1), in_r, error)


def test_welchs_test_has_less_power_with_a_small_arm():
    endpoint = MEANS | {"expected": {"difference": 10, "sd": 10}, "variance": "welch"}
    plan = small_plan(endpoint, {"primary": bounded()}, (20, 40), allocation=3)
    assert agrees(run(plan).figure("power"), 0.7267, 0.0014)


def test_a_scenario_of_counts_spends_by_the_information_that_it_has():
    expected = {"rate_ratio": 0.6, "control_rate": 1, "dispersion": 0.3, "follow_up": 1}
    endpoint = {"type": "counts", "column": "y", "time": "t", "better": "lower", "expected": expected}
    scenarios = {"frequent": {"rate_ratio": 1, "control_rate": 10}}
    plan = small_plan(endpoint, {"primary": bounded()}, (130, 260), check={"scenarios": scenarios})
    # R: t <- 0.5 * (1 / 0.6 + 1 + 0.6) / 2.6; 2 - 2 * pnorm(qnorm(1 - 0.0125) / sqrt(t))
    assert run(plan, "no-benefit").operating.efficacy[0] == approx(0.004685, abs=1e-6)
    # So many events give the interim review all the information, and it becomes the last.
    frequent = run(plan, "frequent").operating
    assert (*frequent.efficacy, frequent.size_mean) == approx((0.025, 0, 130))


@pytest.mark.parametrize(
    ("endpoint", "limits", "size", "in_r"),
    [
        # R: sums of dbinom over both arms' counts. A difference of just 0.1 is at least 0.1.
        (rates(0.05, 0.1), [{"effect": {"at_least": 0.1}}], 80, 0.0940),
        (rates(0.1, 0.3, measure="ratio"), [{"lower_limit": {"above": 0.5, "level": 0.9}}], 100, 0.7268),
        (rates(0.1, 0.3), [{"conditional_power": {"below": 0.2}}], 40, 0.7894),
        # R: 400,000 simulated trials, with the interval of the t test.
        (LARGE_EFFECT, [{"standardised_effect": {"below": 0.3}}, {"upper_limit": {"below": 9}}], 16, 0.3856),
    ],
)
def test_conditions_read_each_trials_own_estimate_and_interval(endpoint, limits, size, in_r):
    advice = {"type": "conditions", "label": "A", "advice": "futility", "all": [{"endpoint": "y"} | x for x in limits]}
    plan = small_plan(endpoint, {"advice": advice}, (size, 3 * size))
    cell = next(characteristics_of(plan, {}).rules["advice"].tables()).rows[0].cells[-1]
    assert agrees(cell, in_r, 0)
    assert cell.approximation is None


def test_conditions_on_two_arms_share_their_control():
    both = [{"endpoint": "y", "treatment": arm, "z": {"below": 0}} for arm in "AB"]
    arms = [{"name": "C", "control": True}, {"name": "A"}, {"name": "B"}]
    advice = {"type": "conditions", "label": "A", "advice": "futility", "all": both}
    (table,) = check_plan(small_plan(MEANS, {"advice": advice}, (90, 300), arms=arms)).tables
    # The control is the best of three like arms.
    assert agrees(table.rows[0].cells[-1], 1 / 3, 0)


def test_an_unblinded_reestimation_keeps_the_size_where_the_arms_tie():
    resize = {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.9, "maximum": 300, "step": 2}
    plan = small_plan(rates(0.2, 0.4), {"primary": bounded(), "resize": resize}, (80, 160))
    assert agrees(next(characteristics_of(plan, {}).rules["resize"].tables()).rows[0].cells[-1], 217.21, 0.21)


@pytest.mark.parametrize(
    ("endpoint", "rule", "unit", "why"),
    [
        (HAZARDS, bounded(), "events", "the statistic is taken to be normal"),
        (RATES, bounded(**TRIANGLE), "subjects", "some bounds depend on those used before them"),
        (RATES, bounded(**POWER_LIMIT), "subjects", None),
    ],
)
def test_an_approximate_figure_is_marked_with_its_reason(endpoint, rule, unit, why):
    tables = check_plan(small_plan(endpoint, {"primary": rule}, (40, 80), unit=unit)).tables
    table = written_table(next(each for each in tables if each.title.startswith("Type I error")))
    assert table.rows[0].cells[1].startswith("≈") == bool(why)
    assert [why in note for note in table.notes if note.startswith("≈")] == ([True] if why else [])

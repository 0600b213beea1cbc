"""The chance of a later success, where subjects count before their follow-up ends."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from app.language.problems import InvalidPlan
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

FREE = {"label": "Alive", "type": "fixed-time-survival", "time": "t", "status": "s", "horizon": 100, "better": "higher"}
RULES = {
    "joint": {
        "type": "conditions",
        "label": "Futility",
        "advice": "futility",
        "all": [{"endpoint": "primary", "predictive_success": {"below": 0.1}}],
    },
    "primary": {
        "type": "bayesian",
        "endpoint": "primary",
        "prior": {"effect": {}},
        "success": 0.975,
        "futility_below": 0.1,
    },
}


def arm(name, *, recent, died, alive):
    return [{"arm": name, "t": t, "s": s} for t, s in [(10, 0)] * recent + [(50, 1)] * died + [(120, 0)] * alive]


@pytest.mark.parametrize(
    ("recent", "share", "final"),
    [
        # Everyone is enrolled, and half are yet to be followed. The plan expects 100 / (2 x 0.55 x 0.45).
        (50, 0.5, 202.02),
        # Half are enrolled, with more information than the plan expects of all. It will double.
        (0, 0.9, None),
    ],
)
def test_the_final_information_allows_for_follow_up_and_for_subjects_to_come(recent, share, final):
    expected = {"treatment_free": 0.55, "control_free": 0.45}
    alive = round(50 * share)
    rows = arm("T", recent=recent, died=47 - alive, alive=alive + 3)
    rows += arm("C", recent=recent, died=50 - alive, alive=alive)
    closed = Reviewed(plan_with(endpoint=FREE | {"expected": expected}, rules=RULES), subjects_of(rows)).closed
    # With no censoring among those at risk, Greenwood's variance is the binomial one.
    shares = np.array([share + 0.06, share])
    today = 50 / (shares * (1 - shares)).sum()
    z, t = 0.06 * np.sqrt(today), today / final if final else 0.5
    # Spiegelhalter, Freedman and Blackburn (1986).
    chance = norm.cdf((z - norm.isf(0.025) * np.sqrt(t)) / np.sqrt(1 - t))
    assert closed.conditions["joint"].conditions[0].value == approx(chance, abs=1e-4)
    assert closed.bayesian["primary"].predictive_probability == approx(chance, abs=1e-4)


def test_follow_up_still_adds_information_once_the_plans_expectation_is_passed():
    # Everyone is enrolled at the review that was planned for half of them, and half are yet to be followed.
    rows = arm("T", recent=50, died=2, alive=48) + arm("C", recent=50, died=5, alive=45)
    endpoint = FREE | {"expected": {"treatment_free": 0.55, "control_free": 0.45}}
    closed = Reviewed(plan_with(endpoint=endpoint, rules=RULES, sizes=(100, 200)), subjects_of(rows)).closed
    z = 0.06 / np.sqrt((0.96 * 0.04 + 0.9 * 0.1) / 50)
    # Spiegelhalter, Freedman and Blackburn (1986), at half of the information.
    chance = norm.cdf((z - norm.isf(0.025) * np.sqrt(0.5)) / np.sqrt(0.5))
    assert closed.conditions["joint"].conditions[0].value == approx(chance, abs=1e-4)
    assert closed.bayesian["primary"].predictive_probability == approx(chance, abs=1e-4)
    assert not closed.conditions["joint"].is_met


def test_a_condition_on_a_later_test_then_needs_the_expected_effect():
    with pytest.raises(InvalidPlan, match="to tell its final information"):
        plan_with(endpoint=FREE, rules={"joint": RULES["joint"]})


@pytest.mark.parametrize("unit", ["events", "subjects"])
def test_other_events_or_subjects_grow_in_step_with_those_that_the_reviews_count(unit):
    timed = {"label": "Death", "type": "time-to-event", "time": "t", "status": "died", "better": "lower"}
    binary = {"label": "Death", "type": "binary", "column": "died", "better": "lower"}
    own = timed | {"status": "s"} if unit == "events" else binary | {"column": "s", "population": "early"}
    table = {"arm": ["C", "T"] * 50, "t": range(1, 101), "died": [1, 1, 0, 0, 0] * 20}
    table["s"] = [int(place % 8 not in (1, 2, 5)) for place in range(100)]
    plan = plan_with(
        sizes=(40, 80) if unit == "events" else (100, 200),
        unit=unit,
        populations={"early": {"label": "Early", "where": {"column": "t", "at_most": 60}}},
        endpoints={"first": timed if unit == "events" else binary, "primary": own},
        rules=bounds_rule(endpoint="first") | {"second": RULES["primary"], "joint": RULES["joint"]},
    )
    review = Reviewed(plan, subjects_of(table))
    # The trial is half way. Spiegelhalter, Freedman and Blackburn (1986).
    chance = norm.cdf((review.comparison.statistic.z - norm.isf(0.025) * np.sqrt(0.5)) / np.sqrt(0.5))
    assert 0.05 < chance < 0.95
    assert review.closed.bayesian["second"].predictive_probability == approx(chance, abs=1e-4)
    assert review.closed.conditions["joint"].conditions[0].value == approx(chance, abs=1e-4)

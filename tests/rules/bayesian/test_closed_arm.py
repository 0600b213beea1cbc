"""An arm that has closed gains no subjects, so only unfinished follow-up can add to its information."""

from datetime import date

import pytest
from pytest import approx

from tests.support.reviews import Reviewed, plan_with, subjects_of

TIME_ALIVE = {"label": "Time alive", "type": "restricted-mean", "time": "days", "status": "died", "horizon": 100}
LOW = {"endpoint": "primary", "treatment": "Low"}


def reviewed(*, time_sd, followed, treatment="Low", later="maximum"):
    """Review 50 subjects in each arm. Ten of each have been `followed` for these days, and the rest have finished."""
    plan = plan_with(
        sizes=(150, 450),
        endpoint=TIME_ALIVE | {"better": "higher", "expected": {"time_gained": 10, "time_sd": time_sd}},
        arms=[{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}],
        subjects={"id": "id", "enrolled": "day"},
        arm_changes={"Low": {"closed": "2024-02-01", "size": 50}},
        rules={
            "low": {"type": "bayesian", "prior": {"effect": {}}, "success": 0.975, "futility_below": 0.1, **LOW},
            "futile": {
                "type": "conditions",
                "label": "Futility",
                "advice": "futility",
                "all": [LOW | {"conditional_power": {"below": 0.1, "with": later}, "treatment": treatment}],
            },
        },
    )
    rows = [
        {"arm": arm, "day": "2024-01-01", "died": int(n < deaths), "days": 50 if n < deaths else days}
        for arm, deaths in {"Control": 20, "Low": 13, "High": 13}.items()
        for n, days in enumerate([100] * 40 + [followed] * 10)
    ]
    return Reviewed(plan, subjects_of(rows), cutoff=date(2024, 12, 1)).closed


@pytest.mark.parametrize("time_sd", [15, 40])
def test_a_finished_comparison_that_is_short_of_success_cannot_reach_it(time_sd):
    closed = reviewed(time_sd=time_sd, followed=100)
    (condition,) = closed.conditions["futile"].conditions
    # The means differ by 50 * (0.4 - 0.26), with a variance of 50^2 * (0.4 * 0.6 + 0.26 * 0.74) / 50.
    assert condition.z == approx(7 / 21.62**0.5)
    assert (condition.growth, condition.value, condition.holds) == (1, 0, True)
    assert (closed.bayesian["low"].predictive_probability, closed.bayesian["low"].outcome) == (0, "futility")


def test_unfinished_follow_up_adds_no_more_than_its_share():
    (condition,) = reviewed(time_sd=40, followed=60).conditions["futile"].conditions
    assert condition.growth == approx(50 / 40)


@pytest.mark.parametrize(("later", "growth"), [("enrolled", 1), ("maximum", 4 * 21.62 * 25 / 15**2)])
def test_an_open_arm_is_held_to_its_follow_up_only_if_enrolment_ends(later, growth):
    (condition,) = reviewed(time_sd=15, followed=100, treatment="High", later=later).conditions["futile"].conditions
    assert condition.growth == approx(growth)

"""Comparisons with one control are less correlated where a treated subject tells less on the margin."""

import pytest
from pytest import approx

from app.checking.check import check_plan
from app.rules.boundaries.design.sequential import sequential_design
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.rules import SharedControl
from tests.support.reviews import BINARY, bounds_rule, plan_with

TIMED = {"label": "Illness", "time": "days", "status": "ill"}
CASES = TIMED | {"type": "case-split"}
HAZARD = TIMED | {"type": "time-to-event", "better": "lower"}
INCIDENCE = HAZARD | {"type": "competing-risks", "competing": "Died"}
CURE = BINARY | {"better": "higher", "expected": {"treatment": 0.9, "control": 0.9}}
FREE = TIMED | {"type": "fixed-time-survival", "horizon": 90, "better": "higher"}


def shared(endpoint, **sections):
    return plan_with(
        sizes=(300,),
        unit="events" if endpoint["type"] in ("case-split", "time-to-event", "competing-risks") else "subjects",
        endpoint=endpoint,
        arms=[{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}],
        rules={name.lower(): bounds_rule(treatment=name)["primary"] for name in ("Low", "High")},
        families={"doses": {"shared_control": ["low", "high"]}},
        **sections,
    )


# mvtnorm 1.4.2: the c at which pmvnorm(upper = c(c, c)) is 0.975, with a correlation of k / (1 + k).
@pytest.mark.parametrize(
    ("endpoint", "bound"),
    [
        (CASES | {"superiority_margin": 0.6}, 2.229512),  # k = 0.4
        (HAZARD | {"superiority_margin": 0.7}, 2.220816),  # k = 0.7
        (INCIDENCE | {"superiority_margin": 0.7}, 2.220816),
        (CURE | {"margin": 0.1}, 2.224845),  # k = (0.9 * 0.1) / (0.8 * 0.2)
        (FREE | {"margin": 0.1, "expected": {"treatment_free": 0.9, "control_free": 0.9}}, 2.224845),
        (CURE | {"measure": "ratio", "margin": 0.8}, 2.232629),  # k = (0.1 / 0.9) / (0.28 / 0.72)
        (HAZARD | {"margin": 1.3}, 2.212135),  # k = 1, since no credit is taken for more
        (CASES, 2.212135),
    ],
)
def test_the_bound_has_the_correlation_on_the_margin(endpoint, bound):
    design = sequential_design(shared(endpoint), "low").design
    assert plan_boundaries(design).efficacy_z == approx([bound], abs=1e-4)


def test_no_credit_is_taken_where_the_rates_on_the_margin_are_not_known():
    assert not isinstance(sequential_design(shared(BINARY | {"margin": 0.1}), "low").design.efficacy, SharedControl)


def test_the_check_finds_the_familywise_error_with_the_same_correlation():
    stated = [{"source": "Plan", "figure": "familywise-error", "value": "0.0250"}]
    endpoint = HAZARD | {"superiority_margin": 0.4, "expected": {"hazard_ratio": 0.2}}
    assert check_plan(shared(endpoint, check={"stated": stated})).findings == []

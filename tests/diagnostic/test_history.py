"""A diagnostic trial whose course is not the planned one. Bounds are from rpact, as in test_rules.py."""

import pytest
from pytest import approx

from app.analysis.occasion import Occasion
from app.intake.findings import UnusableData
from app.plans.amending import amendment_faults
from app.plans.reviews import PlannedReview
from app.stats.estimable import NotEstimable
from tests.diagnostic.support import ENDPOINT, REVIEWS, ZONE, Reviewed, right, scored, section_with
from tests.support import reviews as whole

EARLY, STRONG = right((70, 80), (80, 120)), right((195, 210), (220, 315))
TOO_HIGH = scored({0.9: 60, 0.4: 10, 0.1: 10}, {0.1: 115, 0.9: 5})
LATER = scored({0.9: 90, 0.4: 22, 0.1: 18}, {0.1: 180, 0.4: 15})
UNSCHEDULED = {"number": None, "name": "Unscheduled"}


def restarting(**endpoint):
    return section_with(threshold_change={}, endpoint=endpoint)


@pytest.mark.parametrize(("more", "bound"), [([], 2.712576), (right((13, 14), (14, 21)), 2.612853)])
def test_the_overrun_replaces_the_look_that_crossed_and_not_a_later_one_for_futility(more, bound):
    section = section_with()
    second = Reviewed(section, STRONG, number=2, after=Reviewed(section, EARLY))
    data = STRONG + right((1, 2), (2, 3))
    between = Reviewed(section, data, after=second, tests=("futility",), **UNSCHEDULED)
    final = Reviewed(section, STRONG + more, number=3, after=between)
    assert (final.result.outcome, final.bounds()) == ("efficacy", approx([4.612728, bound], abs=1e-4))


def test_a_verdict_on_one_goal_is_not_carried_to_a_higher_one():
    before, after = (
        section_with(endpoint={"prevalence": 0.2}, goals={"sensitivity": goal, "specificity": 0.5})
        for goal in (0.8, 0.95)
    )
    final = Reviewed(after, right((290, 360), (380, 540)), number=3, after=Reviewed(before, STRONG, number=2))
    assert final.result.outcome == "not-shown"
    assert "has since been amended" in final.text


def test_a_crossing_at_another_threshold_is_not_recalled():
    second = Reviewed(section_with(), STRONG, number=2)
    final = Reviewed(section_with(endpoint={"threshold": 0.95}), STRONG * 2, number=3, after=second)
    assert final.bounds()[0] == second.bounds()[0]
    assert "did cross" not in final.text
    assert "Review 2" in final.report()

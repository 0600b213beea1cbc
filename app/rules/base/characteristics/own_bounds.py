"""Whole trials that keep their planned size, and draw their bounds from their own data."""

from app.endpoints.base.design import EndpointDesign
from app.endpoints.base.fields import Endpoint
from app.rules.base.characteristics.followed import FollowedTrials
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.lattice import Rates, sum_exactly
from app.stats.operating.own_bounds import OwnBounds, OwnBoundsJudge, simulate_own_bounds
from app.stats.operating.tally import TooLarge


def at_own_bounds(
    course: TwoArmCourse,
    bounds: OwnBounds,
    truth: EndpointDesign[Endpoint],
    rates: Rates | None,
    *,
    obey_futility: bool,
    runs: int,
) -> FollowedTrials | None:
    """Sum over tables if they are few enough, and otherwise simulate. Return None where neither can be done."""
    if rates and (test := truth.test_over_tables()):
        try:
            summed = sum_exactly(course, OwnBoundsJudge(bounds, test, obey_futility=obey_futility), rates)
            return FollowedTrials(summed, "exact summation", approximation=bounds.approximation)
        except TooLarge:
            pass
    if course.triggers or (samples := truth.samples(runs)) is None:
        return None
    simulated = simulate_own_bounds(course, bounds, samples, obey_futility=obey_futility, runs=runs)
    return FollowedTrials(simulated, "simulation", approximation=bounds.approximation)

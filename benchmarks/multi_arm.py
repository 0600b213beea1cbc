"""Bounds for several treatments, beside a search on mvtnorm's multivariate normal probabilities."""

from app.stats.sequential.multi_arm import multi_arm_boundaries
from app.stats.sequential.rules import LanDeMetsOBrienFleming
from benchmarks.peer import beside_r


def measure() -> tuple[float, float]:
    """Return our seconds and R's, for three treatments at three even looks with O'Brien-Fleming spending."""
    fractions = [1 / 3, 2 / 3, 1.0]

    def work() -> list[float]:
        bounds = multi_arm_boundaries(treatments=3, fractions=fractions, efficacy=LanDeMetsOBrienFleming())
        return [bound for bound in bounds if bound is not None]

    return beside_r(work, "multi_arm", {"fraction": fractions}, agreement=2e-3)

"""The chance of crossing an efficacy bound after a look, and the z at which that chance falls to a limit."""

from math import sqrt

from scipy.special import ndtri

from app.stats.sequential.crossing import Corridor
from app.stats.sequential.kernel import ABOVE
from app.stats.sequential.numeric import solve_increasing
from app.stats.sequential.rules import PowerLimit


def chance_of_later_efficacy(corridor: Corridor, index: int, z: float, mean: float, variance: float) -> float:
    """Return the chance of an efficacy stop after this look, if the drift has this mean and variance.

    With a normal drift, what is still to come is again a Brownian motion, on the clock s / (1 + variance s).
    """
    now = corridor.fractions[index]
    clock, lower, upper = [], [], []
    for later in range(index + 1, len(corridor.fractions)):
        fraction = corridor.fractions[later]
        ahead = fraction - now
        centre, spread = z * sqrt(now) + mean * ahead, sqrt(ahead * (1 + variance * ahead))
        clock.append(ahead / (1 + variance * ahead))
        lower.append((corridor.lower[later] * sqrt(fraction) - centre) / spread)
        upper.append((corridor.upper[later] * sqrt(fraction) - centre) / spread)
    return min(sum(Corridor(clock, lower, upper).stops(ABOVE, 0.0)), 1.0)


def z_at_power(corridor: Corridor, index: int, power: float, rule: PowerLimit) -> float:
    """Return the z at this look, from 0, that has this conditional or predictive power.

    >>> from math import inf
    >>> round(z_at_power(Corridor([0.5, 1.0], [-inf, -inf], [inf, 1.96]), 0, 0.1, PowerLimit()), 4)
    0.7452
    """
    now = corridor.fractions[index]

    def excess(z: float) -> float:
        drift = z / sqrt(now) if rule.drift is None else rule.drift
        chance = chance_of_later_efficacy(corridor, index, z, drift, 1 / now if rule.is_predictive else 0.0)
        # On the probit scale the curve is all but straight, so the root takes few steps.
        return float(ndtri(min(max(chance, 1e-300), 1 - 1e-16)) - ndtri(power))

    return solve_increasing(excess, start=0.0)

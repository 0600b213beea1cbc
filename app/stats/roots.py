"""The root of an increasing function, found from a guess."""

from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq


def increasing_root(
    function: Callable[[float], float], *, guess: float, step: float, low: float, high: float, tolerance: float
) -> float:
    """Find where `function` crosses zero in [low, high], or the nearer end if it does not cross."""
    value = cache(function)  # Brent's method asks again for both ends of the bracket
    near = min(max(guess, low), high)
    direction, end = (1, high) if value(near) < 0 else (-1, low)
    while near != end and value(near) != 0:
        far = min(max(near + direction * step, low), high)
        if direction * value(far) >= 0:
            return float(brentq(value, near, far, xtol=tolerance, maxiter=500))
        near, step = far, 3 * step
    return near

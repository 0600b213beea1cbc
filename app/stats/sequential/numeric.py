"""Scalar tools for probabilities too small for a float, and for equations that are costly to evaluate."""

from collections.abc import Callable
from math import copysign, exp, expm1, inf, isfinite, log, log1p, nan

from scipy.special import log_ndtr, ndtri_exp

_MAX_STEPS = 300


def log_of(value: float) -> float:
    """Return the log of a value, or -inf if it is not above 0."""
    return log(value) if value > 0 else -inf


def log_sum(first: float, second: float) -> float:
    """Return log(e^first + e^second), without overflow or underflow."""
    low, high = min(first, second), max(first, second)
    return high if low == -inf else high + log1p(exp(low - high))


def log_difference(larger: float, smaller: float) -> float:
    """Return log(e^larger - e^smaller), or -inf where nothing is left."""
    return larger + log(-expm1(smaller - larger)) if larger > smaller else -inf


def log_upper_tail(z: float) -> float:
    """Return the log of the chance that a standard normal exceeds z."""
    return float(log_ndtr(-z))


def upper_quantile(log_probability: float) -> float:
    """Return the z above which a standard normal has this log probability."""
    return -float(ndtri_exp(min(log_probability, 0.0)))


def solve_increasing(function: Callable[[float], float], *, start: float, slope: float = 1.0) -> float:
    """Find the root of an increasing function, which may be infinite away from it.

    It is a secant search that falls back on bisection. Each evaluation here is a pass over all looks, and on the
    probit scale the functions are nearly straight, so this takes about half the passes of a bracketing solver.
    """
    low, high, stride = -inf, inf, 1.0
    x, value = start, function(start)
    last_step = earlier_step = inf
    for _ in range(_MAX_STEPS):
        if abs(value) < 1e-12:
            return x
        low, high = (x, high) if value < 0 else (low, x)
        step = -value / slope if 0 < slope < inf else nan
        if abs(step) < 1e-8 and abs(value) < 1e-7:
            return x + step
        if high - low < 1e-12 * max(1.0, abs(x)):
            return low
        if isfinite(high - low):
            if not (low < x + step < high and abs(step) < abs(earlier_step) / 2):
                step = (low + high) / 2 - x
        else:
            step = step if abs(step) < stride else copysign(stride, -value)
            stride *= 3
        previous, value = value, function(x + step)
        x, slope = x + step, (value - previous) / step
        earlier_step, last_step = last_step, step
    raise ArithmeticError(f"no root found near {start}")

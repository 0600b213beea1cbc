"""The formulas behind a restart and an increase. They take arrays, so a review and a simulation share them.

Each power is that of crossing the final bound if the present trend holds, with the z's variance at the null.
Reference: Mehta and Pocock (2011), Statistics in Medicine 30, 3267-3284.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from app.stats.columns import Floats

Flags = NDArray[np.bool_]


def score_z(hits: ArrayLike, n: ArrayLike, goal: float) -> Floats:
    """Return the one-sample score statistic, and 0 where there is no subject."""
    size = np.asarray(n, dtype=float)
    return np.asarray((np.asarray(hits) - goal * size) / np.sqrt(np.maximum(size, 1) * goal * (1 - goal)))


def trend_power(
    *, z: ArrayLike, fraction: ArrayLike, bound: ArrayLike, growth: ArrayLike = 1.0, weighted: bool = False
) -> Floats:
    """Return the conditional power, from `fraction` of the planned information to `growth` times all of it."""
    now, end = np.asarray(fraction), np.asarray(growth)
    weighting = 1.0 if weighted else end
    needed = (np.asarray(bound) * np.sqrt(weighting) - np.asarray(z) * np.sqrt(now)) / np.sqrt(weighting - now)
    return np.asarray(ndtr(np.asarray(z) * np.sqrt((end - now) / now) - needed))


def z_for_power(
    *, power: float, fraction: ArrayLike, bound: ArrayLike, growth: ArrayLike = 1.0, weighted: bool = False
) -> Floats:
    """Return the z at which `trend_power` is this."""
    now, end = np.asarray(fraction), np.asarray(growth)
    weighting = 1.0 if weighted else end
    slope = np.sqrt((end - now) / now) + np.sqrt(now / (weighting - now))
    return np.asarray((ndtri(power) + np.asarray(bound) * np.sqrt(weighting / (weighting - now))) / slope)


def fresh_power(*, z: ArrayLike, growth: ArrayLike, bound: ArrayLike) -> Floats:
    """Return the power of a new trial with `growth` times the subjects that gave this z."""
    return np.asarray(ndtr(np.asarray(z) * np.sqrt(growth) - np.asarray(bound)))


def restart_clauses(
    *, going_on: ArrayLike, remaining: ArrayLike, full: ArrayLike, margin: float
) -> tuple[Flags, Flags]:
    """Say whether a restart beats going on at the remaining size, and by the margin at the full size.

    Each argument is the product of the powers for sensitivity and specificity.
    """
    return np.greater(remaining, going_on), np.greater(full, np.add(going_on, margin))


def merit(
    optimum: Literal["youden", "goals"],
    *,
    hits: tuple[ArrayLike, ArrayLike],
    n: tuple[ArrayLike, ArrayLike],
    goals: tuple[float, float],
) -> Floats:
    """Return what the best threshold maximises. Each pair is for subjects with the condition, then those without."""
    if optimum == "youden":
        # In whole numbers, so that rounding cannot break a tie.
        return np.asarray(np.multiply(hits[0], n[1]) + np.multiply(hits[1], n[0]))
    return np.minimum(score_z(hits[0], n[0], goals[0]), score_z(hits[1], n[1], goals[1]))


def is_promising(powers: Floats, *, zone: tuple[float, float], judged_on: Literal["lower", "both"]) -> Flags:
    """Say whether the lower conditional power, or both of them, lie in the promising zone.

    The first axis holds the two conditional powers.
    """
    highest = powers.min(axis=0) if judged_on == "lower" else powers.max(axis=0)
    return np.asarray((powers.min(axis=0) >= zone[0]) & (highest <= zone[1]))


def allowed_sizes(*, least: int, most: int, step: int, set_aside: int) -> NDArray[np.int64]:
    """List the sizes from `least` that make a multiple of `step` with the subjects set aside, and then `most`."""
    return np.array([*range(least + -(least + set_aside) % step, most, step), most], dtype=np.int64)


def increased_size(
    *, z: Floats, fraction: Floats, bound: Floats, planned: int, sizes: NDArray[np.int64], target: float, weighted: bool
) -> NDArray[np.int64]:
    """Return the first of `sizes` at which both tests have the target power, or else the last.

    The tests lie along the first axis.
    """
    needed = z_for_power(
        power=target, fraction=fraction[..., None], bound=bound[..., None], growth=sizes / planned, weighted=weighted
    )
    is_enough = (z[..., None] >= needed).all(axis=0)
    return np.asarray(sizes[np.where(is_enough.any(axis=-1), is_enough.argmax(axis=-1), -1)])

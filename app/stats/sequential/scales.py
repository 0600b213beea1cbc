"""Reading a z against a look's bounds, and the bounds on the p-value and effect scales."""

from dataclasses import dataclass
from math import sqrt
from typing import Literal

from scipy.special import ndtr

from app.stats.comparison import LOGGED_MEASURES, natural_scale
from app.stats.estimable import NotEstimable
from app.stats.sequential.boundaries import Bounds
from app.stats.sequential.monitoring import Monitoring
from app.stats.statistic import Statistic

Outcome = Literal["efficacy", "futility", "harm", "continue"]

_LARGEST_LOG_RATIO = 700


@dataclass(frozen=True)
class Verdict:
    """Which bound a z crosses, and its nominal p-value.

    At the final look, "continue" means only that no bound is crossed.
    """

    outcome: Outcome
    nominal_p: float


@dataclass(frozen=True)
class ScaledBound:
    """One bound as a z, a nominal p-value and an effect.

    `effect` is the estimate that would fall exactly on the bound; None if no statistic was given.
    """

    z: float
    nominal_p: float
    effect: float | NotEstimable | None


@dataclass(frozen=True)
class ScaledLook:
    status: Literal["past", "current", "projected"]
    information: float
    fraction: float
    efficacy: ScaledBound | None
    futility: ScaledBound | None
    harm: ScaledBound | None


def classify(*, z: float, bounds: Bounds, sides: int = 1) -> Verdict:
    """Say which bound is crossed; harm comes before futility. The p-value is as `nominal_p` gives it."""
    outcome: Outcome = "continue"
    if bounds.efficacy is not None and z >= bounds.efficacy:
        outcome = "efficacy"
    elif bounds.harm is not None and z <= bounds.harm:
        outcome = "harm"
    elif bounds.futility is not None and z <= bounds.futility:
        outcome = "futility"
    return Verdict(outcome, nominal_p(z, sides=sides, for_harm=outcome == "harm"))


def nominal_p(z: float, *, sides: int = 1, for_harm: bool = False) -> float:
    """Return the p-value of z, unadjusted for other looks. With one side it tests for benefit, or for harm if asked."""
    return float(2 * ndtr(-abs(z)) if sides == 2 else ndtr(z if for_harm else -z))


def effect_at(z: float, statistic: Statistic, *, information_ratio: float = 1.0) -> float | NotEstimable:
    """Return the effect, as reported, whose statistic is z at a look with this multiple of the present information."""
    working = statistic.null + _sign(statistic) * z * statistic.standard_error / sqrt(information_ratio)
    if statistic.measure not in LOGGED_MEASURES:
        return working
    if abs(working) > _LARGEST_LOG_RATIO:
        return NotEstimable("The ratio is too far from 1 to be written as a number.")
    return natural_scale(working, statistic.measure)


def scaled_bounds(monitoring: Monitoring, statistic: Statistic | None = None) -> tuple[ScaledLook, ...]:
    """Return every bound of every look as a z, a nominal p-value and an effect.

    Effects at other looks scale this look's standard error by their information.

    Futility p-values are one-sided for benefit even in a two-sided design, where doubling would hide the sign.
    """
    return tuple(_scaled_look(monitoring, index, statistic) for index in range(len(monitoring.information)))


def _scaled_look(monitoring: Monitoring, index: int, statistic: Statistic | None) -> ScaledLook:
    bounds, sides = monitoring.boundaries.at(index), monitoring.design.sides
    ratio = monitoring.information[index] / monitoring.used.information

    def scaled(z: float | None, sides: int, for_harm: bool = False) -> ScaledBound | None:
        if z is None:
            return None
        effect = None if statistic is None else effect_at(z, statistic, information_ratio=ratio)
        return ScaledBound(z, nominal_p(z, sides=sides, for_harm=for_harm), effect)

    return ScaledLook(
        status="past" if index < monitoring.index else "current" if index == monitoring.index else "projected",
        information=monitoring.information[index],
        fraction=monitoring.boundaries.fractions[index],
        efficacy=scaled(bounds.efficacy, sides),
        futility=scaled(bounds.futility, 1),
        harm=scaled(bounds.harm, sides, for_harm=True),
    )


def _sign(statistic: Statistic) -> int:
    return -1 if statistic.better == "lower" else 1

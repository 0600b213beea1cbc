"""Conditional power across a range of assumed effects."""

from math import sqrt

import numpy as np

from app.record import Record
from app.stats.sequential.crossing import LARGEST_Z, as_optional
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.power import Outlook, conditional_power
from app.stats.sequential.scales import effect_at
from app.stats.statistic import Statistic

_POINTS = 21


class PowerCurve(Record):
    """Each point is an assumed true effect, on the endpoint's scale, and the conditional power under it."""

    points: list[tuple[float, float]]
    trend: tuple[float, float]
    design: tuple[float, float]
    null: tuple[float, float]


def power_curve(monitoring: Monitoring, statistic: Statistic, outlook: Outlook) -> PowerCurve | None:
    """Compute conditional power across a range of true effects, or return None if one is not estimable.

    Effects are turned into drifts by today's standard error, and the later bounds are those that `outlook` obeys.
    """
    corridor = monitoring.boundaries.corridor(obey_futility=monitoring.design.binding)
    marked = [outlook.trend, outlook.design, outlook.null]
    low, high = min(each.drift for each in marked), max(each.drift for each in marked)
    margin = 0.2 * (high - low) + 0.5
    across = [
        conditional_power(
            fractions=corridor.fractions,
            efficacy_z=as_optional(corridor.upper),
            futility_z=as_optional(corridor.lower),
            look=monitoring.index + 1,
            z=statistic.z,
            drift=drift,
        )
        for drift in np.linspace(low - margin, high + margin, _POINTS).clip(-LARGEST_Z, LARGEST_Z).tolist()
    ]
    root = sqrt(corridor.fractions[monitoring.index])
    pairs = [(effect_at(each.drift * root, statistic), each.probability) for each in [*marked, *across]]
    points = [(effect, power) for effect, power in pairs if isinstance(effect, float)]
    if len(points) < len(pairs):
        return None
    return PowerCurve(points=sorted(points), trend=points[0], design=points[1], null=points[2])

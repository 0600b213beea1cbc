"""What a promising-zone rule does over repeated trials, by quadrature over the interim z."""

from dataclasses import dataclass
from math import inf, pi, sqrt

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtr

from app.stats.estimable import InvalidInput
from app.stats.sequential.mesh import Floats
from app.stats.sequential.promising import PromisingRule

_MOST_SIZES = 200_000
_DEPTH = 9.0
_NODES, _WEIGHTS = leggauss(5)


@dataclass(frozen=True, kw_only=True)
class Characteristics:
    """How a promising-zone design behaves over repeated trials.

    `rejection` includes `early_efficacy`. The four zones share the trials that do not stop early for efficacy.
    """

    rejection: float
    expected_n: float
    early_efficacy: float
    futility: float
    unfavorable: float
    promising: float
    favorable: float


@dataclass(frozen=True, kw_only=True)
class TypeOneError:
    """The type I error of a promising-zone design, beside the alpha that it should keep.

    `actual` is with the increase, `without_increase` that of the same bounds at the planned size.
    """

    actual: float
    without_increase: float
    alpha: float

    @property
    def holds(self) -> bool:
        return self.actual <= self.alpha * (1 + 1e-6)


def type_one_error(
    rule: PromisingRule, *, alpha: float | None = None, interim_efficacy_z: float | None = None
) -> TypeOneError:
    """Return a rule's one-sided type I error, with the futility limit taken as non-binding.

    `alpha` defaults to the error without the increase.

    >>> rule = PromisingRule(
    ...     interim_n=200, planned_n=400, max_n=800, critical_z=1.96, promising_zone=(0.4, 0.8), target_power=0.8
    ... )
    >>> error = type_one_error(rule, alpha=0.025)
    >>> round(error.actual, 4), error.holds
    (0.0243, True)
    """
    stages = _InterimIntegrals(rule, 0.0, interim_efficacy_z)
    planned = stages.early_efficacy + stages.rejection(np.array([-inf, inf]), np.array([float(rule.planned_n)]))
    actual = characteristics(rule, drift=0.0, interim_efficacy_z=interim_efficacy_z).rejection
    return TypeOneError(actual=actual, without_increase=planned, alpha=planned if alpha is None else alpha)


def characteristics(
    rule: PromisingRule, *, drift: float, interim_efficacy_z: float | None = None, obey_futility: bool = False
) -> Characteristics:
    """Return a rule's chance of rejecting, its expected size, and the chance of each zone.

    `drift` is the expected z at the planned size. Sizes are whole numbers, exactly as the rule chooses them.
    """
    stages = _InterimIntegrals(rule, drift, interim_efficacy_z)
    futile = rule.z_at(rule.futility_limit)
    low, high = (max(rule.z_at(limit), futile) for limit in rule.promising_zone)
    if rule.choices > _MOST_SIZES:
        raise InvalidInput("max_n", f"must be within {_MOST_SIZES} steps of the planned size")
    thresholds, increased = rule.steps()
    edges = np.concatenate([[futile if obey_futility else -inf, low], np.clip(thresholds, low, high), [high, inf]])
    sizes = np.concatenate([[rule.planned_n], increased, [rule.planned_n]])
    zones = stages.chances(np.array([-inf, futile, low, high, inf]))
    return Characteristics(
        rejection=min(stages.early_efficacy + stages.rejection(edges, sizes), 1.0),
        expected_n=rule.interim_n + float(stages.chances(edges) @ (sizes - rule.interim_n)),
        early_efficacy=stages.early_efficacy,
        futility=float(zones[0]),
        unfavorable=float(zones[1]),
        promising=float(zones[2]),
        favorable=float(zones[3]),
    )


class _InterimIntegrals:
    """Integrals over the interim z, up to any early efficacy bound, of pieces that each have one final size."""

    def __init__(self, rule: PromisingRule, drift: float, interim_efficacy_z: float | None) -> None:
        self._rule, self._drift = rule, drift
        self._mean = drift * sqrt(rule.interim_n / rule.planned_n)
        self._stop = inf if interim_efficacy_z is None else interim_efficacy_z
        self.early_efficacy = float(ndtr(self._mean - self._stop))

    def chances(self, edges: Floats) -> Floats:
        below: Floats = ndtr(np.minimum(edges, self._stop) - self._mean)
        return np.diff(below)

    def rejection(self, edges: Floats, sizes: Floats) -> float:
        rule = self._rule
        edges = np.clip(np.minimum(edges, self._stop), self._mean - _DEPTH, self._mean + _DEPTH)
        # Conditional power turns from 0 to 1 over this width of z at the planned size, and more slowly above it.
        width = min(sqrt(rule.planned_n / rule.interim_n - 1), 1.0)
        cuts = np.union1d(edges, np.arange(edges[0], edges[-1], max(width, 1e-3) / 2))
        size = sizes[np.searchsorted(edges, cuts[:-1], side="right") - 1]
        halves = np.diff(cuts)[:, None] / 2
        z = cuts[:-1, None] + halves * (_NODES + 1)
        offset, slope = rule.hurdle(size)
        shift = self._drift * np.sqrt((size - rule.interim_n) / rule.planned_n) - offset
        density = np.exp(-0.5 * (z - self._mean) ** 2) / sqrt(2 * pi)
        return float(np.sum(halves * _WEIGHTS * density * ndtr(shift[:, None] + slope[:, None] * z)))

"""Whole trials through an unblinded re-estimation: from their simulated data, or by integrating over a normal z."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import ndtr

from app.rules.base.characteristics.results import NORMAL_ONLY, Computed
from app.rules.unblinded_reestimation.design.sizer import Sizer
from app.stats.columns import Flags, Floats
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.own_bounds import OwnBounds
from app.stats.operating.samples import Samples
from app.stats.operating.simulation import RUNS, SEED
from app.stats.operating.tally import EFFICACY, GOES_ON
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.kernel import ABOVE, BELOW

_CELLS, _REACH = 1500, 7.0
_PLANNED_BOUNDS = "the final bound is the planned one, where a review would solve it from the bounds that it had used"


@dataclass(frozen=True)
class Resized:
    success: Computed
    larger: Computed
    size: Computed


def simulate_resized(
    course: TwoArmCourse, bounds: OwnBounds, sizer: Sizer, samples: Samples, *, obey_bound: bool, obey_sizer: bool
) -> Resized:
    """`course` counts the two arms' subjects. The last two say whether each source of futility is obeyed."""
    rng, going = np.random.default_rng(SEED), np.arange(RUNS)
    succeeds, sizes, z = np.zeros(RUNS, dtype=bool), np.zeros(RUNS), np.zeros(RUNS)
    for review, size in enumerate(course.interims):
        samples.grow(rng, going, course.arms_of(np.full(going.size, size)))
        seen = samples.observed(going)
        codes = bounds.endings(review, seen, obey_futility=obey_bound)
        succeeds[going], sizes[going], z[going] = codes == EFFICACY, size, seen.z
        going = going[codes == GOES_ON]
    if obey_sizer:
        going = going[~sizer.is_futile(z[going])]
    # Without an interim z no size is chosen, and the final test is the ordinary one.
    has_z, first = ~np.isnan(z[going]), np.nan_to_num(z[going])
    sizes[going] = chosen = np.where(has_z, sizer.size(first), sizer.planned)
    samples.grow(rng, going, course.arms_of(chosen))
    final = samples.observed(going).z
    second = (final * np.sqrt(chosen) - first * sqrt(sizer.interim)) / np.sqrt(chosen - sizer.interim)
    succeeds[going] = np.where(has_z, second >= sizer.hurdle(first, chosen), final >= sizer.final_bound)
    why = _PLANNED_BOUNDS if bounds.approximation else None
    spread = float(sizes.std())
    mean = Computed(value=float(sizes.mean()), standard_error=spread / sqrt(RUNS), spread=spread, approximation=why)
    return Resized(_share(succeeds, why), _share(sizes > round(sizer.planned), why), mean)


def integrate_resized(corridor: Corridor, sizer: Sizer, *, drift: float, obey_sizer: bool) -> Resized:
    above, below = (corridor.stops(side, drift)[:-1] for side in (ABOVE, BELOW))
    stopped = sum(fraction * (up + down) for fraction, up, down in zip(corridor.fractions, above, below, strict=False))
    z, chances = _going_on(corridor, drift)
    goes_on = ~sizer.is_futile(z) if obey_sizer else np.ones(z.size, dtype=bool)
    sizes = np.where(goes_on, sizer.size(z), sizer.interim)
    second = np.maximum(sizes - sizer.interim, 1e-9)
    succeeds = ndtr(drift * np.sqrt(second / sizer.planned) - sizer.hurdle(z, sizes)) * goes_on
    figures = (
        min(sum(above) + float(chances @ succeeds), 1.0),
        min(float(chances @ (sizes > round(sizer.planned))), 1.0),
        stopped * sizer.planned + float(chances @ sizes),
    )
    return Resized(*(Computed(value=each, approximation=NORMAL_ONLY) for each in figures))


def _share(happens: Flags, approximation: str | None) -> Computed:
    value = float(happens.mean())
    error = sqrt(max(value * (1 - value), 1 / RUNS) / RUNS)
    return Computed(value=value, standard_error=error, approximation=approximation)


def _going_on(corridor: Corridor, drift: float) -> tuple[Floats, Floats]:
    """Return the middles of narrow cells of z at the last interim look, and the chance of going on from each."""
    arrival, lower, upper = list(corridor.arrivals(drift, -12.0))[-2]
    edges = np.linspace(min(max(lower, -_REACH), _REACH), max(min(upper, _REACH), -_REACH), _CELLS + 1)
    below = np.exp([arrival.log_beyond(edge, BELOW) for edge in edges.tolist()])
    return (edges[:-1] + edges[1:]) / 2 + drift * sqrt(corridor.fractions[-2]), np.maximum(np.diff(below), 0)

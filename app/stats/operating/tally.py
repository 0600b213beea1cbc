"""How trials end, and at what size."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.sequential.boundaries import Bounds

GOES_ON, EFFICACY, FUTILITY, HARM, RUNS_OUT = range(5)
"""A trial `RUNS_OUT` at a look that crosses no bound, and is its last."""


class TooLarge(Exception):
    """The design is beyond what a method can do in seconds. The message says why."""


@dataclass(frozen=True, kw_only=True)
class Operating:
    """The chances of ending at each review. A final analysis that crosses no bound is in none of them."""

    efficacy: tuple[float, ...]
    futility: tuple[float, ...]
    harm: tuple[float, ...]
    size_mean: float
    size_sd: float
    increase: float
    """The chance of reaching a final analysis that is larger than planned."""
    runs: int | None = None
    """The number of simulated trials. None if nothing was simulated."""

    @property
    def success(self) -> float:
        return min(sum(self.efficacy), 1.0)

    @property
    def neither(self) -> float:
        return max(1 - sum(self.efficacy) - sum(self.futility) - sum(self.harm), 0.0)


class EndingTally:
    """Adds up the chances of each ending at each review, and the size at which trials end."""

    def __init__(self, *, reviews: int, planned: float) -> None:
        self._chances, self._planned = np.zeros((5, reviews)), planned
        self._excess = self._squared = self._increase = 0.0

    def add(self, review: int, ending: int, *, chance: float, size: float) -> None:
        """Count the chance of one ending at one size.

        `review` counts from 0. Trials end with GOES_ON only at the last.
        """
        excess = size - self._planned
        self._chances[ending, review] += chance
        self._excess += chance * excess
        self._squared += chance * excess**2
        self._increase += chance * (excess > 1e-9 * self._planned)

    def result(self, runs: int | None = None) -> Operating:
        chances = np.clip(self._chances, 0, 1)
        return Operating(
            efficacy=tuple(chances[EFFICACY].tolist()),
            futility=tuple(chances[FUTILITY].tolist()),
            harm=tuple(chances[HARM].tolist()),
            size_mean=float(self._planned + self._excess),
            size_sd=sqrt(max(self._squared - self._excess**2, 0.0)),
            increase=min(float(self._increase), 1.0),
            runs=runs,
        )


def endings(z: Floats, bounds: Bounds, *, obey_futility: bool) -> Whole:
    """Say which bound each z crosses, as `scales.classify` does for one.

    A NaN stands for a z that is not estimable, and crosses nothing.
    """
    codes = np.full(z.shape, GOES_ON)
    if obey_futility and bounds.futility is not None:
        codes[z <= bounds.futility] = FUTILITY
    if bounds.harm is not None:
        codes[z <= bounds.harm] = HARM
    if bounds.efficacy is not None:
        codes[z >= bounds.efficacy] = EFFICACY
    return codes

"""The cumulative logit model in which each arm has cuts of its own, so that its odds need not be proportional.

The arms share the strata's intercepts and the slopes. The parameters are those intercepts, each arm's widths in turn,
and the slopes, of which the arm's own shifts its first cut.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from app.stats.columns import Flags, Floats, Whole
from app.stats.solvers.ordinal import Information, OrdinalLikelihood


@dataclass(frozen=True)
class OwnCutsLikelihood:
    arms: tuple[OrdinalLikelihood, OrdinalLikelihood]

    @classmethod
    def freeing(cls, proportional: OrdinalLikelihood, arm: Flags) -> Self:
        """Split a likelihood by arm. Each arm must have two grades, and has no cut for a grade that it lacks."""

        def of_arm(side: Flags) -> OrdinalLikelihood:
            # The other arm's rows stay, with no weight, so that both parts have every stratum.
            held = np.unique(proportional.grade[side])
            grade = np.searchsorted(held, proportional.grade).clip(max=held.size - 1)
            return OrdinalLikelihood(proportional.design, grade, proportional.count * side)

        return cls((of_arm(arm), of_arm(~arm)))

    def start(self) -> Floats:
        parameters = np.zeros(self._places[1][-1] + 1)
        for part, places in zip(self.arms, self._places, strict=True):
            parameters[places] = part.start()
        return parameters

    def reach(self, parameters: Floats) -> float:
        return max(part.reach(parameters[places]) for part, places in zip(self.arms, self._places, strict=True))

    def log_likelihood(self, parameters: Floats) -> float:
        return sum(part.log_likelihood(parameters[at]) for part, at in zip(self.arms, self._places, strict=True))

    def derivatives(self, parameters: Floats) -> tuple[Floats, Information]:
        strata = self._strata
        rest = parameters.size - strata
        score, of_strata = np.zeros(parameters.size), np.zeros(strata)
        crossed, block = np.zeros((rest, strata)), np.zeros((rest, rest))
        for part, places in zip(self.arms, self._places, strict=True):
            slope, information = part.derivatives(parameters[places])
            own, with_strata = places[strata:] - strata, information.means * information.of_strata
            score[places] += slope
            of_strata += information.of_strata
            crossed[own] += with_strata
            block[np.ix_(own, own)] += information.reduced + information.means @ with_strata.T
        means = crossed / of_strata
        return score, Information(of_strata, means, block - means @ crossed.T)

    @property
    def _strata(self) -> int:
        return self.arms[0].design.sizes.size

    @cached_property
    def _places(self) -> tuple[Whole, Whole]:
        """Where each arm's parameters lie among them all."""
        sizes = [self._strata, *(part.totals.size - 2 for part in self.arms), len(self.arms[0].design.others)]
        intercepts, first, second, slopes = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        return np.concatenate([intercepts, first, slopes]), np.concatenate([intercepts, second, slopes])

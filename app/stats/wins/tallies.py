"""The pairs of every stratum, added up, and the variance of any weighted sum of the wins and losses."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.strata import Stratum, small_groups_caution
from app.stats.wins.pairs import Ranges, count_pairs

_MANY_STRATA = 20


@dataclass(frozen=True)
class StratumPairs:
    """One stratum's pairs. The axes are treatment's wins and losses, the levels, and the arm's subjects."""

    stratum: Stratum
    of_treated: Whole
    of_controls: Whole

    @property
    def subjects(self) -> int:
        return self.stratum.treatment.size + self.stratum.control.size

    @cached_property
    def is_small(self) -> bool:
        return small_groups_caution([self.stratum]) is not None

    def variance(self, win: float, loss: float) -> float:
        """Return the variance of this stratum's part of a sum, from how its subjects differ."""
        moves = (np.array([win, loss]) @ arm.sum(axis=1) / self.subjects for arm in (self.of_treated, self.of_controls))
        return sum(float(np.sum((each - each.mean()) ** 2)) for each in moves)


@dataclass(frozen=True)
class Tallies:
    """The pairs of at least one stratum. Each stratum's are divided by its number of subjects."""

    strata: list[StratumPairs]

    @cached_property
    def counts(self) -> Whole:
        """Treatment's wins and losses, by level. They are not weighted."""
        return np.asarray(sum(each.of_treated.sum(axis=2) for each in self.strata))

    @cached_property
    def shares(self) -> Floats:
        """The same, as weighted shares of all the pairs."""
        return np.asarray(sum(each.of_treated.sum(axis=2) / each.subjects for each in self.strata) / self._weight)

    @cached_property
    def has_many_small_strata(self) -> bool:
        return sum(each.is_small for each in self.strata) >= _MANY_STRATA

    def standard_error(self, *, win: float, loss: float) -> float:
        """Return the standard error of `win` times the share won, plus `loss` times the share lost.

        The subjects of a small stratum differ too little from their own mean, and those of a matched pair not at all.
        Where such strata are many, each is one observation, taken about the overall value.
        """
        overall, variance = float(np.array([win, loss]) @ self.shares.sum(axis=1)), 0.0
        for each in self.strata:
            if self.has_many_small_strata and each.is_small:
                own = float(np.array([win, loss]) @ each.of_treated.sum(axis=(1, 2))) / each.subjects
                variance += (own - overall * each.stratum.weight) ** 2
            else:
                variance += each.variance(win, loss)
        return sqrt(variance) / self._weight

    @cached_property
    def _weight(self) -> float:
        return sum(each.stratum.weight for each in self.strata)


def tally_pairs(ranges: Ranges, strata: list[Stratum]) -> Tallies:
    """Judge every pair of a treated subject and a control within each stratum."""
    arms = ((each, ranges.of(each.treatment), ranges.of(each.control)) for each in strata)
    return Tallies(
        [StratumPairs(each, count_pairs(ours, theirs), count_pairs(theirs, ours)[::-1]) for each, ours, theirs in arms]
    )

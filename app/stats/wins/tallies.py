"""The pairs of every stratum, added up, and the variance of any weighted sum of the wins and losses."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.strata import Stratum, small_groups_caution
from app.stats.wins.pairs import Ranges, count_pairs


@dataclass(frozen=True)
class StratumPairs:
    """One stratum's pairs. The axes are treatment's wins and losses, the levels, and the arm's subjects."""

    stratum: Stratum
    of_treated: Whole
    of_controls: Whole
    permuted: float | None
    """For a small stratum among others: the variance of its wins less its losses, over every allocation of its arms."""

    @property
    def subjects(self) -> int:
        return self.stratum.treatment.size + self.stratum.control.size

    def variance(self, win: float, loss: float) -> float:
        """Return the variance of this stratum's part of a sum, from how its subjects differ.

        The subjects of a small stratum differ too little from their own arm's mean, and those of a matched pair not
        at all, so it has Finkelstein and Schoenfeld's variance. For matched pairs the log ratio's is 1 / W + 1 / L.
        """
        if self.permuted is not None:
            return -win * loss * self.permuted / self.subjects**2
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

    @property
    def has_small_strata(self) -> bool:
        return any(each.permuted is not None for each in self.strata)

    def standard_error(self, *, win: float, loss: float) -> float:
        """Return the standard error of `win` times the share won, plus `loss`, which is negative, times that lost."""
        return sqrt(sum(each.variance(win, loss) for each in self.strata)) / self._weight

    @cached_property
    def _weight(self) -> float:
        return sum(each.stratum.weight for each in self.strata)


def tally_pairs(ranges: Ranges, strata: list[Stratum]) -> Tallies:
    """Judge every pair of a treated subject and a control within each stratum."""
    return Tallies([_pairs_in(each, ranges, is_one_of_several=len(strata) > 1) for each in strata])


def _pairs_in(stratum: Stratum, ranges: Ranges, *, is_one_of_several: bool) -> StratumPairs:
    ours, theirs, permuted = ranges.of(stratum.treatment), ranges.of(stratum.control), None
    if is_one_of_several and small_groups_caution([stratum]):
        everyone = ranges.of(np.concatenate([stratum.treatment, stratum.control]))
        wins, losses = count_pairs(everyone, everyone).sum(axis=1)
        permuted = stratum.weight * float(np.sum((wins - losses) ** 2.0)) / (everyone.size - 1)
    return StratumPairs(stratum, count_pairs(ours, theirs), count_pairs(theirs, ours)[::-1], permuted)

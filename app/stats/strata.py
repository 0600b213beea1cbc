"""Splitting subjects by stratum, for the methods that compare the arms within each and then combine."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Whole
from app.stats.estimable import NotEstimable
from app.stats.survival.risk_sets import stratum_codes

NO_STRATUM_WITH_BOTH = NotEstimable("no stratum has subjects in both arms")

# A variance taken about a group's own mean is too low by one part in the group's size.
_SMALL_ARM = 10
_SMALL_SAMPLE = "There are so few subjects in each group that the variance is too low, and z is overstated."


@dataclass(frozen=True)
class Stratum:
    """The rows of each arm in one stratum."""

    treatment: Whole
    control: Whole

    @property
    def weight(self) -> float:
        """Return the Cochran-Mantel-Haenszel weight, n_t n_c / N."""
        return self.treatment.size * self.control.size / (self.treatment.size + self.control.size)


def rows_by_stratum(stratum: ArrayLike | None, size: int) -> list[Whole]:
    """Return the rows of each stratum. With no `stratum`, all rows are in one."""
    codes = stratum_codes(stratum, size)
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def strata_with_both_arms(arm: Flags, stratum: ArrayLike | None) -> tuple[list[Stratum], tuple[str, ...]]:
    """Return the strata in which the arms can be compared, and a note of any subjects that this leaves out."""
    every = (Stratum(rows[arm[rows]], rows[~arm[rows]]) for rows in rows_by_stratum(stratum, arm.size))
    kept = [each for each in every if each.treatment.size and each.control.size]
    left_out = arm.size - sum(each.treatment.size + each.control.size for each in kept)
    notes = (f"Subjects in a stratum with only one arm are left out ({left_out}).",) if kept and left_out else ()
    return kept, notes


def small_groups_caution(strata: list[Stratum]) -> str | None:
    """Warn if the smaller arm of a stratum has under ten subjects on average."""
    smaller_arms = sum(min(each.treatment.size, each.control.size) for each in strata)
    return _SMALL_SAMPLE if smaller_arms < _SMALL_ARM * len(strata) else None

"""What a review reads of each of many trials at once: its z, its standard error and its estimate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.special import ndtri, stdtr

from app.stats.columns import Floats, Whole
from app.stats.comparison import benefit_sign
from app.stats.means import Variance
from app.stats.operating.tables import RateTestOverTables, Sizes, Tables
from app.stats.statistic import Better


class Observed(Protocol):
    """Every array has an entry for each trial, which is NaN where the value is not estimable."""

    @property
    def better(self) -> Better: ...

    @property
    def z(self) -> Floats: ...

    @property
    def spread(self) -> Floats:
        """The statistic's standard error, times the square root of the number of subjects."""

    @property
    def estimates(self) -> Floats:
        """The estimate, in the endpoint's measure."""

    def z_against(self, effect: float) -> Floats:
        """Return the z against another null, on the working scale. An interval holds the nulls with a small one."""


@dataclass(frozen=True, eq=False)
class ObservedRates:
    """The counts may be of any shapes that broadcast."""

    test: RateTestOverTables
    treatment: Whole
    treatment_n: Sizes
    control: Whole
    control_n: Sizes

    @classmethod
    def in_tables(cls, test: RateTestOverTables, tables: Tables) -> "ObservedRates":
        return cls(test, tables.treatment[:, None], tables.treatment_n, tables.control[None, :], tables.control_n)

    @property
    def better(self) -> Better:
        return self.test.better

    @cached_property
    def z(self) -> Floats:
        return self.test.z(*self._counts)

    @property
    def spread(self) -> Floats:
        return np.asarray(self.test.standard_errors(*self._counts) * np.sqrt(self.treatment_n + self.control_n))

    @property
    def event_share(self) -> Floats:
        return np.asarray((self.treatment + self.control) / (self.treatment_n + self.control_n))

    @property
    def estimates(self) -> Floats:
        return self.test.estimates_from(self.treatment / self.treatment_n, self.control / self.control_n)

    def z_against(self, effect: float) -> Floats:
        return self.test.z(*self._counts, null=effect)

    @property
    def _counts(self) -> tuple[Whole, Sizes, Whole, Sizes]:
        return self.treatment, self.treatment_n, self.control, self.control_n


@dataclass(frozen=True, eq=False, kw_only=True)
class ObservedMeans:
    """`n` and `squares` have a row for treatment and one for control. The squares are about each arm's own mean."""

    estimates: Floats
    n: Floats
    squares: Floats
    better: Better
    null: float
    variance: Variance

    @cached_property
    def z(self) -> Floats:
        return self.z_against(self.null)

    @property
    def spread(self) -> Floats:
        # As in `compare_means`, the statistic's standard error is the one that turns the estimate into z.
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.abs((self.estimates - self.null) / self.z) * np.sqrt(self.n.sum(axis=0)))

    @property
    def pooled_sd(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.sqrt(self.squares.sum(axis=0) / (self.n.sum(axis=0) - 2)))

    def z_against(self, effect: float) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            error, freedom = self._standard_error()
            t = np.where(error > 0, benefit_sign(self.better) * (self.estimates - effect) / error, np.nan)
        if freedom is None:
            return t
        return np.asarray(-np.sign(t) * ndtri(np.maximum(stdtr(freedom, -np.abs(t)), 1e-300)))

    def _standard_error(self) -> tuple[Floats, Floats | None]:
        """Return the ordinary standard error, with its degrees of freedom if it has any."""
        n = self.n
        if self.variance == "pooled":
            return self.pooled_sd * np.sqrt((1 / n).sum(axis=0)), n.sum(axis=0) - 2
        if self.variance == "sandwich":
            return np.sqrt((self.squares / n**2).sum(axis=0)), None
        parts = self.squares / (n * (n - 1))
        return np.sqrt(parts.sum(axis=0)), parts.sum(axis=0) ** 2 / (parts**2 / (n - 1)).sum(axis=0)

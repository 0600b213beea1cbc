"""Score tests for two rates, over one table or many strata, and the intervals that invert them.

Each table gives a contrast whose expectation is zero under the null, with its variance at the restricted
rates. Tables are added with Cochran-Mantel-Haenszel weights, so the test is centred on the Mantel-Haenszel estimate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import atan, atan2, exp, log, sqrt

from app.stats.binary.counts import BinaryMeasure, Table
from app.stats.binary.restricted import restricted_rates
from app.stats.binary.wald import observed_value, weighted_difference
from app.stats.comparison import Interval, critical_z, make_statistic
from app.stats.estimable import NotEstimable
from app.stats.roots import increasing_root
from app.stats.statistic import Better, Statistic

_LARGEST_LOG_RATIO = 100.0


@dataclass(frozen=True)
class ScoreTest:
    """The score test of two rates, over one table or several strata.

    `corrected` multiplies each table's variance by N / (N - 1), as Miettinen and Nurminen do.
    """

    tables: Sequence[Table]
    measure: BinaryMeasure
    corrected: bool

    def statistic(self, *, null: float, better: Better) -> Statistic | NotEstimable:
        """Return the statistic that tests `null`.

        The standard error is the one under the null. For ratios, the estimate is the one-step estimate from it.
        """
        contrast, variance, slope = self.sums(null)
        if variance <= 0 or slope <= 0:
            return NotEstimable("no subject has the event or every subject has it, so the arms cannot be compared")
        return make_statistic(
            estimate=null + contrast / slope,
            standard_error=sqrt(variance) / slope,
            null=null,
            measure=self.measure,
            better=better,
        )

    def interval(self, alpha: float) -> Interval | NotEstimable:
        """Return every value that neither one-sided test rejects, on the natural scale."""
        z = critical_z(alpha)
        if self.measure == "difference":
            return self.difference_interval(alpha)
        value = observed_value(self.tables, self.measure)
        if isinstance(value, NotEstimable):
            return value
        centre = log(value) if value else 0.0
        lower = exp(self._limit(z, centre, 0.5, _LARGEST_LOG_RATIO)) if value else 0.0
        return Interval(lower, exp(self._limit(-z, centre, 0.5, _LARGEST_LOG_RATIO)))

    def difference_interval(self, alpha: float) -> Interval:
        """Return the interval for the difference of rates.

        Unlike a ratio's, this interval always exists.
        """
        z = critical_z(alpha)
        fit = weighted_difference(self.tables)
        step = z * fit.standard_error + 4 / sum(table.n for table in self.tables)
        return Interval(self._limit(z, fit.estimate, step, 1.0), self._limit(-z, fit.estimate, step, 1.0))

    def _limit(self, z: float, centre: float, step: float, reach: float) -> float:
        def shortfall(null: float) -> float:
            # Angles stay finite where the variance vanishes and z does not.
            contrast, variance, _ = self.sums(null)
            return atan(z) - atan2(contrast, sqrt(variance))

        return increasing_root(shortfall, guess=centre, step=step, low=-reach, high=reach, tolerance=1e-14)

    def sums(self, null: float) -> tuple[float, float, float]:
        """Return the weighted totals of the tables' contrasts, variances and slopes."""
        contrast = variance = slope = 0.0
        for table in self.tables:
            own_contrast, own_variance, own_slope = self._terms(table, null)
            weight = table.weight
            contrast += weight * own_contrast
            variance += weight**2 * own_variance * (table.n / (table.n - 1) if self.corrected else 1)
            slope += weight * own_slope
        return contrast, variance, slope

    def _terms(self, table: Table, null: float) -> tuple[float, float, float]:
        """Return the contrast, its variance, and how fast its expectation grows with the working-scale effect."""
        treatment, control = table.treatment, table.control
        treated, untreated = restricted_rates(
            treatment=(treatment.events, treatment.n),
            control=(control.events, control.n),
            measure=self.measure,
            null=null,
        )
        treated_variance = treated * (1 - treated) / treatment.n
        untreated_variance = untreated * (1 - untreated) / control.n
        if self.measure == "difference":
            return treatment.rate - control.rate - null, treated_variance + untreated_variance, 1.0
        ratio = exp(null)
        if self.measure == "ratio":
            return treatment.rate - ratio * control.rate, treated_variance + ratio**2 * untreated_variance, treated
        by_treated, by_untreated = 1 - untreated + ratio * untreated, treated + ratio * (1 - treated)
        if len(self.tables) == 1:
            contrast = by_treated * (treatment.rate - treated) - by_untreated * (control.rate - untreated)
        else:
            # The likelihood score above is biased in small strata, and the bias adds up; this contrast has none.
            contrast = treatment.rate * (1 - control.rate) - ratio * control.rate * (1 - treatment.rate)
        variance = by_treated**2 * treated_variance + by_untreated**2 * untreated_variance
        return contrast, variance, treated * (1 - untreated)

"""The two-by-two tables that a trial is likely to show, and the z of each."""

from dataclasses import dataclass
from math import exp, pi, sqrt

import numpy as np
from scipy.special import xlog1py, xlogy

from app.stats.binary.counts import BinaryMeasure
from app.stats.binary.rates import RateTest
from app.stats.columns import Floats, Whole
from app.stats.comparison import Margin, benefit_sign, null_value
from app.stats.counting import log_ways
from app.stats.statistic import Better

Sizes = int | Whole
Terms = tuple[Floats, Floats, Floats | float]
"""A contrast, its variance, and how fast it grows with the effect on the working scale."""
_NEGLIGIBLE = 1e-13


def binomial(counts: Whole, n: int, rate: float) -> Floats:
    """Return the binomial probability of each count, which is zero outside 0 to n."""
    inside = np.clip(counts, 0, n)
    logs = log_ways(n, inside) + xlogy(inside, rate) + xlog1py(n - inside, -rate)
    # The floor spares the processor slow subnormal numbers.
    return np.where((counts == inside) & (logs > -200), np.exp(np.maximum(logs, -200)), 0.0)


def likely_counts(n: int, rate: float, least: float = _NEGLIGIBLE) -> Whole:
    """Return the consecutive counts whose chance is above `least`."""
    reach = 8 * sqrt(n * rate * (1 - rate)) + 20
    counts = np.arange(max(0, int(n * rate - reach)), min(n, int(n * rate + reach)) + 1)
    return np.asarray(counts[binomial(counts, n, rate) > least])


@dataclass(frozen=True, eq=False)
class Tables:
    """A grid of two-by-two tables.

    There is a row for each count of `treatment` events, and a column for each of `control` events.
    """

    treatment: Whole
    control: Whole
    treatment_n: int
    control_n: int

    @classmethod
    def likely(cls, arms: tuple[int, int], rates: tuple[float, float], least: float = _NEGLIGIBLE) -> "Tables":
        return cls(likely_counts(arms[0], rates[0], least), likely_counts(arms[1], rates[1], least), *arms)

    @property
    def shape(self) -> tuple[int, int]:
        return self.treatment.size, self.control.size

    @property
    def totals(self) -> Whole:
        return self.treatment[:, None] + self.control

    @property
    def n(self) -> int:
        return self.treatment_n + self.control_n

    def mirrored(self) -> "Tables":
        """Return the same tables by their non-events, so that rows and columns run in reverse."""
        treatment, control = self.treatment_n - self.treatment[::-1], self.control_n - self.control[::-1]
        return Tables(treatment, control, self.treatment_n, self.control_n)


@dataclass(frozen=True, kw_only=True)
class RateTestOverTables:
    """Gives the z of `binary.rates.rate_statistic` for many tables at once.

    It repeats that function's formulas on arrays, because that is over 200 times as fast as a call for each table
    (`python -m tests.stats.timings`), and a plan check may ask for millions of tables.
    """

    better: Better
    measure: BinaryMeasure = "difference"
    test: RateTest = "score"
    margin: Margin = 0.0

    def over(self, tables: Tables) -> Floats:
        return self.z(tables.treatment[:, None], tables.treatment_n, tables.control[None, :], tables.control_n)

    def estimates(self, tables: Tables) -> Floats:
        """Return each table's estimate, as a difference or a ratio."""
        return self.estimates_from(tables.treatment[:, None] / tables.treatment_n, tables.control / tables.control_n)

    def estimates_from(self, treated: Floats, untreated: Floats) -> Floats:
        """Return the estimate from each pair of rates. It is infinite where a ratio has nothing to divide by."""
        if self.measure == "difference":
            return treated - untreated
        with np.errstate(divide="ignore", invalid="ignore"):
            return (
                treated / untreated
                if self.measure == "ratio"
                else treated * (1 - untreated) / (untreated * (1 - treated))
            )

    def z(
        self, treatment: Whole, treatment_n: Sizes, control: Whole, control_n: Sizes, *, null: float | None = None
    ) -> Floats:
        """Return each table's z, or NaN where it is not estimable. `null` is in place of the margin's."""
        contrast, variance, _ = self._terms(treatment, treatment_n, control, control_n, null)
        with np.errstate(divide="ignore", invalid="ignore"):
            z = benefit_sign(self.better) * contrast / np.sqrt(variance)
        return np.where(np.isfinite(z) & (variance > 1e-20), z, np.nan)

    def standard_errors(self, treatment: Whole, treatment_n: Sizes, control: Whole, control_n: Sizes) -> Floats:
        """Return the standard error of each table's statistic, on the working scale."""
        _, variance, slope = self._terms(treatment, treatment_n, control, control_n, None)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(variance > 1e-20, np.sqrt(variance) / slope, np.nan)

    def _terms(
        self, treatment: Whole, treatment_n: Sizes, control: Whole, control_n: Sizes, null: float | None
    ) -> Terms:
        null = null_value(measure=self.measure, better=self.better, margin=self.margin) if null is None else null
        terms = _wald_terms if self.test == "wald" else _score_terms
        with np.errstate(divide="ignore", invalid="ignore"):
            sizes = np.asarray(treatment_n, dtype=float), np.asarray(control_n, dtype=float)
            contrast, variance, slope = terms(treatment / sizes[0], control / sizes[1], *sizes, self.measure, null)
            if self.test == "miettinen-nurminen":
                variance = variance * (sizes[0] + sizes[1]) / (sizes[0] + sizes[1] - 1)
        return contrast, variance, slope


def _wald_terms(
    treated: Floats, untreated: Floats, n1: Floats, n0: Floats, measure: BinaryMeasure, null: float
) -> Terms:
    if measure == "difference":
        return treated - untreated - null, treated * (1 - treated) / n1 + untreated * (1 - untreated) / n0, 1.0
    if measure == "ratio":
        return np.log(treated / untreated) - null, (1 / treated - 1) / n1 + (1 / untreated - 1) / n0, 1.0
    log_ratio = np.log(treated * (1 - untreated) / (untreated * (1 - treated)))
    return log_ratio - null, 1 / (n1 * treated * (1 - treated)) + 1 / (n0 * untreated * (1 - untreated)), 1.0


def _score_terms(
    treated: Floats, untreated: Floats, n1: Floats, n0: Floats, measure: BinaryMeasure, null: float
) -> Terms:
    ratio, pooled = 1.0 if measure == "difference" else exp(null), (n1 * treated + n0 * untreated) / (n1 + n0)
    if null == 0:
        slope = 1.0 if measure == "difference" else pooled if measure == "ratio" else pooled * (1 - pooled)
        return treated - untreated, pooled * (1 - pooled) * (1 / n1 + 1 / n0), slope
    if measure == "difference":
        p1 = _restricted_treatment_rate(treated, untreated, n0 / n1, null)
        return treated - untreated - null, p1 * (1 - p1) / n1 + (p1 - null) * (1 - p1 + null) / n0, 1.0
    events, non_events = (n1 + n0) * pooled, (n1 + n0) * (1 - pooled)
    if measure == "ratio":
        first, second = ratio * (n1 + n0 * untreated), n1 * treated + n0
        root = np.sqrt((first - second) ** 2 + 4 * ratio * n1 * n0 * (1 - treated) * (1 - untreated))
        p0 = 2 * events / (first + second + root)
        variance = ratio * p0 * (1 - ratio * p0) / n1 + ratio**2 * p0 * (1 - p0) / n0
        return treated - ratio * untreated, variance, ratio * p0
    linear = ratio * (n1 - events) + n0 - events
    odds = 2 * events / (linear + np.sqrt(linear**2 + 4 * ratio * events * non_events))
    p1, p0 = ratio * odds / (1 + ratio * odds), odds / (1 + odds)
    information = 1 / (1 / (n1 * p1 * (1 - p1)) + 1 / (n0 * p0 * (1 - p0)))
    return n1 * (treated - p1), information, information


def _restricted_treatment_rate(treated: Floats, untreated: Floats, share: Floats, gap: float) -> Floats:
    """Return the root of the likelihood's cubic, as in Farrington and Manning (1990).

    `share` is control over treatment.
    """
    a = 1 + share
    b = -(a + treated + share * untreated + gap * (share + 2)) / (3 * a)
    c = (gap**2 + gap * (2 * treated + a) + treated + share * untreated) / a
    v = b * b * b - b * c / 2 - treated * gap * (1 + gap) / (2 * a)
    u = np.sqrt(np.maximum(b * b - c / 3, 1e-100))
    root = 2 * u * np.cos((pi + np.arccos(np.clip(v / (u * u * u), -1, 1))) / 3) - b
    return np.asarray(np.clip(root, max(0.0, gap), min(1.0, 1 + gap)))

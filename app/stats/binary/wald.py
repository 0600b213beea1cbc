"""Mantel-Haenszel estimates with their Wald standard errors. One table gives the ordinary unstratified ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, sqrt

from app.stats.binary.counts import BinaryMeasure, Table
from app.stats.estimable import NotEstimable


@dataclass(frozen=True)
class WaldFit:
    """An estimate and its standard error, on the working scale: a difference, or the log of a ratio."""

    estimate: float
    standard_error: float


def observed_value(tables: Sequence[Table], measure: BinaryMeasure) -> float | NotEstimable:
    """Return the Mantel-Haenszel estimate on the natural scale, where a ratio can be 0 although it has no log."""
    if measure == "difference":
        return weighted_difference(tables).estimate
    above, below = ratio_terms(tables, measure)
    if below > 0:
        return above / below
    if all(table.control.events == 0 for table in tables):
        return NotEstimable("the control arm has no events")
    return NotEstimable("every treated subject has the event, or every one who can be compared with a control event")


def wald_fit(tables: Sequence[Table], measure: BinaryMeasure) -> WaldFit | NotEstimable:
    """Return the Mantel-Haenszel estimate on the working scale, with its standard error."""
    if measure == "difference":
        return weighted_difference(tables)
    above, below = ratio_terms(tables, measure)
    if above == 0 or below == 0:
        empty = "no events" if measure == "ratio" else "no events, or nothing but events"
        return NotEstimable(f"an arm has {empty}")
    variance = _log_ratio_variance if measure == "ratio" else _log_odds_ratio_variance
    return WaldFit(log(above / below), sqrt(variance(tables, above, below)))


def weighted_difference(tables: Sequence[Table]) -> WaldFit:
    """Average the tables' differences by Cochran-Mantel-Haenszel weights, with each arm's own binomial variance."""
    total = sum(table.weight for table in tables)
    difference = sum(table.weight / total * (table.treatment.rate - table.control.rate) for table in tables)
    variance = sum(
        (table.weight / total) ** 2 * (table.treatment.variance + table.control.variance) for table in tables
    )
    return WaldFit(difference, sqrt(variance))


def ratio_terms(tables: Sequence[Table], measure: BinaryMeasure) -> tuple[float, float]:
    """Return the numerator and denominator of the Mantel-Haenszel ratio or odds ratio."""
    above = below = 0.0
    for table in tables:
        treatment, control = table.treatment, table.control
        above += treatment.events * (control.n if measure == "ratio" else control.non_events) / table.n
        below += control.events * (treatment.n if measure == "ratio" else treatment.non_events) / table.n
    return above, below


def _log_ratio_variance(tables: Sequence[Table], above: float, below: float) -> float:
    """Return the variance of the log of the Mantel-Haenszel ratio, after Greenland and Robins (1985)."""
    total = 0.0
    for table in tables:
        treatment, control = table.treatment, table.control
        crossed = (
            treatment.events * control.non_events * treatment.n + control.events * treatment.non_events * control.n
        )
        total += crossed / table.n**2
    return total / (above * below)


def _log_odds_ratio_variance(tables: Sequence[Table], above: float, below: float) -> float:
    """Return the variance of the log of the Mantel-Haenszel odds ratio, after Robins, Breslow and Greenland (1986)."""
    total = 0.0
    for table in tables:
        own_above, own_below = ratio_terms([table], "odds-ratio")
        diagonal = (table.treatment.events + table.control.non_events) / table.n
        total += (own_above / above + own_below / below) * (diagonal / above + (1 - diagonal) / below)
    return total / 2

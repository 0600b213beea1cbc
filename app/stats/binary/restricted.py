"""Maximum-likelihood rates of two arms, restricted to a given difference, ratio or odds ratio.

Events and sizes need not be whole, so that a design's expected counts can be used as well as a trial's.
"""

from math import exp, sqrt

from app.stats.binary.counts import BinaryMeasure

Arm = tuple[float, float]  # events, n
Rates = tuple[float, float]  # treatment, control


def restricted_rates(*, treatment: Arm, control: Arm, measure: BinaryMeasure, null: float) -> Rates:
    """Return the most likely treatment and control rates, given their difference, ratio or odds ratio.

    `null` is the difference, or the log of the ratio.

    Reference: Miettinen and Nurminen (1985).
    """
    if null == 0:
        pooled = (treatment[0] + control[0]) / (treatment[1] + control[1])
        return pooled, pooled
    solve = {"difference": _at_difference, "ratio": _at_log_ratio, "odds-ratio": _at_log_odds_ratio}[measure]
    if null > 0:
        return solve(treatment, control, null)
    higher, lower = solve(control, treatment, -null)
    return lower, higher


def _at_difference(higher: Arm, lower: Arm, gap: float) -> Rates:
    # The usual closed form, a cubic's root, loses half its digits beside an empty cell; Newton's method does not.
    top = 1 - gap
    if top <= 0:
        return 1.0, 0.0
    if lower[0] == 0 and higher[0] / gap <= (higher[1] - higher[0]) / top + lower[1]:
        return gap, 0.0
    if higher[0] == higher[1] and higher[1] + lower[0] / top >= (lower[1] - lower[0]) / gap:
        return 1.0, top
    low, high = 0.0, top
    rate = (higher[0] + lower[0] - higher[1] * gap) / (higher[1] + lower[1])
    for _ in range(200):
        if not low < rate < high:
            rate = (low + high) / 2
            if not low < rate < high:
                break
        slope, curvature = _likelihood_slope(higher, lower, gap, rate)
        if abs(slope) <= 1e-13 * curvature * min(rate, top - rate):
            break
        low, high = (rate, high) if slope > 0 else (low, rate)
        rate += slope / curvature
    return min(rate + gap, 1.0), rate


def _likelihood_slope(higher: Arm, lower: Arm, gap: float, rate: float) -> tuple[float, float]:
    """Return the log-likelihood's derivative in the lower rate, and minus its second derivative."""
    slope = curvature = 0.0
    for (events, n), chance, complement in ((higher, rate + gap, 1 - gap - rate), (lower, rate, 1 - rate)):
        slope += events / chance - (n - events) / complement
        curvature += events / chance**2 + (n - events) / complement**2
    return slope, curvature


def _at_log_ratio(higher: Arm, lower: Arm, log_ratio: float) -> Rates:
    ratio = exp(log_ratio)
    events = higher[0] + lower[0]
    first, second = ratio * (higher[1] + lower[0]), higher[0] + lower[1]
    # The quadratic's discriminant, arranged as a sum so that nothing cancels.
    root = sqrt((first - second) ** 2 + 4 * ratio * (higher[1] - higher[0]) * (lower[1] - lower[0]))
    rate = 2 * events / (first + second + root)
    return min(ratio * rate, 1.0), rate


def _at_log_odds_ratio(higher: Arm, lower: Arm, log_ratio: float) -> Rates:
    ratio = exp(log_ratio)
    events, non_events = higher[0] + lower[0], higher[1] - higher[0] + lower[1] - lower[0]
    if non_events <= 0:
        return 1.0, 1.0
    # A quadratic in the lower arm's odds, whose two forms avoid cancellation on either side.
    linear = ratio * (higher[1] - events) + lower[1] - events
    root = sqrt(linear**2 + 4 * ratio * events * non_events)
    odds = 2 * events / (linear + root) if linear > 0 else (root - linear) / (2 * ratio * non_events)
    return ratio * odds / (1 + ratio * odds), odds / (1 + odds)

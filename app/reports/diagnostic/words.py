"""Phrases that several parts of a diagnostic report share."""

from app.document.numbers import stated_percent, z_value
from app.plans.diagnostic import AccuracyEndpoint, Diagnostic


def first_pairs(count: int) -> str:
    return "the primary pair" if count == 1 else f"the first {count} pairs"


def threshold_text(endpoint: AccuracyEndpoint, threshold: float) -> str:
    """With every digit, since someone will set the device by it."""
    return f"{'≥' if endpoint.positive == 'high' else '≤'} {threshold:.12g}".replace("-", "−", threshold < 0)


def goals_text(section: Diagnostic, endpoint: AccuracyEndpoint) -> str:
    goals = section.goals_of(endpoint)
    return (
        f"sensitivity above {stated_percent(goals.sensitivity)} and specificity above "
        f"{stated_percent(goals.specificity)}"
    )


def bound_text(bound: float | None) -> str:
    return "none" if bound is None else z_value(bound)

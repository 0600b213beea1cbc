"""How many subjects make a prevalence precise enough."""

from math import ceil

from app.stats.comparison import critical_z
from app.stats.estimable import NotEstimable


def subjects_for_width(*, prevalence: float, width: float, confidence: float = 0.95) -> int | NotEstimable:
    """Return the fewest subjects with which the Wald interval, 2 z sqrt(p (1 - p) / n) wide, is at most `width`."""
    if not 0 < prevalence < 1:
        return NotEstimable("no subject has the condition or every subject has it")
    return ceil((2 * critical_z((1 - confidence) / 2) / width) ** 2 * prevalence * (1 - prevalence))

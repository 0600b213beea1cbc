"""The earlier looks on which a triangle's lines depend."""

from collections.abc import Iterable

from app.ledger.looks import Look
from app.stats.sequential.design import Tested


def tests_taken(looks: Iterable[Look]) -> list[tuple[float, Tested]]:
    """Return each look's information, with whether it tested efficacy and futility."""
    return [
        (look.information, Tested(efficacy=look.tested_efficacy, futility=look.used.futility_z is not None))
        for look in looks
    ]

"""A figure that a trial's document prints, and when a recomputed value agrees with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import hypot, sqrt
from typing import Literal

from app.language.problems import Path
from app.rules.base.characteristics.fields import FigureSelector
from app.rules.base.characteristics.results import Computed, NumberForm
from app.stats.estimable import InvalidInput, NotEstimable


@dataclass(frozen=True)
class FigureKind:
    """A figure that a document can state of a rule, such as its power."""

    label: str
    """Such as "expected size"."""
    form: NumberForm
    needs: tuple[str, ...] = ()
    """The fields of `FigureSelector` without which it cannot be looked up."""
    family: str | None = None
    """Figures of one family and one statement are explained together, as the two ends of an interval are."""
    rests_on_a_model: bool = False
    """Whether it needs a model that no plan states, so that a document's figure can differ without being wrong."""
    follows_scenario: bool = False
    """Whether it is read from the rule that its scenario runs, and not from the first rule that has such a figure."""


@dataclass(frozen=True, kw_only=True)
class StatedFigure:
    """One printed number. `value` has Interlock's sign, and is a fraction if it was printed as a percentage."""

    figure: str
    about: FigureSelector
    review: int | None
    """`about.review` as a number, from 1."""
    printed: str
    value: float
    relation: Literal["=", "<", ">"]
    rounding: float
    """The plan's tolerance, or half of the last printed digit."""
    source: str
    path: Path

    def admits(self, value: float, noise: float = 0.0) -> bool:
        """Say whether a value agrees with what is printed, given its rounding and this much noise."""
        if self.relation == "=":
            return abs(value - self.value) <= (self.rounding + noise) * (1 + 1e-9)
        return value <= self.value + noise if self.relation == "<" else value >= self.value - noise


# Chance alone puts one simulated figure in a thousand further out than this many standard errors.
NOISE_LIMIT = 3.3


def noise(computed: Computed, form: NumberForm, runs: int | None) -> float:
    """Return how far simulation alone can part our figure from a document's, which had this many runs."""
    theirs = 0.0
    if runs and form == "chance":
        # A rare outcome seen once or twice is no disagreement, although the normal approximation says so.
        theirs = sqrt(max(computed.value * (1 - computed.value), 0.0) / runs) + 0.5 / runs
    elif runs and computed.spread:
        theirs = computed.spread / sqrt(runs)
    return NOISE_LIMIT * hypot(theirs, computed.standard_error or 0.0)


Recompute = Callable[[StatedFigure], Computed | float | NotEstimable]
Alternatives = Iterator[tuple[str, Recompute]]
"""Other ways in which a document may have computed its figures, each with the sentence that says so."""


def holds_under(recompute: Recompute, stated: StatedFigure, form: NumberForm) -> bool:
    """Say whether a figure agrees with what an alternative gives. One that cannot be carried out gives nothing."""
    try:
        found = recompute(stated)
    except InvalidInput:
        return False
    if isinstance(found, Computed):
        return stated.admits(found.value, noise(found, form, stated.about.runs))
    return not isinstance(found, NotEstimable) and stated.admits(found)

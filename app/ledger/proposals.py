"""A look that a review proposes to take, and the ledger's possible answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from app.ledger.looks import Basis, Belief, CountedStage, Look, Source
from app.ledger.terms import WHOLE
from app.stats.sequential.design import Design, PlannedLook, Tested
from app.stats.sequential.scales import Outcome


@dataclass(frozen=True)
class When:
    """The review at which a look is taken."""

    review: str
    number: int | None
    """None for an unscheduled review."""
    cutoff: date | None = None
    ends_trial: bool = False
    """It is the trial's final analysis."""
    outgrown: tuple[int, ...] = ()
    """As the review's event will record them."""


@dataclass(frozen=True, kw_only=True)
class ProposedLook:
    test: str
    part: str = WHOLE
    when: When
    source: Source = "analysed"
    digest: str | None = None
    information: float
    maximum: float
    subjects: int | None = None
    fallen_to: float | None = None
    gains_with_follow_up: bool = False
    """The information is a mere count, which can stand still while longer follow-up tells more."""
    counted: str = "information"
    """What a refusal calls the information."""
    tests: Tested
    is_final: bool = False
    """This is the test's last planned look."""
    has_planned_size: bool = False
    is_short: bool = False
    """The data is so far short of the plan that a final analysis may follow a stop of which there is no record."""
    z: float | None = None
    design: Design | None = None
    """None for a Bayesian test, and for a step that has no rule of its own."""
    remaining: Sequence[PlannedLook] = ()
    spending_time: float | None = None
    overrun: Literal["keep-bounds", "solve-again"] = "keep-bounds"
    """The plan's method for the data that comes in after an early stop."""
    posterior: Belief | None = None
    stages: tuple[CountedStage, ...] = ()
    is_binding: bool = False
    """Whether the error of those stages rests on their futility bounds."""
    outcome: Outcome | None = None
    """That of a test with thresholds, which has no bounds on z to be read against."""


@dataclass(frozen=True, kw_only=True)
class Admitted:
    """The decision to take a look: a new one, or one that takes the place of those that it has `replaced`."""

    past: Sequence[Look]
    replaced: Sequence[Look]
    tests: Tested
    basis: Basis = "ordinary"


@dataclass(frozen=True)
class CarriedOver:
    """The decision to take no look, because an earlier one was the last and its verdict stands."""

    look: Look

    @property
    def reason(self) -> str:
        return f"“{self.look.review}” counted as the last look, and spent all the alpha"


@dataclass(frozen=True)
class Refused:
    reason: str


Admission = Admitted | CarriedOver | Refused

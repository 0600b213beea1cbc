"""What the first release's results tell of a look and of a review, before either is put in the ledger's terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from app.analysis.results import Results
from app.ledger.adaptations import Adaptation
from app.ledger.events import Restart
from app.ledger.looks import Belief, Source
from app.ledger.terms import WHOLE, Kind, Unit
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion
from app.rules.boundaries.judgement.results import BoundariesResult
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.promising import Zone
from app.stats.sequential.scales import Outcome

PlanMatch = Literal["own", "likely", "amended-since", "amended-before"]
"""How the plan at hand stands to the one that a review ran under. `likely` means that nothing shows a difference.
`amended-before` is a difference older than any results at hand, which the plan of those results cannot settle."""


@dataclass(frozen=True, kw_only=True)
class OldLook:
    test: str
    part: str = WHOLE
    kind: Kind
    review: str
    number: int | None
    source: Source = "analysed"
    is_own: bool = False
    """The review whose results list it also made it."""
    meaning: str
    """What it compared, as far as that was recorded."""
    same_as: str | None
    """The test of the plan at hand that has this meaning, if any has."""
    has_same_question: bool = False
    """It is known to have had the arm, direction and margin of today's test, so a change to it can be clerical."""
    unit: Unit | None = None
    information: float
    used: UsedLook
    past: Sequence[UsedLook] = ()
    """The looks over which the first release solved its bounds."""
    z: float | None = None
    posterior: Belief | None = None
    outcome: Outcome | None = None
    zone: Zone | None = None
    final_bound: float | None = None
    result: BoundariesResult | None = None
    """The rule's result in the results that list the look. It is of this very look only if `is_own`."""

    @property
    def has_bounds(self) -> bool:
        return self.kind in ("boundaries", "if-stopping", "accuracy")


@dataclass(frozen=True, kw_only=True)
class OldReview:
    occasion: Occasion
    cutoff: date | None
    plan: Plan
    match: PlanMatch
    plan_version: int | None
    results: Results | None
    """None for a review that is known only from the traces that it left in later results."""
    looks: Sequence[OldLook]
    """Those that it made, each after any that were held elsewhere or assumed before it."""
    adopted: Sequence[Adaptation]
    """In force before it."""
    automatic: Sequence[Adaptation] = ()
    offer: Restart | None = None
    is_increased: bool = False
    """It proposed a larger size for a diagnostic trial."""

    @property
    def is_amended(self) -> bool:
        return self.match in ("amended-since", "amended-before")

"""The things that can happen to a trial. A review's looks, rejections and restart are closed; the rest is open."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from app.ledger.adaptations import Adaptation
from app.ledger.looks import Look, Redrawn
from app.ledger.terms import Terms
from app.record import Record


class PlanAdopted(Record):
    """A plan is locked or amended, or a restart changes what its tests mean."""

    type: Literal["plan-adopted"] = "plan-adopted"
    terms: Terms
    version: int | None = None
    plan_digest: str = ""
    """Of the plan's content, by which a plan that is given again is recognised."""


class LooksAssumed(Record):
    """Looks with no result here spend their alpha: those held elsewhere, and those of which there is no record."""

    type: Literal["looks-assumed"] = "looks-assumed"
    looks: tuple[Look, ...]
    rests_on_next_review: bool = False
    """Their information comes from the data of the review that follows, so they are withdrawn with it."""


class Rejection(Record):
    test: str
    review: str
    """The review at which the hypothesis was rejected."""
    crossed_at: str
    """The review whose z crossed. It is an earlier one if the alpha arrived later."""
    alpha: float


class BoundsRedrawn(Record):
    """One entry for each standing look of a test's part, in order."""

    test: str
    part: str
    bounds: tuple[Redrawn | None, ...]


class Restart(Record):
    """What a diagnostic trial's restart would change, if the sponsor accepts it."""

    review: int
    thresholds: dict[str, float]
    set_aside: list[str]
    written: dict[str, tuple[str, int, float]] = {}
    """Each endpoint's score, sign and threshold, as the plan then had them."""


class RuleMet(Record):
    """A rule that tests no hypothesis, and whose conditions were met."""

    rule: str
    definition: str
    """A digest of what it asks, so that it is recalled under a new name, and not under a new meaning."""
    expects_success: bool = False
    """It advised ending enrolment because the results were good, and spent no alpha on that."""


class ReviewReleased(Record):
    type: Literal["review-released"] = "review-released"
    name: str
    number: int | None
    cutoff: date | None
    tests: tuple[str, ...] = ()
    assumes_earlier_reviews: bool = False
    redrawn: tuple[BoundsRedrawn, ...] = ()
    looks: tuple[Look, ...] = ()
    rejections: tuple[Rejection, ...] = ()
    restart: Restart | None = None
    unadvised_restart: Restart | None = None
    """What a restart would change if the board chose one, at a review whose guideline proposes none."""
    rules_met: tuple[RuleMet, ...] = ()
    is_routine: bool = False
    """It has no number, and yet the sponsor knows of it."""
    showed_efficacy: bool = False
    """Its closed report showed how well the treatment was doing, whether or not any bound was tested."""
    outgrown: tuple[int, ...] = Field(default=(), exclude_if=lambda outgrown: not outgrown)
    """The numbers of the reviews since which the data has grown as if a new size, which is not on record, applied."""


class ReviewSuperseded(Record):
    """The latest review is withdrawn, with all that came of it. Its correction follows."""

    type: Literal["review-superseded"] = "review-superseded"


class AdaptationsProposed(Record):
    """What the latest review's rules proposed. It is closed, and can be accepted until the next planned review."""

    type: Literal["adaptations-proposed"] = "adaptations-proposed"
    adaptations: tuple[Adaptation, ...]


class AdaptationAccepted(Record):
    type: Literal["adaptation-accepted"] = "adaptation-accepted"
    adaptation: Adaptation


class AdaptationWithdrawn(Record):
    type: Literal["adaptation-withdrawn"] = "adaptation-withdrawn"
    adaptation: Adaptation


class StopAccepted(Record):
    type: Literal["stop-accepted"] = "stop-accepted"


class StopWithdrawn(Record):
    type: Literal["stop-withdrawn"] = "stop-withdrawn"


AnyEvent = (
    PlanAdopted
    | LooksAssumed
    | ReviewReleased
    | ReviewSuperseded
    | AdaptationsProposed
    | AdaptationAccepted
    | AdaptationWithdrawn
    | StopAccepted
    | StopWithdrawn
)
Event = Annotated[AnyEvent, Field(discriminator="type")]

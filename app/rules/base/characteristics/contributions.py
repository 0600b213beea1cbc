"""What one rule hands to another that follows whole trials, or to the familywise error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.stats.operating.familywise import ArmTest
from app.stats.operating.normal import ZoneAt, ZoneSteps
from app.stats.sequential.boundaries import Bounds


@dataclass(frozen=True, kw_only=True)
class Zone:
    """An unblinded choice of the final size, at the last interim review."""

    has_futility: bool
    as_planned: Callable[[], ZoneSteps]
    """Returns the choice if its review falls as planned. It raises TooLarge if there are too many sizes."""
    at_review: ZoneAt
    notes: Sequence[str] = ()
    """What following it takes for granted, in sentences."""


@dataclass(frozen=True)
class NormalTest:
    """A rule's test as normal statistics, whose correlation with another's on the same endpoint is known."""

    arm_test: ArmTest
    unit: str
    """What its looks are measured in. The correlation is known only where two tests have this alike."""


@dataclass(frozen=True)
class NormalLook:
    """One planned look of a rule, for a normal statistic."""

    size: float
    """The two arms' subjects or events, in what the endpoint is sized in."""
    bounds: Bounds


@dataclass(frozen=True)
class EfficacyBound:
    review: int
    fraction: float
    z: float | None

"""What the supporting analyses found."""

from typing import Annotated, Literal

from pydantic import Field

from app.analysis.supporting.displays import AnyDisplay
from app.analysis.supporting.effects import Effect, Panel, Standard
from app.analysis.supporting.tables import Counted, Described, ListingFound, RatesFound, Survived
from app.endpoints.closed import AnyOwnFound
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.missing.tipping import TippingGrid
from app.stats.regression.poolability import Poolability
from app.stats.regression.screening import Screening
from app.stats.sequential.inference import Inference


class EffectsFound(Record):
    """Of a comparison, subgroups, or the best and worst case."""

    kind: Literal["effects"] = "effects"
    panels: list[Panel]


class Pooling(Record):
    panel: Panel
    tests: Poolability


class PoolabilityFound(Record):
    kind: Literal["poolability"] = "poolability"
    parts: list[Pooling]


class Screen(Record):
    panel: Panel
    screening: Screening


class ScreeningFound(Record):
    kind: Literal["screening"] = "screening"
    parts: list[Screen]


class Imputing(Record):
    panel: Panel
    missing_information: float | NotEstimable | None = None
    after_stopping: Inference | NotEstimable | None = None
    tipping: TippingGrid | None = None
    times: Effect | None = None
    """The hazard ratio of the completed times."""


class Imputed(Record):
    kind: Literal["imputation"] = "imputation"
    parts: list[Imputing]


class TestedStep(Record):
    endpoint: str
    population: str
    effect: Effect
    standard: Standard
    status: Literal["shown", "not-shown", "exploratory", "waiting"]
    decided_at: str | None = None
    """The earlier review that decided the step. The z and the standard are then that review's."""
    probability: float | None = None
    """The posterior probability by which a Bayesian step was decided, which may not be today's."""


class Ordered(Record):
    kind: Literal["testing-order"] = "testing-order"
    steps: list[TestedStep]


class Failed(Record):
    kind: Literal["failed"] = "failed"
    why: NotEstimable


AnyFound = (
    EffectsFound
    | PoolabilityFound
    | ScreeningFound
    | Imputed
    | Ordered
    | Described
    | Counted
    | ListingFound
    | RatesFound
    | Survived
    | AnyDisplay
    | AnyOwnFound
    | Failed
)


class SupportingResults(Record):
    found: dict[int, Annotated[AnyFound, Field(discriminator="kind")]] = {}
    """By place in the plan's `analyses`, from 0."""
    withheld: list[int] = []
    """Those that are due, but could give away which arm is which."""

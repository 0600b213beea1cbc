"""What the supporting analyses found."""

from typing import Annotated, Literal

from pydantic import Field

from app.analysis.supporting.effects import Effect, Panel, Standard
from app.analysis.supporting.tables import Counted, Described, Listed, Rates, Survived
from app.record import Record
from app.stats.accuracy import PredictiveValues
from app.stats.binary.counts import Counts
from app.stats.binary.proportions import Proportion
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.missing.tipping import TippingGrid
from app.stats.regression.poolability import Poolability
from app.stats.regression.screening import Screening
from app.stats.sequential.inference import Inference
from app.stats.significance import Significance


class Compared(Record):
    """Of a comparison, subgroups, or the best and worst case."""

    kind: Literal["effects"] = "effects"
    panels: list[Panel]


class Pooling(Record):
    panel: Panel
    tests: Poolability


class Pooled(Record):
    kind: Literal["poolability"] = "poolability"
    parts: list[Pooling]


class Screen(Record):
    panel: Panel
    screening: Screening


class Screened(Record):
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


class Tested(Record):
    endpoint: str
    population: str
    effect: Effect
    standard: Standard
    status: Literal["shown", "not-shown", "exploratory", "waiting"]
    decided_at: str | None = None
    """The earlier review that decided the step. The z and the standard are then that review's."""


class Ordered(Record):
    kind: Literal["testing-order"] = "testing-order"
    steps: list[Tested]


class GroupAccuracy(Record):
    label: str
    values: PredictiveValues
    auc: Estimate


class AccuracyBy(Record):
    label: str
    groups: list[GroupAccuracy]
    tests: dict[str, Significance | NotEstimable] = {}
    """Of whether `sensitivity`, `specificity` and `auc` differ between the groups."""
    notes: list[str] = []


class PairAccuracy(Record):
    endpoint: str
    overall: GroupAccuracy
    groupings: list[AccuracyBy]


class Accurate(Record):
    kind: Literal["accuracy"] = "accuracy"
    pairs: list[PairAccuracy]


class AtReading(Record):
    order: float
    positive: Counts
    """Of the readings with a label."""
    unlabelled: int
    grey: Counts
    first: Counts
    """Subjects who first show the condition here, of those labelled here who have not shown it before."""
    so_far: Counts


class Prevalence(Record):
    endpoint: str
    label: str
    readings: list[AtReading]
    overall: Proportion


class Prevalent(Record):
    kind: Literal["prevalence"] = "prevalence"
    parts: list[Prevalence]


class Scenario(Record):
    label: str
    sensitivity: Counts
    specificity: Counts
    crosses: bool | None
    """Whether both tests cross today's bounds. None where today has none."""


class Scenarios(Record):
    endpoint: str
    unlabelled: int
    unscored: int
    scenarios: list[Scenario]
    """The first is as observed."""


class FilledIn(Record):
    kind: Literal["missing-readings"] = "missing-readings"
    pairs: list[Scenarios]


class Failed(Record):
    kind: Literal["failed"] = "failed"
    why: NotEstimable


AnyFound = (
    Compared
    | Pooled
    | Screened
    | Imputed
    | Ordered
    | Described
    | Counted
    | Listed
    | Rates
    | Survived
    | Accurate
    | Prevalent
    | FilledIn
    | Failed
)


class SupportingResults(Record):
    found: dict[int, Annotated[AnyFound, Field(discriminator="kind")]] = {}
    """By place in the plan's `analyses`, from 0."""
    withheld: list[int] = []
    """Those that are due, but could give away which arm is which."""

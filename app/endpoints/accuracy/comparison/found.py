"""What the supporting analyses of accuracy found."""

from typing import Literal

from pydantic import Field

from app.record import Record
from app.stats.accuracy import PredictiveValues
from app.stats.binary.counts import Counts
from app.stats.binary.proportions import Proportion
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance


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


class Filling(Record):
    label: str
    sensitivity: Counts
    specificity: Counts
    crosses: bool | None
    """Whether both tests cross today's bounds. None where today has none."""


class Fillings(Record):
    endpoint: str
    unlabelled: int
    unscored: int
    scenarios: list[Filling]
    """The first is as observed."""
    shown_at: str | None = Field(default=None, exclude_if=lambda review: review is None)
    """The earlier review whose result showed the pair, if today's does not."""
    is_unlike_the_main_analysis: bool = Field(default=False, exclude_if=lambda is_unlike: not is_unlike)
    """As observed, the analysis's own population already comes to another result."""


class FilledIn(Record):
    kind: Literal["missing-readings"] = "missing-readings"
    pairs: list[Fillings]

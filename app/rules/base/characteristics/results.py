"""The numbers, tables and findings that a rule gives to the check of a plan."""

from collections.abc import Iterable
from math import inf
from typing import Literal

from app.record import Record
from app.stats.estimable import NotEstimable

NumberForm = Literal["chance", "rate", "size", "count", "z", "p", "effect"]
"""How a number is written. A `size` is a mean, and a `count` is whole."""

Topic = Literal["bounds", "size", "characteristics"]
"""What a table is about. The check lists its tables in this order."""
Method = Literal["exact summation", "quadrature", "formula", "simulation"]


UNKNOWN_POSTERIOR_ERROR = NotEstimable(
    "the type I error of a Bayesian test is not known where it is gated, or has no scenario"
)


NORMAL_ONLY = (
    "the statistic is taken to be normal, with the mean and variance of a size formula. Real data can depart from "
    "that, above all with few subjects or events, unequal arms or a large effect"
)
"""The approximation of figures that follow a normal statistic in place of a trial's data."""


class Computed(Record):
    value: float
    standard_error: float | None = None
    """The error of our own simulation, or None where the figure is not simulated."""
    spread: float | None = None
    """The standard deviation over trials, for a mean. The noise of a document's simulation follows from it."""
    approximation: str | None = None
    """Why real reviews could give another figure, beyond any error of simulation, as a clause."""


Cell = Computed | NotEstimable | None


class TableColumn(Record):
    name: str
    note: str = ""
    unit: NumberForm
    ending: Literal["efficacy", "futility", "harm", "none"] | None = None
    """Marks the columns that share out all the trials by how they end. A table that has them is also drawn."""


class TableRow(Record):
    label: str
    cells: list[Cell]
    """One for each column. None where it does not apply."""


class CheckTable(Record):
    topic: Topic
    title: str
    method: Method
    rows_are: str
    """The heading of the rows' labels, such as "Scenario"."""
    columns: list[TableColumn]
    rows: list[TableRow]
    notes: list[str] = []
    """The assumptions, in whole sentences."""


class CheckFinding(Record):
    """Something that the plan's author must know, in whole sentences."""

    kind: Literal["disagreement", "type-one-error", "other-model", "not-computed"]
    headline: str
    sentences: list[str]


def as_cell(value: float | NotEstimable | None) -> Cell:
    return value if value is None or isinstance(value, NotEstimable) else Computed(value=value)


def largest(chances: Iterable[Computed | NotEstimable]) -> Computed | NotEstimable:
    """Return the largest chance, or the reason why one of them is not known."""
    return max(chances, key=lambda chance: chance.value if isinstance(chance, Computed) else inf)

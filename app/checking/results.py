"""What the check of a plan finds, and how a kind of trial plugs in.

A kind of trial is a module with three names, which `app.checking.check` calls:

    FIGURES: Mapping[str, FigureKind]        the figures that its document can state, by name
    problems(plan, claims) -> list[Problem]  quick: scenarios that do not fit, claims that cannot be looked up
    examine(plan) -> Examination             the work, run only when there is no problem

The rest is common. It turns the plan's statements into `Claim`s, refuses unknown figures, scenarios and reviews,
judges each recomputed figure against the printed one, and renders the tables and findings.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from app.language.problems import Path
from app.plans.checks import Subject
from app.record import Record
from app.stats.estimable import NotEstimable

Unit = Literal["chance", "rate", "size", "count", "z", "p", "effect"]
"""How a number is written. A `size` is a mean, and a `count` is whole."""

Method = Literal["exact summation", "quadrature", "formula", "simulation"]


class Computed(Record):
    value: float
    standard_error: float | None = None
    """Of our own simulation. None where the figure is not simulated."""
    spread: float | None = None
    """Of a mean: the standard deviation over trials, from which the noise of a document's simulation follows."""


Cell = Computed | NotEstimable | None


class TableColumn(Record):
    name: str
    note: str = ""
    unit: Unit
    ending: Literal["efficacy", "futility", "harm", "none"] | None = None
    """Marks the columns that share out all the trials by how they end. A table that has them is also drawn."""


class TableRow(Record):
    label: str
    cells: list[Cell]
    """One for each column. None where it does not apply."""


class CheckTable(Record):
    topic: Literal["bounds", "size", "characteristics"]
    title: str
    method: Method
    rows_are: str
    """The heading of the rows' labels, such as "Scenario"."""
    columns: list[TableColumn]
    rows: list[TableRow]
    notes: list[str] = []
    """The assumptions, in whole sentences."""


class Finding(Record):
    """Something that the plan's author must know, in whole sentences."""

    kind: Literal["disagreement", "type-one-error", "other-model", "not-computed"]
    headline: str
    sentences: list[str]


class Compared(Record):
    source: str
    figure: str
    subject: str
    """The figure in words, with its scenario or review."""
    unit: Unit
    stated: str
    computed: Computed | NotEstimable
    written: str
    """The computed figure in the document's form, with two more digits."""
    allowance: float
    agrees: bool | None
    """None if the figure cannot be computed."""


class PlanCheck(Record):
    title: str
    findings: list[Finding]
    tables: list[CheckTable]
    stated: list[Compared]


@dataclass(frozen=True)
class FigureKind:
    label: str
    """Such as "expected size"."""
    unit: Unit
    needs: tuple[str, ...] = ()
    """The fields of `Subject` without which it cannot be looked up."""
    family: str | None = None
    """Figures of one family and one statement are explained together, as the two ends of an interval are."""
    rests_on_a_model: bool = False
    """One that a plan does not state, so that a document's figure can differ without being wrong."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One printed number. `value` has Interlock's sign, and is a fraction if it was printed as a percentage."""

    figure: str
    about: Subject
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
        if self.relation == "=":
            return abs(value - self.value) <= (self.rounding + noise) * (1 + 1e-9)
        return value <= self.value + noise if self.relation == "<" else value >= self.value - noise


@dataclass(frozen=True, kw_only=True)
class Examination:
    tables: Sequence[CheckTable]
    findings: Sequence[Finding]
    """Those that need no stated figure, such as a type I error above alpha."""
    recompute: Callable[[Claim], Computed | NotEstimable]
    explain: Callable[[Sequence[Claim]], str | None] = lambda _: None
    """Given the claims of one statement and family that disagree: a sentence on what would give their numbers."""

"""What the check of a plan finds."""

from app.record import Record
from app.rules.base.characteristics.results import CheckFinding, CheckTable, Computed, NumberForm
from app.stats.estimable import NotEstimable


class ComparedFigure(Record):
    """A figure that the document states, beside its recomputed value."""

    source: str
    figure: str
    subject: str
    """The figure in words, with its scenario or review."""
    unit: NumberForm
    stated: str
    computed: Computed | NotEstimable
    written: str
    """The computed figure in the document's form, with two more digits."""
    allowance: float
    agrees: bool | None
    """None if the figure cannot be computed."""


class PlanCheck(Record):
    title: str
    findings: list[CheckFinding]
    tables: list[CheckTable]
    stated: list[ComparedFigure]

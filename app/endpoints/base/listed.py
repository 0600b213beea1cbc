"""Whom the rows of an endpoint's table count. The report fills in the sheet, which is that of the endpoint."""

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.counts import by_arm
from app.document.numbers import whole
from app.document.selections import Selection
from app.endpoints.base.results import Outcomes
from app.tables.groups import ByArm

SUBJECTS = Selection("")
ANALYSED = SUBJECTS.flagged("analysed")
EVENT = "event"


def analysed_row(outcomes: ByArm[Outcomes], label: str = "Analysed") -> Row:
    return by_arm(row(label, *cells(outcomes, lambda each: whole(each.n))), outcomes.arms, ANALYSED)


def of_analysed(line: Row, outcomes: ByArm[Outcomes], flag: str = EVENT) -> Row:
    """Declare that a row counts the subjects with one of the summariser's flags. Any denominator is those analysed."""
    return by_arm(line, outcomes.arms, SUBJECTS.flagged(flag), of=ANALYSED)

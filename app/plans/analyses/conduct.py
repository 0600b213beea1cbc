"""The displays of how well the trial is run."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.language.analyses import EVERY, Need, Variable, columns_holding, needs_of
from app.language.conditions import Condition
from app.language.reads import Read, reads_of
from app.language.section import OneOrMore, OrItsColumn, Probability, Text
from app.plans.analyses.describing import OfRows, as_text

Days = Annotated[int, Field(ge=0, le=36_500)]


class ConductDisplay(OfRows):
    """It is by arm only at a review that shows efficacy, since visits and cases for adjudication follow outcomes."""

    at: OneOrMore[Text] = (EVERY,)
    """`final`, `every`, `crossing` (a review at which a bound or threshold is crossed), or the names of reviews."""


class VisitsDueAnalysis(ConductDisplay):
    """Visits done against those due. `where` says which rows are of a visit that was done."""

    type: Literal["visits-due"]
    title: Text = "Visits done against those due"
    """The heading in the report."""
    table: Text
    """The entry of `tables` with a row for each visit."""
    visit: Text
    """The column that names the visit."""
    schedule: dict[Text, Days] = Field(min_length=1, max_length=100)
    """Each visit's code, with the days from enrolment at which it is planned."""
    grace_days: Days = 0
    """How long after its day a visit becomes due."""
    until: Text | None = None
    """The subject table's column with the date of leaving the trial. No later visit is due."""

    def needs(self) -> Iterator[Need]:
        yield from needs_of(self.table, self.where, as_text(self.visit))
        yield from columns_holding("dates", None, self.until)

    def follow_up_reads(self) -> list[Read]:
        return reads_of(None, self.until)


class BacklogAnalysis(ConductDisplay):
    """What is outstanding, and for how long. Each row is a form that is expected, a query or a case to adjudicate."""

    type: Literal["backlog"]
    date: Text
    """The date on which the item arose."""
    done: Condition | None = None
    """Which items are done. Give this, `done_date` or both."""
    done_date: Text | None = None
    """The date on which it was done. One after the cut-off leaves it outstanding."""
    per: Annotated[Variable, OrItsColumn()] | None = None
    """A column of the same table by which to divide the items, such as the form's name."""
    overdue_days: Days = 30
    """An item is overdue once it has been outstanding for more than this many days."""

    def needs(self) -> Iterator[Need]:
        yield from needs_of(self.table, self.where, self.done)
        yield from columns_holding("dates", self.table, self.date, self.done_date)
        yield from needs_of(self.table, as_text(self.per.column) if self.per else None)

    @model_validator(mode="after")
    def _can_be_done(self) -> Self:
        if self.done is None and self.done_date is None:
            raise ValueError("give `done`, `done_date` or both")
        return self


class SiteReportingAnalysis(ConductDisplay):
    """Each site's adverse events against those that its time at risk would lead one to expect. The arms are pooled."""

    type: Literal["site-reporting"]
    title: Text = "Reporting of adverse events by site"
    """The heading in the report."""
    table: Literal["adverse_events"] = "adverse_events"
    """It always reads the table of adverse events."""
    date: None = None
    """Events are dated by the plan's `adverse_events.start`."""
    alpha: Probability = 0.05
    """The chance of flagging any site when all report alike."""

    def needs(self) -> Iterator[Need]:
        return needs_of(self.table, self.where)


class ExclusionsAnalysis(OfRows):
    """Why enrolled subjects are not in a population. The reasons join the flow of subjects."""

    type: Literal["exclusions"]
    title: Text = "Reasons for exclusion"
    """The heading in the report."""
    at: OneOrMore[Text] = (EVERY,)
    """`final`, `every`, `crossing` (a review at which a bound or threshold is crossed), or the names of reviews."""
    section: Literal["subjects"] = "subjects"
    """The reasons are always shown with the subjects."""
    table: None = None
    """It always reads the subject table."""
    where: None = None
    """It covers every enrolled subject who is not in the population."""
    date: None = None
    """The subject table is already cut at the cut-off."""
    population: Text
    """The entry of `populations` whose exclusions are explained."""
    reasons: dict[Text, Condition] = Field(min_length=1, max_length=12)
    """Conditions on the subject table. A subject counts under the first that holds."""

    def needs(self) -> Iterator[Need]:
        return needs_of(None, *self.reasons.values())
